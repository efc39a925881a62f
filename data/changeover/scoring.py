"""The one plain scorer of a batch sequence. Every figure that a user sees comes from here."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

from shopbound.core.wording import listed

if TYPE_CHECKING:
    from shopbound.data.changeover.instance import Changeover

Levels = tuple[str, ...]


def states(instance: "Changeover", visited: Sequence[Levels]) -> list[Levels]:
    """The levels that the line passes through, from its start or round to the first again."""
    start = [instance.start] if instance.start else []
    return [*start, *visited, *(visited[:1] if instance.cyclic else [])]


def stage_costs(instance: "Changeover", visited: Sequence[Levels]) -> list[list[float | None]]:
    """For each stage, the cost of each step between states; None where it is forbidden."""
    by_stage = zip(*states(instance, visited), strict=True)
    return [
        [stage.cost(before, after) for before, after in pairwise(levels)]
        for stage, levels in zip(instance.stages, by_stage, strict=True)
    ]


def combined(instance: "Changeover", costs: Sequence[Sequence[float]]) -> float:
    """The objective, from each stage's cost at each step."""
    if instance.objective == "max":
        return max(map(math.fsum, costs))
    if instance.combine == "max":
        return math.fsum(map(max, zip(*costs, strict=True)))
    return math.fsum(map(math.fsum, costs))


def paid(instance: "Changeover", sequence: Sequence[str]) -> list[list[float]]:
    """`stage_costs` of a sequence that breaks no rule."""
    return stage_costs(instance, [instance._levels_of[batch] for batch in sequence])  # type: ignore[return-value]


def objective(instance: "Changeover", sequence: Sequence[str]) -> float:
    return combined(instance, paid(instance, sequence))


def stage_totals(instance: "Changeover", sequence: Sequence[str]) -> list[float]:
    return [math.fsum(costs) for costs in paid(instance, sequence)]


def violations(instance: "Changeover", sequence: Sequence[str]) -> list[str]:
    known = [batch for batch in sequence if batch in instance._levels_of]
    return [
        *_miscounted(instance, sequence),
        *_out_of_order(instance, known),
        *(_forbidden(instance, known) if known and instance._forbids_changes else []),
    ]


def _miscounted(instance: "Changeover", sequence: Sequence[str]) -> list[str]:
    runs = Counter(sequence)
    faults = {
        "not in the instance": [batch for batch in runs if batch not in instance._levels_of],
        "run more than once": [batch for batch, count in runs.items() if count > 1],
        "never run": [batch for batch in instance._levels_of if batch not in runs],
    }
    return [f"batches {fault}: {listed(batches, 20)}" for fault, batches in faults.items() if batches]


def _out_of_order(instance: "Changeover", sequence: Sequence[str]) -> list[str]:
    position = {batch: k for k, batch in enumerate(sequence)} if instance.precedence else {}
    return [
        f"batch {earlier!r} must run before batch {later!r}"
        for earlier, later in dict.fromkeys(instance.precedence or ())
        if position.get(earlier, -1) >= position.get(later, len(sequence))
    ]


def _forbidden(instance: "Changeover", sequence: Sequence[str]) -> list[str]:
    visited = [instance._levels_of[batch] for batch in sequence]
    route = states(instance, visited)
    entered = [*sequence[0 if instance.start else 1 :], *sequence[:1]]
    return [
        f"{stage.name} may not change from {route[step][k]!r} to {route[step + 1][k]!r}, "
        f"as it does before batch {entered[step]!r}"
        for k, (stage, costs) in enumerate(zip(instance.stages, stage_costs(instance, visited), strict=True))
        for step, cost in enumerate(costs)
        if cost is None
    ]
