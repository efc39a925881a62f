"""The exact side's phases: any schedule or a clash, then prices, then the dynamic program."""

import math
from collections.abc import Callable

from shopbound.core import clock
from shopbound.core.run import Run
from shopbound.core.steps import ROUNDING
from shopbound.data.scheduling import Scheduling, scoring
from shopbound.hybrid.threads import must_repeat
from shopbound.models.scheduling import beam, clashes, lagrangian
from shopbound.models.scheduling.ascent import Ascent
from shopbound.models.scheduling.beam import Beam
from shopbound.models.scheduling.labels import CostToGo
from shopbound.models.scheduling.lagrangian import Relaxation

_WORK_A_SEARCH_STEP = 4e6  # the relaxation's steps that take as long as one of the search
_MOST_JOBS_ENUMERATED = 10  # the plain dynamic program then takes milliseconds
_MOST_JOBS_UNPRICED = 25  # and beyond this it is hopeless
_NARROW_WORK = 3e7  # jobs tried in a narrow beam: some tenths of a second
_MOST_BEAM_WORK = 3e10  # minutes
_WIDENING = 4  # all narrower beams then take a third of the last one's time
_ASCENT_SHARE = 0.7  # of the time left, so that the beam gets to use the prices
_LEAST_PASSES = 100  # a finer clock must leave time for so many


