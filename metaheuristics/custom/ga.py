"""`ga`: parents are drawn by rank, and the best distinct members of parents and offspring survive."""

import numpy as np
from pydantic import Field

from shopbound.core.arrays import Flags, Floats, Ints
from shopbound.core.kernels import below, lean_kernel
from shopbound.core.method import Heuristic
from shopbound.core.run import Run
from shopbound.core.user_code import call
from shopbound.data.custom import Custom
from shopbound.metaheuristics.custom.evaluation import Evaluator
from shopbound.metaheuristics.custom.moves import MOVES, Limits, first_rows, move, random_rows
from shopbound.metaheuristics.custom.parameters import Operator, SearchParameters
from shopbound.metaheuristics.operators.crossover import c1, c2, copy_genes, one_cut, two_cuts, two_point
from shopbound.metaheuristics.operators.selection import by_rank

# A population is renewed once it has bred this many offspring for each pair of positions without a better
# best. By then it has tried most single moves on its best member.
_PATIENCE = 3
_MOST_PATIENCE = 300_000  # offspring; on thousands of values the rule above would never fire
_SCATTER = 0.15  # moves a value, in a renewal: enough to leave the best's valley, and keep most of it


class GaParameters(SearchParameters):
    population: int = Field(
        default=100, ge=2, le=10_000, description="Members, and offspring in a generation."
    )
    crossover_rate: float = Field(
        default=0.5, ge=0, le=1, description="An offspring's chance of two parents."
    )
    mutation_rate: float = Field(
        default=0.5, ge=0, le=1, description="Its chance to mutate. A copy of a parent always does."
    )
    crossover: Operator = Field(default=None, description="Your own: (first, second, rng) -> offspring.")
    mutation: Operator = Field(default=None, description="Your own: (values, rng) -> values.")


def solve(instance: Custom, run: Run, parameters: GaParameters) -> None:
    evaluator, size = Evaluator(instance, run), parameters.population
    members = first_rows(evaluator.limits, size, run.rng)
    if (incumbent := evaluator.incumbent()) is not None:
        members[-1] = incumbent
    members, costs = _survivors(members, evaluator.costs_of(members), size)
    patience, idle = min(_PATIENCE * evaluator.size**2, _MOST_PATIENCE) + 10 * size, 0
    for _ in run.slices(stall=parameters.stall):
        least, offspring = costs[0], _offspring(evaluator, members, parameters)
        # Offspring stand first and so win ties, which lets the population drift across a plateau.
        pooled = np.concatenate([evaluator.costs_of(offspring), costs])
        members, costs = _survivors(np.concatenate([offspring, members]), pooled, size)
        idle = 0 if costs[0] < least else idle + size
        if evaluator.has_tried_all:
            return
        if idle > patience:
            members, idle = _renewed(evaluator, parameters), 0
            members, costs = _survivors(members, evaluator.costs_of(members), size)


def _survivors(rows: Ints, costs: Floats, size: int) -> tuple[Ints, Floats]:
    order = np.argsort(costs, kind="stable")
    kept = order[: _keep_distinct(rows, costs, order, size)]
    return rows[kept], costs[kept]


def _offspring(evaluator: Evaluator, members: Ints, parameters: GaParameters) -> Ints:
    instance, rng, count = evaluator.instance, evaluator.run.rng, parameters.population
    offspring, parents = np.empty((count, evaluator.size), np.int64), np.empty((count, 2), np.int64)
    crosses, mutates = rng.random((2, count)) < [[parameters.crossover_rate], [parameters.mutation_rate]]
    taken = np.empty(evaluator.size, np.bool_)
    ours = crosses & (parameters.crossover is None)
    if parameters.crossover is None and parameters.mutation is None:
        _breed(evaluator.limits, members, ours, mutates, offspring, parents, taken, rng)
        return offspring
    _cross(evaluator.limits, members, ours, offspring, parents, taken, rng)
    for k in np.flatnonzero(crosses & ~ours):
        assert parameters.crossover is not None
        crossed = call("crossover", parameters.crossover, *members[parents[k]], rng)
        offspring[k] = instance._checked("crossover", crossed)
    _mark_copies(members, offspring, parents, mutates)
    _mutate(evaluator, offspring, mutates, parameters)
    return offspring


