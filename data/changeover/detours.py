"""Spots when splitting a batch could beat the best sequence that keeps batches whole."""

from collections.abc import Iterator

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.wording import show_number
from shopbound.data.changeover.instance import Changeover
from shopbound.data.changeover.scoring import Levels
from shopbound.data.changeover.stage import Stage

_MOST_COMPARISONS = 200_000_000  # about half a second
_MOST_BATCHES_COMPARED = 1_500  # the check holds a table of all pairs of batches


def detour_note(instance: Changeover) -> str | None:
    """Names a change that is cheaper, or only possible, by way of a batch with an order to spare.

    Without one, merging the parts of a split batch never costs more, so --split cannot help.
    """
    spare = [batch.levels for batch in instance.batches if len(batch.orders or ()) > 1]
    if not spare:
        return None
    found = [
        (k, *detour) for k in range(len(instance.stages)) for detour in _stage_detours(instance, k, spare)
    ]
    if not found:
        return None
    k, before, by_way_of, after = found[0]
    stage = instance.stages[k]
    route = [f"{stage.name} {before!r}", repr(by_way_of), repr(after)]
    costs = [
        stage.cost(before, after),
        (stage.cost(before, by_way_of) or 0) + (stage.cost(by_way_of, after) or 0),
    ]
    if len(instance.stages) > 1 and instance.objective == "total":
        shortcuts = {(k, level) for k, _, level, _ in found}
        candidates = [levels for levels in spare if not shortcuts.isdisjoint(enumerate(levels))]
        if not _may_pay_across_stages(instance, candidates):
            return None
    direct = "is forbidden" if costs[0] is None else f"costs {show_number(costs[0])}"
    return (
        f"The change from {route[0]} to {route[2]} {direct}, but by way of {route[1]}, which has "
        f"orders to spare, it costs {show_number(costs[1] or 0)}. "
        "Batches are kept whole here; --split may do better."
    )


def _weighted(stage: Stage) -> Floats:
    return np.nan_to_num(stage.weight * stage._matrix, nan=np.inf, posinf=np.inf)


def _stage_detours(instance: Changeover, k: int, spare: list[Levels]) -> Iterator[tuple[str, str, str]]:
    """For each spare level that is a shortcut within one stage: from, by way of, to."""
    stage = instance.stages[k]
    if stage.setup is None or stage.levels is None:
        return
    costs = _weighted(stage)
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
    costs = np.zeros((len(states), len(runs)))
    join = np.maximum if instance.combine == "max" else np.add
    for stage, levels in zip(instance.stages, zip(*states, strict=True), strict=True):
        costs = join(costs, _between(stage, levels)[:, : len(runs)])
    checked = candidates[: _MOST_COMPARISONS // costs.size]
    middles = map(runs.index, checked)
    pays = any(((costs[:, m, None] + costs[m]) * (1 + 1e-9) < costs).any() for m in middles)
    return pays or len(checked) < len(candidates)


def _between(stage: Stage, levels: Levels) -> Floats:
    if stage.setup is None:
        codes: Ints = np.unique(levels, return_inverse=True)[1]
        return np.asarray(stage.weight * (codes[:, None] != codes), dtype=float)
    index = [stage._index[level] for level in levels]
    return _weighted(stage)[np.ix_(index, index)]
