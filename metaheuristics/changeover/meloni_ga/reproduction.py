"""One population's reproduction: selection, crossover, mutation and replacement."""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Flags, Ints
from shopbound.core.kernels import below, lean_kernel
from shopbound.data.changeover.costs import Costs
from shopbound.data.changeover.network import Network
from shopbound.data.changeover.precedence import Precedence
from shopbound.metaheuristics.changeover.meloni_ga.parameters import GaParameters
from shopbound.metaheuristics.changeover.meloni_ga.population import (
    GENE,
    Population,
    admit,
    mean_cost,
    select_parent,
)
from shopbound.metaheuristics.changeover.ordering import order_cost, restore_precedence
from shopbound.metaheuristics.operators.crossover import c1, c2, one_cut, shared_genes, two_cuts
from shopbound.metaheuristics.operators.mutation import Genes, exchange, reverse, shift, two_places

_EXCHANGE, _SHIFT, _REVERSAL, _ANY = range(4)
_MUTATIONS = {"exchange": _EXCHANGE, "shift": _SHIFT, "reversal": _REVERSAL, "random": _ANY}


class Operators(NamedTuple):
    """The parameters as kernels take them, and scratch space."""

    by_stage: bool
    uses_c2: bool
    most_shared_genes: int
    mutation: int
    mutation_rate: float
    mutation_decay: float
    diversity: float
    precedence: Precedence
    children: Genes
    """Two orders. Operators work on their batches only, so a depot stays last."""
    reversed_parent: Genes
    taken: Flags
    waiting: Ints


def new_operators(network: Network, parameters: GaParameters, by_stage: bool) -> Operators:
    return Operators(
        by_stage=by_stage,
        uses_c2=parameters.crossover == "c2",
        most_shared_genes=int(parameters.similarity * network.batches),
        mutation=_MUTATIONS[parameters.mutation],
        mutation_rate=parameters.mutation_rate,
        mutation_decay=parameters.mutation_decay,
        diversity=parameters.diversity,
        precedence=network.precedence,
        children=np.tile(np.arange(network.nodes, dtype=GENE), (2, 1)),
        reversed_parent=np.arange(network.batches, dtype=GENE),
        taken=np.zeros(network.batches, dtype=bool),
        waiting=np.zeros(network.nodes, dtype=np.int64),
    )


@lean_kernel
def evolve(
    costs: Costs,
    operators: Operators,
    population: Population,
    iterations: int,
    matings: int,
    rng: np.random.Generator,
) -> None:
    batches = len(operators.taken)
    for _ in range(iterations):
        for _ in range(matings):
            mean = mean_cost(population)
            first, second = select_parent(population, mean, rng), below(rng, population.size[0])
            cross(operators, population.orders[first][:batches], population.orders[second][:batches], rng)
            for k in range(2):
                child = operators.children[k]  # by index, as numba then knows that the row is contiguous
                if rng.random() < population.mutation_rate[0]:
                    mutate(child[:batches], operators.mutation, rng)
                if len(operators.precedence.pairs):
                    restore_precedence(operators.precedence, child, operators.waiting)
                admit(population, child, order_cost(costs, child, operators.by_stage), mean, rng)
        adapt_mutation_rate(operators, population)


@lean_kernel
def cross(operators: Operators, first: Genes, second: Genes, rng: np.random.Generator) -> None:
    """Writes the two children. Of parents that are almost identical, the second is reversed first."""
    batches = len(first)
    if shared_genes(first, second) > operators.most_shared_genes:
        _copy_reversed(second, operators.reversed_parent)
        second = operators.reversed_parent
    one, other = operators.children[0][:batches], operators.children[1][:batches]
    if operators.uses_c2:
        left, right = two_cuts(batches, rng)
        c2(first, second, left, right, one, operators.taken, rng)
        c2(second, first, left, right, other, operators.taken, rng)
    else:
        cut = one_cut(batches, rng)
        c1(first, second, cut, one, operators.taken)
        c1(second, first, cut, other, operators.taken)


@lean_kernel
def _copy_reversed(source: Genes, target: Genes) -> None:
    for k in range(len(source)):
        target[k] = source[np.uint64(len(source) - 1 - k)]  # unsigned, so that the loop is vectorised


@lean_kernel
def mutate(genes: Genes, kind: int, rng: np.random.Generator) -> None:
    kind = below(rng, _ANY) if kind == _ANY else kind
    i, j = two_places(len(genes), rng)
    if kind == _EXCHANGE:
        exchange(genes, i, j)
    elif kind == _SHIFT:
        shift(genes, i, j)
    else:
        reverse(genes)


@lean_kernel
def adapt_mutation_rate(operators: Operators, population: Population) -> None:
    """The rate falls while the population is diverse, and is restored once it is not."""
    if population.cost[0] > operators.diversity * mean_cost(population):
        population.mutation_rate[0] = operators.mutation_rate
    else:
        population.mutation_rate[0] *= operators.mutation_decay
