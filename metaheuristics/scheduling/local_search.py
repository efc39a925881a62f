"""`local-search`: rounds of simulated annealing with block moves, each longer than the one before."""

import math
from collections.abc import Callable, Iterator

import numpy as np
from pydantic import Field

from shopbound.core import clock
from shopbound.core.arrays import Ints
from shopbound.core.method import Heuristic, Parameters
from shopbound.core.run import Run
from shopbound.data.scheduling import Schedule, Scheduling
from shopbound.data.scheduling.shop import Orders, Shop
from shopbound.metaheuristics.scheduling.annealing import Walk, anneal, keep_if_best
from shopbound.metaheuristics.scheduling.plan import (
    Penalties,
    Plan,
    orders_of,
    plan_of,
    reprice,
    usual_penalties,
)
from shopbound.metaheuristics.scheduling.repair import Repair

_MOST_MOVES_A_STEP = 20_000  # a few milliseconds
FIRST_ROUND = 30  # steps: the fewest in which the temperature can follow its target
_OFFER_SECONDS_A_JOB = 2e-5  # ten times what it takes to score one
_PENALTY_RANGE = (0.05, 1e4)  # times the usual penalties
_GROWTH = 3  # of a round's length: earlier rounds then take a third of the time


class Annealing(Parameters):
    first_uphill: float = Field(
        0.05, gt=0, le=0.2, description="The share of moves that go uphill as a round begins."
    )
    last_uphill: float = Field(1e-4, gt=0, le=0.2, description="That share as a round ends.")
    neighbours: int = Field(24, ge=1, le=1000, description="How many jobs each job is tried next to.")
    longest_round: int = Field(10_000, ge=1, description="The most moves in a round, for each pair of jobs.")
    load_price: float = Field(
        0.3, ge=0, description="What any line's load costs, as a share of the makespan's price."
    )
    stall: int = Field(5_000, ge=1, description="Steps without progress that end the search.")


