"""The compiled operators of Agard's GA. A chromosome has a bit for each candidate module."""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Flags, Floats, Ints
from shopbound.core.kernels import lean_kernel
from shopbound.metaheuristics.modules.counting import GAP, NO_LIMIT, ONE, Bench, count_modules
from shopbound.metaheuristics.operators.crossover import copy_genes, shared_genes, two_cuts, two_point
from shopbound.metaheuristics.operators.mutation import flip_bits, two_places


class Herd(NamedTuple):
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
    bench: Bench


@lean_kernel
def cost_of(herd: Herd, genes: Flags) -> float:
    size = 0
    for k in range(len(genes)):
        if genes[k]:
            if size == len(herd.stock):
                return np.inf
            herd.stock[size] = herd.candidates[k]
            size += 1
    total = 0.0
    for p in range(len(herd.products)):
        count = count_modules(herd.products[p], herd.stock[:size], herd.bench, ONE, NO_LIMIT)
        if count >= GAP:
            return np.inf
        total += herd.shares[p] * count
    return total


@lean_kernel
def _admit(herd: Herd, genes: Flags, cost: float) -> int:
    """Replaces the worst member by a better chromosome that is new. Returns its place, or -1."""
    worst = 0
    for k in range(len(herd.costs)):
        if herd.costs[k] > herd.costs[worst]:
            worst = k
    if cost >= herd.costs[worst]:
        return -1
    for k in range(len(herd.costs)):
        if herd.costs[k] == cost and shared_genes(herd.genes[k], genes) == len(genes):
            return -1
    copy_genes(genes, herd.genes[worst])
    herd.costs[worst] = cost
    return worst


@lean_kernel
def _cross(herd: Herd, first: Flags, second: Flags, rng: np.random.Generator) -> None:
    left, right = two_cuts(len(first), rng)
    two_point(first, second, left, right, herd.children[0])
    two_point(second, first, left, right, herd.children[1])


@lean_kernel
def breed(herd: Herd, pairs: int, overlap: float, mutation: float, rng: np.random.Generator) -> None:
    """One generation. Parents are crossed only where the share of genes in common is below `overlap`."""
    for _ in range(pairs):
        i, j = two_places(len(herd.costs), rng)
        first, second = herd.genes[i], herd.genes[j]
        crossed = shared_genes(first, second) < overlap * len(first)
        if crossed:
            _cross(herd, first, second, rng)
        else:
            copy_genes(first, herd.children[0])
            copy_genes(second, herd.children[1])
        for k in range(2):
            child = herd.children[k]
            if crossed:
                _admit(herd, child, cost_of(herd, child))
            flip_bits(child, mutation, rng)
            _admit(herd, child, cost_of(herd, child))


@lean_kernel
def bring_in(herd: Herd, newcomers: Flags, j: int, cost: float, rng: np.random.Generator) -> int:
    """Step 2 of partial reshuffling, for the j-th newcomer. Returns the place that it took, or -1."""
    place = _admit(herd, newcomers[j], cost)
    if place >= 0:
        return place
    members, best, best_cost = len(herd.costs), herd.children[2], np.inf
    for mate in range(members + len(newcomers)):
        if mate != members + j:
            _cross(herd, newcomers[j], herd.genes[mate] if mate < members else newcomers[mate - members], rng)
            for k in range(2):
                child_cost = cost_of(herd, herd.children[k])
                if child_cost < best_cost:
                    best_cost = child_cost
                    copy_genes(herd.children[k], best)
    return _admit(herd, best, best_cost)
