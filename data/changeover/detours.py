"""Spots when splitting a batch could beat the best sequence that keeps batches whole."""

from collections.abc import Iterator

import numpy as np

from shopbound.core.wording import show_number
from shopbound.data.changeover.instance import Changeover
from shopbound.data.changeover.scoring import Levels

_MOST_COMPARISONS = 200_000_000  # about half a second
_MOST_BATCHES_COMPARED = 1_500  # the check holds a table of all pairs of batches


def detour_note(instance: Changeover) -> str | None:
    """Names a change that is cheaper, or only possible, by way of a batch with an order to spare.

    Without one, merging the parts of a split batch never costs more, so --split cannot help.
    """
    spare = [batch.levels for batch in instance.batches if len(batch.orders or ()) > 1]
    stages = range(len(instance.stages) if spare else 0)
    found = [(k, *detour) for k in stages for detour in _stage_detours(instance, k, spare)]
    if not found:
        return None
    k, before, by_way_of, after = found[0]
    stage = instance.stages[k]
    direct = stage.cost(before, after)
    indirect = (stage.cost(before, by_way_of) or 0) + (stage.cost(by_way_of, after) or 0)
    if len(instance.stages) > 1 and instance.objective == "total":
        shortcuts = {(k, level) for k, _, level, _ in found}
        candidates = [levels for levels in spare if not shortcuts.isdisjoint(enumerate(levels))]
        if not _may_pay_across_stages(instance, candidates):
            return None
    verdict = "is forbidden" if direct is None else f"costs {show_number(direct)}"
    return (
        f"The change from {stage.name} {before!r} to {after!r} {verdict}, but by way of {by_way_of!r}, "
        f"which has orders to spare, it costs {show_number(indirect)}. "
        "Batches are kept whole here; --split may do better."
    )


def _stage_detours(instance: Changeover, k: int, spare: list[Levels]) -> Iterator[tuple[str, str, str]]:
    """For each spare level that is a shortcut within one stage: from, by way of, to."""
    stage = instance.stages[k]
    if stage.setup is None or stage.levels is None:
        return
    costs = stage._costs_among(stage.levels)
    run = np.unique([stage._index[batch.levels[k]] for batch in instance.batches])
    into = costs[:, run]
    middles = sorted({stage._index[levels[k]] for levels in spare}, key=lambda m: (np.median(costs[m]), m))
    for middle in middles[: max(1, _MOST_COMPARISONS // into.size)]:
        shorter = (costs[:, middle, None] + into[middle]) * (1 + 1e-9) < into
        if shorter.any():
            before, after = divmod(int(shorter.argmax()), len(run))
            yield stage.levels[before], stage.levels[middle], stage.levels[run[after]]


def _may_pay_across_stages(instance: Changeover, candidates: list[Levels]) -> bool:
    """What a detour saves in one stage, the others may charge. Too much to check counts as yes."""
    runs = list(dict.fromkeys(batch.levels for batch in instance.batches))
    states = [*runs, *([instance.start] if instance.start else [])]
    if len(states) > _MOST_BATCHES_COMPARED:
        return True
    costs = instance._costs_among(states)[:, : len(runs)]
    checked = candidates[: _MOST_COMPARISONS // costs.size]
    middles = map(runs.index, checked)
    pays = any(((costs[:, m, None] + costs[m]) * (1 + 1e-9) < costs).any() for m in middles)
    return pays or len(checked) < len(candidates)
