"""A population of orders, kept ranked by cost."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import lean_kernel
from shopbound.metaheuristics.operators.crossover import copy_genes
from shopbound.metaheuristics.operators.mutation import Genes
from shopbound.metaheuristics.operators.selection import by_rank

GENE = np.int16
"""Holds any batch's number, and keeps a population small enough for the processor's cache."""


class Population(NamedTuple):
    orders: Genes
    """[member, position], with a row for each member that there is room for."""
    ranked: Ints
    """The members, best first."""
    cost: Floats
    """By rank."""
    size: Ints
    mutation_rate: Floats
    """These two hold one number each, which kernels change."""


def populate(orders: Sequence[Genes], costs: Sequence[float], room: int, mutation_rate: float) -> Population:
    """Of the best orders, as many as there is room for."""
    kept = np.argsort(costs, kind="stable")[:room]
    table, cost = np.zeros((room, len(orders[0])), dtype=GENE), np.zeros(room)
    table[: len(kept)], cost[: len(kept)] = [orders[k] for k in kept], [costs[k] for k in kept]
    return Population(table, np.arange(room), cost, np.array([len(kept)]), np.array([float(mutation_rate)]))


def merge(populations: Sequence[Population], mutation_rate: float) -> Population:
    """One population of the best distinct members, which has no more room than each had."""
    members = {
        population.orders[member].tobytes(): (population.orders[member], float(cost))
        for population in populations
        for member, cost in zip(population.ranked[: population.size[0]], population.cost, strict=False)
    }
    orders, costs = zip(*members.values(), strict=True)
    return populate(orders, costs, len(populations[0].orders), mutation_rate)


def fittest(population: Population) -> Ints:
    order: Ints = population.orders[population.ranked[0]].astype(np.int64)
    return order


@lean_kernel
def mean_cost(population: Population) -> float:
    above_least = 0.0  # so that equal costs have exactly their own mean
    for rank in range(population.size[0]):
        above_least += population.cost[rank] - population.cost[0]
    return float(population.cost[0] + above_least / population.size[0])


@lean_kernel
def count_below(population: Population, cost: float) -> int:
    """How many members cost less."""
    low, high = 0, population.size[0]
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if population.cost[middle] < cost else (low, middle)
    return low


@lean_kernel
def select_parent(population: Population, mean: float, rng: np.random.Generator) -> int:
    """By rank among the members that are better than average, or among all where all are equal."""
    return int(population.ranked[by_rank(count_below(population, mean) or population.size[0], rng)])


@lean_kernel
def admit(population: Population, child: Genes, cost: float, mean: float, rng: np.random.Generator) -> None:
    """Adds a child while there is room. Then it replaces a member no better than average, drawn by rank."""
    ranked, costs, rank = population.ranked, population.cost, population.size[0]
    if rank < len(ranked):
        population.size[0] += 1
    else:
        spared = min(max(1, count_below(population, mean)), rank - 1)  # the fittest always survives
        rank -= 1 + by_rank(rank - spared, rng)
    member = ranked[rank]
    while rank > 0 and costs[rank - 1] >= cost:
        ranked[rank], costs[rank] = ranked[rank - 1], costs[rank - 1]
        rank -= 1
    while rank + 1 < population.size[0] and costs[rank + 1] < cost:
        ranked[rank], costs[rank] = ranked[rank + 1], costs[rank + 1]
        rank += 1
    ranked[rank], costs[rank] = member, cost
    copy_genes(child, population.orders[member])
