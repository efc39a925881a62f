"""One generation of Nazar and Pillai's GA, and its operators."""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import below, kernel, lean_kernel
from shopbound.metaheuristics.operators.crossover import copy_genes, one_cut, two_cuts
from shopbound.metaheuristics.operators.mutation import Genes, exchange
from shopbound.metaheuristics.operators.selection import roulette


class Objective(NamedTuple):
    rates: Floats
    setup_weight: float
    variation_weight: float


class Rates(NamedTuple):
    crossover_share: float
    crossover: float
    inversion: float
    mutation: float


@kernel
def next_generation(
    members: Genes, costs: Floats, objective: Objective, rates: Rates, rng: np.random.Generator
) -> tuple[Genes, Floats]:
    size, length = members.shape
    pool, pool_costs = _mating_pool(members, costs, rng)
    children = np.empty((2, length), members.dtype)
    # The pool is in random order, so its first members are a random share of it.
    paired, first = 2 * int(rates.crossover_share * size / 2), 0
    while first < size:
        family = 2 if first < paired else 1
        for k in range(family):
            copy_genes(pool[first + k], children[k])
        if family == 2 and rng.random() < rates.crossover:
            left, right = two_cuts(length, rng)
            for k in range(family):
                mod_ox(
                    pool[first + k], pool[first + 1 - k], left, right, children[k], len(objective.rates), rng
                )
        elif family == 1 and rng.random() < rates.inversion:
            invert(pool[first], one_cut(length, rng), children[0])
        for k in range(family):
            mutate(children[k], rates.mutation, rng)
            cost = relative_cost(children[k], objective)
            if cost < pool_costs[first + k]:
                copy_genes(children[k], pool[first + k])
                pool_costs[first + k] = cost
        first += family
    return pool, pool_costs


@kernel
def _mating_pool(members: Genes, costs: Floats, rng: np.random.Generator) -> tuple[Genes, Floats]:
    pool, pool_costs, fitness = np.empty_like(members), np.empty_like(costs), np.empty_like(costs)
    worst = max(costs)
    for k in range(len(costs)):
        fitness[k] = worst - costs[k]
    for k in range(len(costs)):
        drawn = roulette(fitness, rng)
        copy_genes(members[drawn], pool[k])
        pool_costs[k] = costs[drawn]
    return pool, pool_costs


@kernel
def mod_ox(
    first: Genes, second: Genes, left: int, right: int, child: Genes, models: int, rng: np.random.Generator
) -> None:
    """The first parent between the cuts; around it the second, less as many of each model, at random."""
    to_delete: Ints = np.zeros(models, np.int64)
    unseen: Ints = np.zeros(models, np.int64)
    for k in range(len(first)):
        unseen[first[k]] += 1
        if left <= k < right:
            child[k] = first[k]
            to_delete[first[k]] += 1
    place = 0
    for model in second:
        if below(rng, unseen[model]) < to_delete[model]:
            to_delete[model] -= 1
        else:
            child[place if place < left else place + right - left] = model
            place += 1
        unseen[model] -= 1


@lean_kernel
def invert(parent: Genes, site: int, child: Genes) -> None:
    """What the paper calls inversion is a rotation: the tail, then the head."""
    for k in range(len(parent)):
        child[k - site] = parent[k]


@lean_kernel
def mutate(genes: Genes, rate: float, rng: np.random.Generator) -> None:
    for k in range(len(genes)):
        if rng.random() < rate:
            exchange(genes, k, (k + 1 + below(rng, len(genes) - 1)) % len(genes))


@kernel
def relative_cost(genes: Genes, objective: Objective) -> float:
    """The objective, less a constant, as the sum over units that `Mix` describes."""
    made = np.zeros(len(objective.rates), np.int64)
    variation, setups = 0.0, 0
    for position, model in enumerate(genes):
        rate = objective.rates[model]
        variation += (rate * (position + 0.5) - made[model] - 0.5) ** 2 / rate
        setups += position == 0 or model != genes[position - 1]
        made[model] += 1
    return objective.setup_weight * setups + objective.variation_weight * variation
