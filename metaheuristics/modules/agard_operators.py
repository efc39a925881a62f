"""The compiled operators of Agard's GA. A chromosome has a bit for each candidate module."""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Flags, Floats, Ints
from shopbound.core.kernels import lean_kernel
from shopbound.metaheuristics.modules.assembly import NO_LIMIT, UNCOVERED, Workspace, count_modules
from shopbound.metaheuristics.operators.crossover import copy_genes, shared_genes, two_cuts, two_point
from shopbound.metaheuristics.operators.mutation import flip_bits, two_places


class Population(NamedTuple):
    genes: Flags
    costs: Floats
    """Mean assembly, or infinity for the paper's fitness of 0."""
    children: Flags
    """Room for the two children of a crossover, and the best child so far."""
    candidates: Ints
    products: Ints
    """Smallest first, since those are the likeliest to be impossible."""
    shares: Floats
    stock: Ints
    """Room for as many modules as may be stocked."""
    work: Workspace


@lean_kernel
def cost_of(population: Population, genes: Flags) -> float:
    size = 0
    for k in range(len(genes)):
        if genes[k]:
            if size == len(population.stock):
                return np.inf
            population.stock[size] = population.candidates[k]
            size += 1
    total = 0.0
    for p in range(len(population.products)):
        count = count_modules(population.products[p], population.stock[:size], population.work, 1, NO_LIMIT)
        if count >= UNCOVERED:
            return np.inf
        total += population.shares[p] * count
    return total


@lean_kernel
def _admit(population: Population, genes: Flags, cost: float) -> int:
    """Replaces the worst member by a better chromosome that is new. Returns its place, or -1."""
    worst = 0
    for k in range(len(population.costs)):
        if population.costs[k] > population.costs[worst]:
            worst = k
    if cost >= population.costs[worst]:
        return -1
    for k in range(len(population.costs)):
        if population.costs[k] == cost and shared_genes(population.genes[k], genes) == len(genes):
            return -1
    copy_genes(genes, population.genes[worst])
    population.costs[worst] = cost
    return worst


@lean_kernel
def _cross(population: Population, first: Flags, second: Flags, rng: np.random.Generator) -> None:
    left, right = two_cuts(len(first), rng)
    two_point(first, second, left, right, population.children[0])
    two_point(second, first, left, right, population.children[1])


@lean_kernel
def next_generation(
    population: Population, pairs: int, overlap: float, mutation: float, rng: np.random.Generator
) -> None:
    """One generation. Parents are crossed only where the share of genes in common is below `overlap`."""
    for _ in range(pairs):
        i, j = two_places(len(population.costs), rng)
        first, second = population.genes[i], population.genes[j]
        crossed = shared_genes(first, second) < overlap * len(first)
        if crossed:
            _cross(population, first, second, rng)
        else:
            copy_genes(first, population.children[0])
            copy_genes(second, population.children[1])
        for k in range(2):
            child = population.children[k]
            if crossed:
                _admit(population, child, cost_of(population, child))
            flip_bits(child, mutation, rng)
            _admit(population, child, cost_of(population, child))


@lean_kernel
def bring_in(population: Population, newcomers: Flags, j: int, cost: float, rng: np.random.Generator) -> int:
    """Step 2 of partial reshuffling, for the j-th newcomer. Returns the place that it took, or -1."""
    place = _admit(population, newcomers[j], cost)
    if place >= 0:
        return place
    members, best, best_cost = len(population.costs), population.children[2], np.inf
    for mate in range(members + len(newcomers)):
        if mate != members + j:
            _cross(
                population,
                newcomers[j],
                population.genes[mate] if mate < members else newcomers[mate - members],
                rng,
            )
            for k in range(2):
                child_cost = cost_of(population, population.children[k])
                if child_cost < best_cost:
                    best_cost = child_cost
                    copy_genes(population.children[k], best)
    return _admit(population, best, best_cost)
