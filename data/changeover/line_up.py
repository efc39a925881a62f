"""Orders or batches in some order, with what each step costs. It may split batches, and break rules."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise
from typing import Self

from shopbound.data.changeover import scoring
from shopbound.data.changeover.instance import Batch, Changeover


@dataclass(frozen=True)
class LineUp:
    instance: Changeover
    batches: Sequence[str]
    """Each entry's batch."""
    sizes: Sequence[int]
    """How many orders each entry stands for."""

    @classmethod
    def of_batches(cls, instance: Changeover, batches: Sequence[Batch]) -> Self:
        return cls(instance, [it.id for it in batches], [len(it.orders or ()) or 1 for it in batches])

    @classmethod
    def of_orders(cls, instance: Changeover, orders: Sequence[str]) -> Self:
        batch_of = {order: batch.id for batch in instance.batches for order in batch.orders or ()}
        return cls(instance, [batch_of[order] for order in orders], [1] * len(orders))

    @cached_property
    def levels(self) -> list[scoring.Levels]:
        return [self.instance._levels_of[batch] for batch in self.batches]

    @cached_property
    def runs(self) -> list[str]:
        """The batches, once for each unbroken run. On a wheel, the last run may join the first."""
        runs = [batch for batch, _ in groupby(self.batches)]
        return runs[:-1] if self.instance.cyclic and len(runs) > 1 and runs[0] == runs[-1] else runs

    @cached_property
    def costs(self) -> list[tuple[float | None, ...]]:
        """[entry][stage]: what is paid before it, None if forbidden. A wheel's first follows its last."""
        steps = list(zip(*self._stage_costs, strict=True))
        if self.instance.cyclic:
            return [steps[-1], *steps[:-1]]
        return steps if self.instance.start else [(0.0,) * len(self.instance.stages), *steps]

    @cached_property
    def step_costs(self) -> list[float | None]:
        join = max if self.instance._side_by_side else math.fsum
        return [None if None in costs else join([cost or 0.0 for cost in costs]) for costs in self.costs]

    @cached_property
    def objective(self) -> float | None:
        if any(None in costs for costs in self._stage_costs):
            return None
        return scoring.combined(self.instance, [[it or 0.0 for it in costs] for costs in self._stage_costs])

    def stage_total(self, stage: int) -> float | None:
        costs = self._stage_costs[stage]
        return None if None in costs else math.fsum(cost or 0.0 for cost in costs)

    def changes(self, stage: int) -> int:
        return sum(a[stage] != b[stage] for a, b in pairwise(scoring.states(self.instance, self.levels)))

    @cached_property
    def _stage_costs(self) -> list[list[float | None]]:
        return scoring.stage_costs(self.instance, self.levels)
