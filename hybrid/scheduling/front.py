"""Changeover against tardiness. The instance's own prices play no part."""

from itertools import pairwise

import numpy as np

from shopbound.core.arrays import Flags, Floats
from shopbound.core.front import Archive, Values
from shopbound.core.method import Parameters, Tradeoff
from shopbound.core.run import Run
from shopbound.core.steps import common_step
from shopbound.data.scheduling import Schedule, Scheduling, scoring
from shopbound.hybrid.scheduling import auto
from shopbound.metaheuristics.scheduling.local_search import FIRST_ROUND, Search
from shopbound.models.scheduling.beam import Beam, widest

_MOST_JOBS_PROVED = 22  # beyond this the dynamic program does not end
_FIRST_WIDTH = 2_000
_TIE_BREAK = 1e-4  # the price of the other objective, at each end of the front


def measure(instance: Scheduling, schedule: Schedule) -> Values:
    instance.score(schedule)
    totals = scoring.totals(instance, schedule)
    return float(totals["changeover"]), float(totals["tardiness"])


def trace(instance: Scheduling, run: Run, archive: Archive) -> None:
    """The two ends, then weighted sums between neighbouring points, then the proof where it is in reach."""
    first = run.apart(instance.replace(costs={}))
    auto.solve(first.ledger.instance, first, Parameters())  # type: ignore[arg-type]
    if first.ledger.why_infeasible is not None:
        run.prove_infeasible(first.ledger.why_infeasible)
    if first.solution is None:
        return
    archive.offer(first.solution)
    steps, width = FIRST_ROUND, _FIRST_WIDTH
    while not run.should_stop():
        _sweep(instance, run, archive, steps)
        is_in_reach = len(instance.jobs) <= _MOST_JOBS_PROVED and width < 16 * widest(instance._shop)
        if is_in_reach and _enumerate(instance, run, archive, min(width, widest(instance._shop))):
            return
        steps, width = 3 * steps, 16 * width


def _sweep(instance: Scheduling, run: Run, archive: Archive, steps: int) -> None:
    """Aneja and Nair's dichotomy: each search is priced so that two neighbours tie, the widest gap first."""
    for prices in ((_TIE_BREAK, 1.0), (1.0, 1.0), (1.0, _TIE_BREAK)):
        _search(instance, run, archive, prices, steps)
    tried: set[tuple[Values, Values]] = set()
    while not run.should_stop():
        values = [point.values for point in archive.points]
        pairs = [pair for pair in pairwise(values) if pair not in tried]
        if not pairs:
            return
        left, right = max(pairs, key=lambda pair: (pair[1][0] - pair[0][0]) * (pair[0][1] - pair[1][1]))
        tried.add((left, right))
        saved, spent = left[1] - right[1], right[0] - left[0]
        _search(instance, run, archive, (saved / (saved + spent), spent / (saved + spent)), steps)


def _search(instance: Scheduling, run: Run, archive: Archive, prices: Values, steps: int) -> None:
    if run.should_stop():
        return
    priced = instance.replace(costs={"changeover": prices[0], "tardiness": prices[1]})
    part = run.apart(priced, seconds=run.settings.time_limit / 10)
    part.offer(min(archive.points, key=lambda point: float(np.dot(prices, point.values))).solution)
    Search(priced, first_round=steps, on_offer=archive.offer).work(part, steps)


def _enumerate(instance: Scheduling, run: Run, archive: Archive, width: int) -> bool:
    """The dynamic program on both objectives. It drops the labels that a known point is as good as."""
    shop, tick = instance.replace(costs={"tardiness": 1})._shop, float(instance._clock.tick)
    orders = [instance._orders(point.solution) for point in archive.points]
    changeover = [
        sum(slot.change for k, own in enumerate(it) for slot in scoring.slots(shop, k, own)) for it in orders
    ]
    step = common_step([job.penalty for job in instance.jobs])
    tardiness = np.array([np.inf, *(point.values[1] for point in archive.points)])
    # A better point is a whole step better. Without a step, those that floats cannot tell apart stay.
    beaten = tardiness * (1 + 1e-14) - (0 if step is None else float(step) * tick / 2)

    def is_wanted(ticks: Floats, cost: Floats) -> Flags:
        return np.asarray(cost < beaten[np.searchsorted(changeover, ticks, side="right")])

    outcome = Beam(shop, width, is_wanted=is_wanted).search(run)
    least = np.inf
    for cost, _, found in sorted(outcome.complete if outcome else [], key=lambda it: (it[1], it[0])):
        if cost < least * (1 + 1e-14):
            archive.offer(instance._schedule(found))
        least = min(least, cost)
    archive.complete = outcome is not None and outcome.is_exhaustive
    return archive.complete


TRADEOFF = Tradeoff[Scheduling](
    objectives=lambda _: ("Changeover", "Tardiness"), measure=measure, trace=trace
)
