"""`aco`: the MAX-MIN ant system of Stützle and Hoos, whose best ant is then improved by a few moves.

Pheromone lies on each value at each index. In a permutation it also lies on each pair of neighbours, as
nothing says which of the two the objective cares for.
"""

from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field

from shopbound.core.arrays import Floats, Ints
from shopbound.core.errors import InputError
from shopbound.core.kernels import below, lean_kernel
from shopbound.core.method import Heuristic
from shopbound.core.run import Run
from shopbound.core.user_code import call
from shopbound.data.custom import Custom, Permutation
from shopbound.metaheuristics.custom.evaluation import Evaluator
from shopbound.metaheuristics.custom.moves import MOVES, Limits, first_rows, neighbours
from shopbound.metaheuristics.custom.parameters import SearchParameters, loaded
from shopbound.metaheuristics.operators.selection import roulette

MOST_PERMUTED = 2_000  # an ant weighs every pair, so a colony of this size takes a second an iteration
_MOST_BANDS = 64  # a wider range of values shares its pheromone, a band at a time
_STRAYS = 2  # choices in which an ant leaves a settled trail, on average
_PATIENCE = 8  # times 1 / evaporation: the trail has long settled by then, and is wiped


class AcoParameters(SearchParameters):
    ants: int = Field(default=20, ge=1, le=10_000, description="Solutions built in an iteration.")
    evaporation: float = Field(default=0.1, gt=0, lt=1, description="The share of pheromone lost in one.")
    moves: int = Field(default=40, ge=0, le=100_000, description="Moves tried on the best ant's solution.")
    beta: float = Field(default=2, ge=0, le=20, description="The power to which desirability is raised.")
    desirability: Annotated[Any, BeforeValidator(loaded)] = Field(
        default=None, description="Your own: (i, j) -> how good j is straight after i, or as value i."
    )


def solve(instance: Custom, run: Run, parameters: AcoParameters) -> None:
    evaluator = Evaluator(instance, run)
    colony, limits = _Colony(evaluator, parameters), evaluator.limits
    evaluator.costs_of(first_rows(limits, 2, run.rng))
    best, least, idle = evaluator.incumbent(), run.objective, 0
    for _ in run.slices(stall=parameters.stall):
        evaluations = evaluator.evaluations
        ants = colony.build(parameters.ants)
        costs = evaluator.costs_of(ants)
        values, cost = _improved(evaluator, ants[costs.argmin()], float(costs.min()), parameters.moves)
        idle = 0 if cost < least else idle + 1
        if cost <= least and cost < np.inf:
            best, least = values, cost
        if evaluator.has_tried_all:
            return
        if idle * parameters.evaporation > _PATIENCE or evaluator.evaluations == evaluations:
            colony.wipe()
            best, least, idle = None, np.inf, 0
        elif best is not None:
            colony.reinforce(best)


def _improved(evaluator: Evaluator, values: Ints, cost: float, moves: int) -> tuple[Ints, float]:
    """Takes each of so many random moves that is no worse."""
    rows, kinds, costs = np.empty((moves, len(values)), np.int64), np.empty(moves, np.int64), np.empty(moves)
    while moves > 0:
        neighbours(evaluator.limits, values, np.ones(MOVES), rows[:moves], kinds, evaluator.run.rng)
        k = evaluator.first_within(rows[:moves], np.full(moves, cost), costs)
        if k < moves:
            values, cost = rows[k].copy(), float(costs[k])
        moves -= k + 1
    return values, cost


