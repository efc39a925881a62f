"""The genetic algorithm of Asadi, Shahsavari Pour and Pour Kheradmand."""

from collections.abc import Iterator
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from shopbound.core.arrays import Flags, Floats, Ints
from shopbound.core.errors import InputError
from shopbound.core.kernels import below, lean_kernel
from shopbound.core.method import Heuristic, Parameters
from shopbound.core.run import Run
from shopbound.data.flow_shop import FlowShop
from shopbound.data.flow_shop.scoring import Quantities, quantities_of
from shopbound.data.flow_shop.solutions import offer_quantities
from shopbound.metaheuristics.flow_shop.encoding import Encoding, decode, encode, encoding_of
from shopbound.metaheuristics.flow_shop.lots import Draft, Shop, empty_draft, shop_of
from shopbound.metaheuristics.flow_shop.repair import MOST_VIOLATION, draft_cost, repair
from shopbound.metaheuristics.operators.crossover import one_cut, one_point
from shopbound.metaheuristics.operators.mutation import exchange, two_places

_MOST_QUANTITIES = 100_000  # every child is decoded and repaired in full
_MOST_BITS = 10**9  # in the whole population, at a byte each
_BITS_A_CALL = 2_000_000  # a kernel ignores the time limit and Ctrl-C, so each call is short


class AsadiParameters(Parameters):
    # The population is that of the paper's best run for one period. The rate and stall are our own.
    population: Annotated[int, Field(ge=2, le=100_000, description="Chromosomes in each generation.")] = 600
    precision: Annotated[int, Field(ge=0, le=4, description="Decimals that a quantity's bits resolve.")] = 0
    mutation_rate: Annotated[
        float, Field(ge=0, le=1, description="The chance that a child has a bit flipped, or two exchanged.")
    ] = 0.8
    stall: Annotated[int, Field(ge=1, description="Stop after this many generations without a gain.")] = 400


class Population(NamedTuple):
    chromosomes: Flags
    cost: Floats
    violation: Floats
    """The units that the repair leaves lacking or in excess."""


@lean_kernel
def _evaluate(shop: Shop, encoding: Encoding, draft: Draft, population: Population, members: Ints) -> None:
    """Leaves the last member's plan in the draft."""
    for i in members:
        decode(encoding, population.chromosomes[i], shop.whole_units, draft)
        population.violation[i] = repair(shop, draft, np.bool_(False))  # type: ignore[arg-type]
        population.cost[i] = draft_cost(shop, draft)


@lean_kernel
def _breed(chromosomes: Flags, parents: Ints, children: Ints, rate: float, rng: np.random.Generator) -> None:
    length = chromosomes.shape[1]
    for k in range(0, len(children), 2):
        pair, cut = two_places(len(parents), rng), one_cut(length, rng)
        for side in range(min(2, len(children) - k)):
            child = chromosomes[children[k + side]]
            one_point(chromosomes[parents[pair[side]]], chromosomes[parents[pair[1 - side]]], cut, child)
            if rng.random() < rate:
                i, j = two_places(length, rng)
                if below(rng, 2):
                    exchange(child, i, j)
                else:
                    child[i] = not child[i]


def fitness(population: Population) -> Floats:
    """The cost. A plan that could not be mended ranks behind all others, by how far off it is."""
    dearest = population.cost.max() + 1
    is_infeasible = population.violation > MOST_VIOLATION
    return np.where(
        is_infeasible,
        dearest * (1 + population.violation / (population.violation.max() or 1)),
        population.cost,
    )


def survivors(fitness: Floats) -> Flags:
    """Those with a z-score of at most 0. If that is everyone, half make way for children."""
    survives = fitness <= max(fitness.mean(), fitness.min())
    return np.arange(len(fitness)) < len(fitness) // 2 if survives.all() else survives


def solve(instance: FlowShop, run: Run, parameters: AsadiParameters) -> None:
    plant, size = instance._plant, parameters.population
    shop, encoding = shop_of(plant), encoding_of(plant, parameters.precision)
    length, draft = max(1, int(encoding.first_bit[-1])), empty_draft(shop)
    if size * length > _MOST_BITS:
        raise InputError(
            f"asadi-ga: with {length:,} bits each, set population={_MOST_BITS // length} or less."
        )
    population = Population(np.zeros((size, length), dtype=bool), np.zeros(size), np.full(size, np.inf))
    best = (np.inf, np.inf)

    def batches(members: Ints) -> Iterator[Ints]:
        """Each is evaluated once the caller has filled it in."""
        nonlocal best
        step = 2 * max(1, _BITS_A_CALL // (2 * (length + len(encoding.unit))))
        for first in range(0, len(members), step):
            batch = members[first : first + step]
            yield batch
            _evaluate(shop, encoding, draft, population, batch)
            violation = np.where(
                population.violation[batch] > MOST_VIOLATION, population.violation[batch], 0.0
            )
            k = np.lexsort((population.cost[batch], violation))[0]
            if (violation[k], population.cost[batch[k]]) < best:
                best = (violation[k], population.cost[batch[k]])
                run.note_progress()
                _evaluate(shop, encoding, draft, population, batch[k : k + 1])
                if not violation[k]:
                    offer_quantities(run, plant, Quantities(draft.make, draft.buy, draft.short))
            if run.should_stop():
                return

    start = run.solution
    for batch in batches(np.arange(size)):
        population.chromosomes[batch] = run.rng.random((len(batch), length), dtype=np.float32) < 0.5
        if start is not None and batch[0] == 0:
            encode(encoding, quantities_of(plant, start), population.chromosomes[0])
    for _ in run.slices(stall=parameters.stall):
        survives = survivors(fitness(population))
        parents = np.flatnonzero(survives)
        for children in batches(np.flatnonzero(~survives)):
            _breed(population.chromosomes, parents, children, parameters.mutation_rate, run.rng)


METHOD = Heuristic(
    summary="The genetic algorithm of Asadi et al., on quantities as binary strings, with a repair.",
    parameters=AsadiParameters,
    solve=solve,
    why_not_applicable=lambda instance: instance._why_too_large(_MOST_QUANTITIES),
)