class Search:
    """Can be paused after any step. Each round starts from the run's best schedule, whoever found it."""

    def __init__(
        self,
        instance: Scheduling,
        parameters: Annealing | None = None,
        first_round: int = FIRST_ROUND,
        on_offer: Callable[[Schedule], object] = lambda schedule: None,
    ) -> None:
        self._first_round, self._on_offer = first_round, on_offer
        self.instance, self.shop, self.parameters = instance, instance._shop, parameters or Annealing()
        self.walk = new_walk(self.shop, self.parameters.neighbours)
        self._usual = usual_penalties(self.shop)
        self._penalty_factor, self._temperature = 1.0, 0.05 * self._usual.forbidden
        self._moves = min(_MOST_MOVES_A_STEP, 20 * self.shop.jobs**2)
        self._offered, self._offered_at = math.inf, -math.inf
        self._run: Run
        self._steps = self._rounds()

    def work(self, run: Run, steps: int | None = None, stall: int | None = None) -> None:
        self._run, last = run, math.inf if steps is None else steps
        for done, _ in enumerate(run.slices(stall=stall) if last else (), 1):
            next(self._steps)
            if (
                clock.now() - self._offered_at > _OFFER_SECONDS_A_JOB * self.shop.jobs
                or run.settings.iterations
            ):
                self._offer()
            if done >= last:
                run.ledger.iterations += 1
                break
        self._offer()

    def _offer(self) -> None:
        if self.walk.best_cost[0] < min(self._offered, self._run.objective):
            schedule = self.instance._schedule(orders_of(self.walk.best_count, self.walk.best_job))
            self._run.offer(schedule)
            self._on_offer(schedule)
            self._offered, self._offered_at = self.walk.best_cost[0], clock.now()

    def _rounds(self) -> Iterator[None]:
        yield from self._find_valid()
        steps = self._first_round
        longest = max(steps, self.parameters.longest_round * self.shop.jobs**2 // self._moves)
        while True:
            began = clock.now()
            self._offer()
            yield from self._round(self.instance._orders(self._run.solution), steps)
            seconds_a_step, steps = (clock.now() - began) / steps, min(_GROWTH * steps, longest)
            # Where no further round would fit after the next, that one takes all the time that is left.
            fitting = int(self._run.seconds_left / max(seconds_a_step, 1e-9))
            if fitting < (1 + _GROWTH) * steps and not self._run.settings.iterations:
                steps = max(steps, fitting)

    def _find_valid(self) -> Iterator[None]:
        repair = Repair(self.shop, self.walk) if self._run.solution is None else None
        while repair and self._run.solution is None:
            if orders := repair.work(self._moves, self._run.rng):
                self._run.offer(self.instance._schedule(orders))
            yield

    def _round(self, orders: Orders, steps: int) -> Iterator[None]:
        """The temperature is steered by the share of uphill moves, which suits any scale of cost."""
        shop, first, last = self.shop, self.parameters.first_uphill, self.parameters.last_uphill
        plan = plan_of(shop, orders, self._usual)
        keep_if_best(shop, plan, self.walk)
        began, seconds = clock.now(), self._run.seconds_left
        for step in range(steps):
            progress = (step + 1) / steps
            if not self._run.settings.iterations:  # a round that the time limit would cut short hurries
                progress = max(progress, (clock.now() - began) / max(0.98 * seconds, 1e-9))
            wanted = self._moves * first * (last / first) ** progress
            temperature = 0.0 if progress > 0.97 else self._temperature  # the end is a plain descent
            penalties, rng = self._penalties(plan), self._run.rng
            reprice(shop, plan, penalties)
            uphill = anneal(shop, plan, self.walk, penalties, temperature, self._moves, rng)
            if temperature:
                gain = min(0.5, 10 / steps + 0.02)  # long rounds can afford a steadier temperature
                temperature *= min(4.0, max(0.25, (wanted + 1) / (uphill + 1))) ** gain
                self._temperature = min(max(temperature, 1e-30), _PENALTY_RANGE[1] * self._usual.forbidden)
            self._adapt_penalties(plan)
            yield

    def _adapt_penalties(self, plan: Plan) -> None:
        """Keeps the walk at the edge of the rules: valid after two steps in three."""
        factor = self._penalty_factor * (1.44 if plan.broken.any() else 1 / 1.2)
        self._penalty_factor = min(max(factor, _PENALTY_RANGE[0]), _PENALTY_RANGE[1])

    def _penalties(self, plan: Plan) -> Penalties:
        """A makespan alone aims just below the best known. Beside other costs, the last line's lead pays."""
        shop, price = self.shop, self.shop.makespan_price
        rules = (self._penalty_factor * self._usual.time_warp, self._penalty_factor * self._usual.forbidden)
        if not price:
            return Penalties(*rules)
        finishes = np.sort(plan.end[np.arange(shop.lines), plan.length + 1])
        load = self.parameters.load_price * price * self._run.rng.random()  # no one price suits all instances
        if not plan.cost.any() and self.walk.best_cost[0] < math.inf:
            target = round(min(self.walk.best_cost[0], self._run.objective) / price) - 1.0
            return Penalties(*rules, float(target), price, load)
        return Penalties(*rules, float(finishes[-2]) if len(finishes) > 1 else 0.0, price, load / shop.lines)


def new_walk(shop: Shop, neighbours: int) -> Walk:
    return Walk(
        neighbours=_neighbours(shop, min(neighbours, max(1, shop.jobs - 1))),
        scratch=np.zeros((2, 2 * shop.jobs), np.int64),
        best_count=np.zeros(shop.lines, np.int64),
        best_job=np.zeros((shop.lines, shop.jobs + 2), np.int64),
        best_cost=np.full(1, np.inf),
    )


def _neighbours(shop: Shop, count: int) -> Ints:
    """Near means a short changeover, and windows that need no wait and no lateness, as in Vidal et al."""
    shortest, found = shop.duration.min(axis=0), np.empty((2, shop.jobs, count), np.int64)
    earliest = shop.release + shortest
    latest = np.minimum(shop.deadline, np.maximum(shop.due, earliest))
    latest = np.minimum(latest, latest.max(where=latest < np.inf, initial=shop.release.max()))
    # A pair is near if it is so on some line. For a makespan, that must be a fast line for both.
    slower = shop.duration - shortest if shop.makespan_price else np.where(shop.duration < np.inf, 0, np.inf)
    slower = np.array([slower[shop.table == table].min(axis=0) for table in range(len(shop.change))])
    for job, state in enumerate(shop.state):
        # An hour between the windows weighs as six minutes of changeover. The rest only breaks ties.
        apart = 0.1 * np.maximum(0, np.maximum(earliest - latest[job], earliest[job] - latest))
        apart += 1e-3 * np.abs(latest - latest[job])
        apart[job] = np.inf
        for side, changes in enumerate(
            (shop.change[:, shop.state, state], shop.change[:, state, shop.state])
        ):
            distance = (changes + slower[:, job, None] + slower / 2).min(axis=0) + apart
            nearest = np.argpartition(distance, count - 1)[:count]
            found[side, job] = nearest[np.argsort(distance[nearest], kind="stable")]
    return found


def solve(instance: Scheduling, run: Run, parameters: Annealing) -> None:
    Search(instance, parameters).work(run, stall=parameters.stall)


METHOD = Heuristic(
    summary="Simulated annealing on blocks of jobs, which may pass through schedules that break a rule.",
    parameters=Annealing,
    solve=solve,
)