class _Colony:
    def __init__(self, evaluator: Evaluator, parameters: AcoParameters) -> None:
        self._limits = limits = evaluator.limits
        self._rng, self._evaporation, size = evaluator.run.rng, parameters.evaporation, evaluator.size
        self._widths = limits.upper - limits.lower + 1
        self._bands = self._widths if limits.is_permutation else np.minimum(self._widths, _MOST_BANDS)
        self._at_index = np.ones((size, int(self._bands.max())))
        self._after = np.ones((size, size) if limits.is_permutation else (0, 0))
        self._appeal = self._desirability(parameters.desirability) ** parameters.beta
        # Where two trails multiply, each may be that much stronger off the beaten track.
        self._least = min(0.5, _STRAYS / self._bands.sum()) ** (0.6 if limits.is_permutation else 1)

    def _desirability(self, given: Any) -> Floats:
        """[i, band], from a function of two values or from a matrix."""
        size, bands = self._at_index.shape
        exists = np.arange(bands) < self._bands[:, None]
        if given is None:
            return exists.astype(float)
        table = np.zeros((size, bands))
        try:
            for i, band in np.argwhere(exists).tolist():
                value = int(self._limits.lower[i] + band * self._widths[i] // self._bands[i])
                if not (self._limits.is_permutation and i == value):
                    table[i, band] = (
                        call("desirability", given, i, value) if callable(given) else given[i][value]
                    )
        except (TypeError, LookupError):
            raise InputError(
                "desirability: should be a function (i, j) -> a number, or such a matrix."
            ) from None
        if not (np.isfinite(table) & (table >= 0)).all():
            raise InputError("desirability: should be finite, and 0 or more. Correct it.")
        # Even an undesirable choice stays possible, or the colony might never reach an optimum.
        return np.asarray(np.maximum(table / max(table.max(), 1e-300), 1e-6) * exists)

    def build(self, count: int) -> Ints:
        ants = np.empty((count, len(self._widths)), np.int64)
        if self._limits.is_permutation:
            _build_orders(
                self._at_index, self._after * self._appeal, ants, np.empty(ants.shape[1]), self._rng
            )
        else:
            _build_values(self._limits, self._at_index * self._appeal, self._bands, ants, self._rng)
        return ants

    def reinforce(self, values: Ints) -> None:
        bands = (values - self._limits.lower) * self._bands // self._widths
        self._lay(self._at_index, np.arange(len(values)), bands)
        if self._limits.is_permutation:
            self._lay(self._after, values[:-1], values[1:])

    def wipe(self) -> None:
        self._at_index[:] = self._after[:] = 1.0

    def _lay(self, trail: Floats, rows: Ints, columns: Ints) -> None:
        trail *= 1 - self._evaporation
        trail[rows, columns] += self._evaporation
        np.maximum(trail, self._least, out=trail)


@lean_kernel
def _build_orders(
    at_index: Floats, after: Floats, ants: Ints, weights: Floats, rng: np.random.Generator
) -> None:
    """Each ant's values are still to place from position k on."""
    size = ants.shape[1]
    for order in ants:
        for k in range(size):
            order[k] = k
        for k in range(size):
            for place in range(k, size):
                weights[place] = at_index[k, order[place]] * (after[order[k - 1], order[place]] if k else 1.0)
            chosen = k + roulette(weights[k:], rng)
            order[k], order[chosen] = order[chosen], order[k]


@lean_kernel
def _build_values(limits: Limits, weights: Floats, bands: Ints, ants: Ints, rng: np.random.Generator) -> None:
    for values in ants:
        for k in range(len(values)):
            band, width = roulette(weights[k, : bands[k]], rng), limits.upper[k] - limits.lower[k] + 1
            first, beyond = -(-band * width // bands[k]), -(-(band + 1) * width // bands[k])
            values[k] = limits.lower[k] + first + below(rng, beyond - first)


def why_not_applicable(instance: Custom) -> str | None:
    if isinstance(instance.space, Permutation) and len(instance.space) > MOST_PERMUTED:
        return f"its pheromone covers every pair, so it takes permutations of at most {MOST_PERMUTED:,}"
    return None


METHOD = Heuristic(
    summary="A MAX-MIN ant system, with a desirability of your own if you have one.",
    parameters=AcoParameters,
    why_not_applicable=why_not_applicable,
    solve=solve,
)
