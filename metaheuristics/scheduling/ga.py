"""`ga`: a steady-state genetic algorithm. A chromosome is an order of all jobs, and a line for each job."""

from typing import NamedTuple

import numpy as np
from pydantic import Field

from shopbound.core.arrays import Flags, Floats, Ints
from shopbound.core.kernels import below, lean_kernel
from shopbound.core.method import Heuristic, Parameters
from shopbound.core.run import Run
from shopbound.data.scheduling import Scheduling
from shopbound.data.scheduling.shop import Orders, Shop
from shopbound.metaheuristics.operators.crossover import c1, copy_genes, one_cut
from shopbound.metaheuristics.operators.mutation import shift, two_places
from shopbound.metaheuristics.scheduling.dispatch import dispatch
from shopbound.metaheuristics.scheduling.plan import (
    Penalties,
    Plan,
    objective,
    offer_if_valid,
    plan_of,
    retime,
    usual_penalties,
)

_STRICTNESS = 100  # times the usual penalties, so that few schedules which break a rule outrank a valid one


class Evolution(Parameters):
    population: int = Field(100, ge=4, le=2_000, description="How many schedules breed.")
    mutation: float = Field(0.5, ge=0, lt=1, description="The chance of one more job moved in a child.")
    restart: int = Field(150, ge=1, description="Generations without progress that start a new population.")
    stall: int = Field(5_000, ge=1, description="Generations without progress that end the search.")


class Population(NamedTuple):
    """The last member is the child being made."""

    order: Ints
    line: Ints
    """[member, job]"""
    fitness: Floats
    is_valid: Flags


@lean_kernel
def evaluate(shop: Shop, plan: Plan, penalties: Penalties, population: Population, member: int) -> None:
    """Each line runs its jobs in the chromosome's order."""
    for line in range(len(plan.length)):
        plan.length[line] = 0
    for job in population.order[member]:
        line = population.line[member, job]
        plan.length[line] += 1
        plan.job[line, plan.length[line]] = job
    lateness = 0.0
    for line in range(len(plan.length)):
        retime(shop, plan, line, penalties)
        lateness += plan.time_cost[line, plan.length[line]] if plan.broken[line] else 0.0
    broken, cost = objective(shop, plan)
    population.fitness[member] = cost + lateness + penalties.forbidden * broken
    population.is_valid[member] = not broken


@lean_kernel
def _tournament(fitness: Floats, rng: np.random.Generator) -> int:
    one, other = two_places(len(fitness) - 1, rng)
    return one if fitness[one] < fitness[other] else other


@lean_kernel
def generation(
    shop: Shop,
    plan: Plan,
    penalties: Penalties,
    population: Population,
    mutation: float,
    taken: Flags,
    rng: np.random.Generator,
) -> None:
    """One child for each member. It replaces its worse parent if it is better, and is no member's twin."""
    order, lines, fitness, is_valid = population
    child, jobs = len(fitness) - 1, len(taken)
    for _ in range(child):
        mother, father, cut = _tournament(fitness, rng), below(rng, child), one_cut(jobs, rng)
        c1(order[mother], order[father], cut, order[child], taken)
        for k in range(jobs):  # a job keeps the line of the parent that placed it
            lines[child, order[child, k]] = lines[mother if k < cut else father, order[child, k]]
        while rng.random() < mutation:
            source, target = two_places(jobs, rng)
            job, line = order[child, source], below(rng, len(plan.length))
            shift(order[child], source, target)
            if shop.duration[line, job] < np.inf:
                lines[child, job] = line
        evaluate(shop, plan, penalties, population, child)
        worse = mother if fitness[mother] > fitness[father] else father
        is_wanted = fitness[child] < fitness[worse]
        for member in range(child if is_wanted else 0):
            is_wanted = is_wanted and fitness[member] != fitness[child]
        if is_wanted:
            copy_genes(order[child], order[worse])
            copy_genes(lines[child], lines[worse])
            fitness[worse], is_valid[worse] = fitness[child], is_valid[child]


def _first_population(shop: Shop, size: int, seeds: list[Orders], rng: np.random.Generator) -> Population:
    """The seeds, then orders by due date with ever more noise, on random lines."""
    rank = np.argsort(np.argsort(np.minimum(shop.due, shop.deadline)))
    noise = rng.random((size + 1, shop.jobs)) * np.linspace(2, 2 * shop.jobs, size + 1)[:, None]
    order = np.argsort(rank + noise, axis=1)
    line = np.array([(rng.random(shop.duration.shape) * (shop.duration < np.inf)).argmax(0) for _ in order])
    for member, orders in enumerate(seeds):
        progress = np.zeros(shop.jobs)
        for number, jobs in enumerate(orders):
            line[member, jobs], progress[jobs] = number, np.linspace(0, 1, len(jobs))
        order[member] = np.argsort(progress)
    return Population(order, line, np.zeros(size + 1), np.zeros(size + 1, bool))


def solve(instance: Scheduling, run: Run, parameters: Evolution) -> None:
    shop, size = instance._shop, parameters.population
    penalties = Penalties(*(_STRICTNESS * usual for usual in usual_penalties(shop)))
    seeds = [dispatch(shop, "edd"), dispatch(shop, "atcs")]
    seeds += [] if run.solution is None else [instance._orders(run.solution)]
    plan, taken = plan_of(shop, seeds[0], penalties), np.zeros(shop.jobs, bool)
    idle, least = parameters.restart, np.inf
    for _ in run.slices(stall=parameters.stall):
        if idle >= parameters.restart:
            population, seeds, least = _first_population(shop, size, seeds, run.rng), [], np.inf
            for member in range(size):
                evaluate(shop, plan, penalties, population, member)
        generation(shop, plan, penalties, population, parameters.mutation, taken, run.rng)
        fitness = population.fitness[:size]
        idle, least = (0 if fitness.min() < least else idle + 1), fitness.min()
        best = int(np.where(population.is_valid[:size], fitness, np.inf).argmin())
        if population.is_valid[best] and fitness[best] < run.cutoff:
            order, line = population.order[best], population.line[best]
            offer_if_valid(instance, run, [order[line[order] == k].tolist() for k in range(shop.lines)])


METHOD = Heuristic(
    summary="A genetic algorithm on the order of the jobs and the line of each.",
    parameters=Evolution,
    solve=solve,
)