def _mutate(evaluator: Evaluator, rows: Ints, chosen: Flags, parameters: GaParameters) -> None:
    rng = evaluator.run.rng
    if parameters.mutation is None:
        _move_each(evaluator.limits, rows, chosen, rng)
        return
    for k in np.flatnonzero(chosen):
        mutated = call("mutation", parameters.mutation, rows[k], rng)
        rows[k] = evaluator.instance._checked("mutation", rows[k] if mutated is None else mutated)


def _renewed(evaluator: Evaluator, parameters: GaParameters) -> Ints:
    """Distant mutants of the best solution so far."""
    rows = random_rows(evaluator.limits, parameters.population, evaluator.run.rng)
    if (incumbent := evaluator.incumbent()) is not None:
        rows[:] = incumbent
        for _ in range(2 + int(_SCATTER * evaluator.size)):
            _mutate(evaluator, rows, np.ones(len(rows), np.bool_), parameters)
    return rows


@lean_kernel
def _breed(
    limits: Limits,
    members: Ints,
    crosses: Flags,
    mutates: Flags,
    offspring: Ints,
    parents: Ints,
    taken: Flags,
    rng: np.random.Generator,
) -> None:
    """With our own operators a generation is one call, as each costs as much as scoring twenty offspring."""
    _cross(limits, members, crosses, offspring, parents, taken, rng)
    _mark_copies(members, offspring, parents, mutates)
    _move_each(limits, offspring, mutates, rng)


@lean_kernel
def _mark_copies(members: Ints, offspring: Ints, parents: Ints, marks: Flags) -> None:
    for k in range(len(offspring)):
        marks[k] |= not (
            _differ(offspring[k], members[parents[k, 0]]) and _differ(offspring[k], members[parents[k, 1]])
        )


@lean_kernel
def _move_each(limits: Limits, rows: Ints, chosen: Flags, rng: np.random.Generator) -> None:
    for k in range(len(rows)):
        if chosen[k]:
            move(limits, below(rng, MOVES), rows[k], rng)


@lean_kernel
def _cross(
    limits: Limits,
    members: Ints,
    crosses: Flags,
    offspring: Ints,
    parents: Ints,
    taken: Flags,
    rng: np.random.Generator,
) -> None:
    """Draws each offspring's parents, and crosses them or copies the first."""
    size = offspring.shape[1]
    for k in range(len(offspring)):
        parents[k, 0], parents[k, 1] = by_rank(len(members), rng), by_rank(len(members), rng)
        first, second = members[parents[k, 0]], members[parents[k, 1]]
        left, right = two_cuts(size, rng)
        if not crosses[k] or size < 2:
            copy_genes(first, offspring[k])
        elif not limits.is_permutation:
            two_point(first, second, left, right, offspring[k])
        elif rng.random() < 0.5:  # C1 keeps the order of values, and C2 their positions
            c1(first, second, one_cut(size, rng), offspring[k], taken)
        else:
            c2(first, second, left, left, offspring[k], taken, rng)


@lean_kernel
def _keep_distinct(rows: Ints, costs: Floats, order: Ints, most: int) -> int:
    """Moves the first distinct rows of `order` to its front, and counts them. Twins have equal costs."""
    count = 0
    for row in order:
        rival = count - 1
        while rival >= 0 and costs[order[rival]] == costs[row] and _differ(rows[order[rival]], rows[row]):
            rival -= 1
        if count < most and (rival < 0 or costs[order[rival]] != costs[row]):
            order[count] = row
            count += 1
    return count


@lean_kernel
def _differ(first: Ints, second: Ints) -> bool:
    for k in range(len(first)):  # noqa: SIM110 (numba compiles no generator)
        if first[k] != second[k]:
            return True
    return False


METHOD = Heuristic(
    summary="A genetic algorithm, with our crossover and mutation or your own.",
    parameters=GaParameters,
    solve=solve,
)
