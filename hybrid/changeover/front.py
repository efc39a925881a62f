"""The trade-off of the first stage's total against the second's.

Each point is the least second total under a cap on the first, so points off the hull are found too.
"""

import math
from itertools import pairwise

import numpy as np

from shopbound.core.errors import InvalidSolution
from shopbound.core.front import FRONT_TOLERANCE, Archive, Values
from shopbound.core.ledger import Ledger
from shopbound.core.method import Parameters, Tradeoff
from shopbound.core.run import Run
from shopbound.core.wording import counted
from shopbound.data.changeover import BatchSequence, Changeover, scoring
from shopbound.data.changeover.capped import Capped
from shopbound.hybrid.changeover import auto

_FIRST_CAPS = 8  # spread out, so that a front that is cut short still spans the range
_FIRST_SHARE = 0.025  # of the time, for one solve: small, so that every point gets a try
_GROWTH = 3  # of that time in each sweep, so that the earlier sweeps cost half of the last


def why_not_applicable(instance: Changeover) -> str | None:
    if len(instance.stages) != 2:
        stages = counted(len(instance.stages), "stage")
        return f"a front trades two stages against each other, and it has {stages}"
    return None


def measure(instance: Changeover, solution: BatchSequence) -> Values:
    if violations := instance.violations(solution):
        raise InvalidSolution(violations)
    first, second = scoring.stage_totals(instance, solution.sequence)
    return first, second


def trace(instance: Changeover, run: Run, archive: Archive) -> None:
    sweep, seconds = _Sweep(instance, run, archive), _FIRST_SHARE * run.seconds_left
    while not run.should_stop() and not archive.complete and sweep.needs_time:
        sweep.needs_time, points = False, archive.points
        sweep.solve_ends(seconds)
        sweep.spread(seconds)
        sweep.settle(seconds)
        archive.complete = sweep.is_complete()
        sweep.needs_time |= archive.points != points
        seconds *= _GROWTH


class _Sweep:
    def __init__(self, instance: Changeover, run: Run, archive: Archive) -> None:
        self.instance, self.run, self.archive = instance, run, archive
        self._open_ends = [0, 1]
        """The stages whose least total is not yet proved."""
        self._floors: list[Values] = []
        """Under each cap, the second total is proved to be at least so much."""
        self._is_spread = False
        self.needs_time = True
        """Whether another sweep can do more. Costs may be too fine for any proof."""

    def solve_ends(self, seconds: float) -> None:
        for stage in self._open_ends.copy():
            stages = [it if k == stage else it.replace(weight=0) for k, it in enumerate(self.instance.stages)]
            alone = self.instance.replace(stages=stages, objective="total", combine="sum")
            ends = [point.solution for point in self.archive.points[:1] + self.archive.points[-1:]]
            found = self._solve(alone, ends, seconds)
            if found.why_infeasible is not None:
                self.run.prove_infeasible(found.why_infeasible)
            elif found.proved:
                self._open_ends.remove(stage)

    def spread(self, seconds: float) -> None:
        if self.archive.points and not self._is_spread:
            self._is_spread = True
            for share in np.linspace(1, 0, _FIRST_CAPS + 2)[1:-1] ** 2:  # a front is steepest at its start
                least, most = (self.archive.points[end].values[0] for end in (0, -1))
                self._solve_under(least + share * (most - least), seconds)

    def settle(self, seconds: float) -> None:
        """Looks between each point and the one before it, from the last to the first."""
        limit = math.inf
        while (caps := [cap for cap in self._open_caps() if cap < limit]) and not self.run.should_stop():
            limit = caps[-1]
            self._solve_under(limit, seconds)

    def is_complete(self) -> bool:
        return not self._open_ends and not self._open_caps()

    def _open_caps(self) -> list[float]:
        steps = [(self._below(b.values[0]), a.values[1]) for a, b in pairwise(self.archive.points)]
        return [cap for cap, second in steps if not any(c >= cap and f >= second for c, f in self._floors)]

    def _below(self, total: float) -> float:
        """The highest cap that rules a first total out."""
        step = self.instance.stages[0]._step
        if step is None:
            return total * (1 - FRONT_TOLERANCE)
        # Just above the next total down: near enough to keep the LP tight, and clear of rounding errors.
        return min(total - step + min(float(step) / 2, 1e-9 * total), math.nextafter(total, 0))

    def _solve_under(self, cap: float, seconds: float) -> None:
        allowed = [point for point in self.archive.points if point.values[0] <= cap]
        if not allowed:  # two first totals without a common step, within the tolerance of each other
            self._floors.append((cap, math.inf))
            return
        found = self._solve(Capped.of(self.instance, cap), [allowed[-1].solution], seconds)
        if found.proved and found.objective is not None:
            self._floors.append((cap, found.objective))

    def _solve(self, instance: Changeover, starts: list[BatchSequence], seconds: float) -> Ledger:
        part = self.run.apart(instance, seconds, FRONT_TOLERANCE)
        for start in starts:
            part.offer(start)
        if not part.should_stop():
            auto.solve(instance, part, Parameters())
        self.needs_time |= part.stop_reason() == "time"
        for warning in part.ledger.warnings:
            self.run.warn(warning)
        if part.solution is not None:
            self.archive.offer(part.solution)
        return part.ledger


TRADEOFF = Tradeoff[Changeover](
    objectives=lambda instance: (instance.stages[0].name, instance.stages[1].name),
    measure=measure,
    trace=trace,
    why_not_applicable=why_not_applicable,
)
