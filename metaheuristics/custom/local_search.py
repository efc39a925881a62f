"""`local-search`: simulated annealing in ever longer rounds.

Nothing is known of the objective's scale. So the temperature is steered until a wanted share of the
moves goes uphill, and that share falls over the round. The kinds of move that succeed are tried more.
"""

import itertools
import math
import sys
from collections.abc import Iterator

import numpy as np
from pydantic import Field

from shopbound.core import clock
from shopbound.core.arrays import Ints
from shopbound.core.method import Heuristic
from shopbound.core.run import Run
from shopbound.data.custom import Custom
from shopbound.metaheuristics.custom.evaluation import Evaluator
from shopbound.metaheuristics.custom.moves import MOVES, first_rows, neighbours
from shopbound.metaheuristics.custom.parameters import SearchParameters

MOVES_AN_ITERATION = 100  # enough to hide Python's share of the work beside a compiled objective
_FIRST_ROUND = 30  # moves a value: little more than a descent, so that a fair solution comes at once
_GROWTH = 3  # the earlier rounds then take half as long, together, as the last
_STEERING = 0.1  # the share by which one surplus uphill move cools: quick to follow, yet steady
_MEMORY = 0.99  # of a move's record, each iteration: some ten thousand moves are remembered
_LEAST_WEIGHT = 0.05  # no kind of move is given up, as another phase may need it
_STARTS = 20  # random solutions to begin from: enough that one is allowed, as a rule
_KICK = 4  # moves; after fewer, the walk falls straight back


class AnnealingParameters(SearchParameters):
    first_uphill: float = Field(
        default=0.015, gt=0, lt=1, description="The share of moves that go uphill at first."
    )
    last_uphill: float = Field(default=0.001, gt=0, lt=1, description="The same share at the end of a round.")


def solve(instance: Custom, run: Run, parameters: AnnealingParameters) -> None:
    Annealing(instance, run, parameters).work(run)


class Annealing:
    """A search that can be paused, and goes on where it was."""

    def __init__(self, instance: Custom, run: Run, parameters: AnnealingParameters) -> None:
        self._evaluator, self._stall = Evaluator(instance, run), parameters.stall
        self._iterations = _rounds(self._evaluator, run, parameters)

    def work(self, run: Run, steps: int | None = None, /) -> None:
        self._evaluator.run = run
        for _ in zip(itertools.islice(run.slices(stall=self._stall), steps), self._iterations, strict=False):
            pass


def _rounds(evaluator: Evaluator, run: Run, parameters: AnnealingParameters) -> Iterator[None]:
    """Yields after each iteration. Each round starts from the run's best solution, whoever found it."""
    walk = _Walk(evaluator)
    iterations = 1.0 + _FIRST_ROUND * evaluator.size // MOVES_AN_ITERATION
    fall = parameters.last_uphill / parameters.first_uphill
    while not evaluator.has_tried_all:
        walk.restart()
        began, seconds, done = clock.now(), run.seconds_left, 0
        # The last round is fitted to the time that is left, unless the answer is to repeat exactly.
        is_last = (
            run.settings.iterations is None and 2 * iterations * walk.seconds_an_iteration > seconds > 0.01
        )
        while (share := (clock.now() - began) / seconds if is_last else done / iterations) < 1:
            walk.step(parameters.first_uphill * fall**share)
            done += 1
            yield
        walk.seconds_an_iteration = (clock.now() - began) / max(done, 1)
        iterations *= _GROWTH


class _Walk:
    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator, self._rng = evaluator, evaluator.run.rng
        self._rows = np.empty((MOVES_AN_ITERATION, evaluator.size), np.int64)
        self._kinds, self._costs = np.zeros(MOVES_AN_ITERATION, np.int64), np.full(MOVES_AN_ITERATION, np.inf)
        self._tried, self._taken = np.ones(MOVES), np.ones(MOVES)
        self._values: Ints = self._rows[0]
        self._cost, self._temperature, self._batch = math.inf, 0.0, 1
        self.seconds_an_iteration, self._evaluations = 0.0, -1

    def restart(self) -> None:
        evaluator = self._evaluator
        incumbent = evaluator.incumbent()
        rows = first_rows(evaluator.limits, _STARTS, self._rng) if incumbent is None else incumbent[None]
        costs = evaluator.costs_of(rows)
        # Where none is allowed, the walk sets out from a random one.
        best = int(costs.argmin()) if costs.min() < math.inf else len(rows) - 1
        self._values, self._cost = rows[best], float(costs[best])

    def step(self, uphill_share: float) -> None:
        """One iteration. Neighbours are made in batches, and a batch is dropped once one is accepted."""
        rates = self._taken / self._tried
        weights = rates / rates.max() + _LEAST_WEIGHT
        # The Metropolis rule, as how much worse each move may be.
        allowances = self._temperature * self._rng.standard_exponential(MOVES_AN_ITERATION)
        if self._evaluator.evaluations == self._evaluations:  # a whole iteration met nothing new
            allowances[:_KICK] = sys.float_info.max / 2
        self._evaluations = self._evaluator.evaluations
        done = uphill = accepted = 0
        while done < MOVES_AN_ITERATION:
            part = slice(done, done + self._batch)
            rows, costs = self._rows[part], self._costs[part]
            neighbours(self._evaluator.limits, self._values, weights, rows, self._kinds[part], self._rng)
            k = self._evaluator.first_within(rows, self._cost + allowances[part], costs)
            if k < len(rows):
                uphill, accepted = uphill + (costs[k] > self._cost), accepted + 1
                self._taken[self._kinds[done + k]] += costs[k] != self._cost
                self._values, self._cost = rows[k].copy(), float(costs[k])
            done += min(k + 1, len(rows))
        self._batch = 2 * MOVES_AN_ITERATION // (accepted + 1)
        self._tried = _MEMORY * self._tried + np.bincount(self._kinds, minlength=MOVES) + 1e-3
        self._taken = _MEMORY * self._taken + 1e-3
        self._steer(uphill_share * MOVES_AN_ITERATION, uphill)

    def _steer(self, wanted: float, uphill: int) -> None:
        rises = self._costs[(self._costs > self._cost) & (self._costs < math.inf)] - self._cost
        if not rises.size:
            return
        if not self._temperature:
            self._temperature = float(rises.min())
        surplus = (uphill - wanted) / max(1.0, wanted)
        # No hotter than the steepest rise, above which a walk is random and the share can grow no more.
        self._temperature = min(
            self._temperature * math.exp(-_STEERING * min(surplus, 5)), float(rises.max())
        )


METHOD = Heuristic(
    summary="Simulated annealing that finds its own temperature and moves.",
    parameters=AnnealingParameters,
    solve=solve,
)