class Proof:
    """`give_turn` is called with the steps of search that match the work just done."""

    def __init__(
        self, instance: Scheduling, run: Run, give_turn: Callable[[int], object] = lambda steps: None
    ) -> None:
        self.instance, self.shop, self.run = instance, instance._shop, run
        self.is_finished = False
        """Whether no better schedule exists, though floats may be too coarse to call the best one optimal."""
        self._give_turn, self._owed = give_turn, 0.0
        self._ascent: Ascent | None = None
        self._seconds_a_pass, self._width = 0.0, 0

    def _is_over(self) -> bool:
        return self.is_finished or self.run.should_stop()

    def _count(self, work: float) -> None:
        steps, self._owed = divmod(self._owed + work / _WORK_A_SEARCH_STEP, 1)
        if steps and not self._is_over():
            self._give_turn(int(steps))

    def _ceiling(self) -> float:
        """If no schedule costs less than this, the best one is optimal."""
        objective, step = self.run.objective, self.run.ledger.step
        if objective == math.inf or step is None:
            return self.run.cutoff
        return min(objective, objective - float(step) + max(0.01 * float(step), 100 * ROUNDING * objective))

    def find_schedule_or_clash(self, search: Callable[[int], object] | None = None) -> None:
        """Ever wider beams of the earliest labels, in turns with the search. Without one, only a few."""
        width, has_looked = 10, False
        while self.run.solution is None and not self._is_over():
            if self._beam_work(width) <= (
                _MOST_BEAM_WORK if search else _NARROW_WORK
            ) and width <= beam.widest(self.shop):
                self._run_beam(width, None, by_time=True)
            elif has_looked:
                return
            if not has_looked:
                self._look_for_clash()
            if search and self.run.solution is None and not self._is_over():
                search(1 + int(self._beam_work(width) / _WORK_A_SEARCH_STEP))
            width, has_looked = width * _WIDENING, True

    def _look_for_clash(self) -> None:
        part = self.run.within(self.run.seconds_left / 2, until=lambda: self.run.solution is not None)
        if not part.should_stop() and (why := clashes.deadline_clash(self.instance, part)):
            self.run.prove_infeasible(why)

    def try_enumeration(self) -> None:
        if self.shop.jobs <= _MOST_JOBS_ENUMERATED and not self._is_over():
            self._run_beam(int(_NARROW_WORK / self._beam_work(1)) + 1, None)

    def relax(self) -> bool:
        """Sets up the relaxation, or moves it to a finer clock. False if there is none worth the time."""
        run, ascent = self.run, self._ascent
        if self._is_over() or run.solution is None:
            return False
        if ascent is not None:
            relaxation = ascent.relaxation
            if (period := relaxation.finer_period()) is None:
                return False
            seconds = _LEAST_PASSES * self._seconds_a_pass * relaxation.period / period
            if seconds > run.seconds_left and not must_repeat(run):
                return False
            ascent.restart(period)
            return True
        makespan = scoring.totals(self.instance, run.solution)["makespan"] / self.instance._clock.tick
        relaxation = Relaxation(self.shop, self._ceiling(), float(makespan))
        if relaxation.fits(relaxation.period):
            self._ascent = Ascent(relaxation, run.objective)
        return self._ascent is not None

    def raise_prices(self, most_work: float = math.inf) -> None:
        """Until the bound stalls. The last clock is worth more patience."""
        run, ascent, shop = self.run, self._ascent, self.shop
        assert ascent is not None
        relaxation, began, passes = ascent.relaxation, clock.now(), 0
        work = relaxation.work(relaxation.period) + 2e5 * shop.lines  # the second part is Python's
        share = 0.02 if relaxation.finer_period() is None else 0.1
        is_makespan_alone = {kind for kind, price in self.instance.costs.items() if price} == {"makespan"}
        end = math.inf if must_repeat(run) else began + _ASCENT_SHARE * run.seconds_left
        while not (self._is_over() or ascent.has_stalled(run.objective, share)):
            if passes * work >= most_work or clock.now() > end:
                break
            if is_makespan_alone:  # no line gains by ending before the bound, so each bound lifts the next
                relaxation.least_finish = round(
                    (run.bound or 0) / shop.makespan_price * (1 - ROUNDING) - 0.49
                )
            ascent.climb(run)
            run.prove(min(ascent.bound, relaxation.ceiling), lagrangian.SOURCE)
            passes += 1
            self._count(work)
        self._seconds_a_pass = (clock.now() - began) / max(1, passes)

    def run_narrow_beam(self) -> None:
        width = int(_NARROW_WORK / self._beam_work(1))
        if width and not self._is_over():
            self._run_beam(width, self._cost_to_go())

    def widen_beam(self) -> None:
        """While it fits in memory and in the time left, and a wide beam still closes 1% of the gap."""
        run, to_go = self.run, None if self._is_over() else self._cost_to_go()
        if to_go is None and self.shop.jobs > _MOST_JOBS_UNPRICED:
            return
        width, seconds = max(1, self._width), 0.0
        while not self._is_over() and width < beam.widest(self.shop):
            width, gap, began = (
                min(_WIDENING * width, beam.widest(self.shop)),
                run.objective - (run.bound or 0),
                clock.now(),
            )
            if self._beam_work(width) > _MOST_BEAM_WORK or (
                _WIDENING * seconds > run.seconds_left and not must_repeat(run)
            ):
                return
            self._run_beam(width, to_go)
            seconds = clock.now() - began
            if self._beam_work(width) > 10 * _NARROW_WORK and run.objective - (run.bound or 0) > 0.99 * gap:
                return

    def _cost_to_go(self) -> CostToGo | None:
        ascent = self._ascent
        return None if ascent is None else ascent.relaxation.cost_to_go(ascent.prices, self.run)

    def _beam_work(self, width: int) -> float:
        """A label costs about as much to sort and store as 60 jobs cost to try."""
        return width * self.shop.jobs * (self.shop.jobs * (1 + self.shop.lines) / 2 + 60)

    def _run_beam(self, width: int, to_go: CostToGo | None, by_time: bool = False) -> None:
        run, ceiling, program = self.run, self._ceiling(), Beam(self.shop, width, to_go)
        program.by_time, self._width = by_time, width
        if (outcome := program.search(run, ceiling)) is None:
            return
        floor = outcome.floor
        for cost, makespan, orders in outcome.complete:
            run.offer(self.instance._schedule(orders))
            floor = min(floor, cost + self.shop.makespan_price * makespan)
        if outcome.is_exhaustive and not outcome.complete and ceiling == math.inf:
            run.prove_infeasible(clashes.explain(self.instance, run.apart(seconds=run.seconds_left / 2)))
        run.prove(floor * (1 - 2e-16 * self.shop.jobs), beam.SOURCE)  # a label's cost is a sum over its jobs
        self.is_finished = outcome.is_exhaustive
        self._count(4 * self._beam_work(width))
