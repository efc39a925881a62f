"""The genetic algorithm of Agard, Cheung and da Cunha (2006), with its three enhancements."""

import math
from typing import Literal

import numpy as np
from pydantic import Field

from shopbound.core.arrays import Flags
from shopbound.core.method import Heuristic, Parameters
from shopbound.core.run import Run
from shopbound.data.modules import Modules, scoring
from shopbound.data.modules.candidates import candidates, into_candidates
from shopbound.data.modules.instance import as_stock
from shopbound.data.modules.smallest import small_stock
from shopbound.metaheuristics.modules.agard_operators import Population, bring_in, cost_of, next_generation
from shopbound.metaheuristics.modules.assembly import new_workspace

MOST_GENES = 8191  # every subset of 13 components; each generation reads all genes many times
_REPRODUCTION_RATE = 0.6  # the paper's
_MOST_BATCHES_OF_NEWCOMERS = 5  # so that a reshuffling ends even if the newcomers are all poor
_FIRST_REPLACED_SHARE, _LATER_REPLACED_SHARE = 0.5, 0.8  # the paper's ends of a reshuffling
_MOST_LUCKY_COINS = 6  # one toss in 64 then stocks all of a small stock: about one in a population


class AgardParameters(Parameters):
    population: int = Field(100, ge=3, le=2000, description="The number of chromosomes.")
    limit_overlap: bool = Field(True, description="Cross only parents whose overlap is below `overlap`.")
    overlap: float = Field(0.7, gt=0, le=1, description="The share of equal genes that is too alike.")
    mutation: float = Field(0.7, ge=0, le=1, description="The first probability that a gene flips.")
    adapt_mutation: bool = Field(True, description="Multiply that by `decay` at each improvement.")
    decay: float = Field(0.9, gt=0, le=1, description="What an improvement multiplies the mutation rate by.")
    reshuffle: bool = Field(True, description="Bring in new chromosomes after `patience` idle generations.")
    patience: int = Field(200, ge=1, description="Idle generations between partial reshufflings.")
    stall: int = Field(5000, ge=1, description="Generations without progress that end the search.")
    chromosomes: Literal["auto", "coins", "workable"] = Field(
        "auto",
        description="New chromosomes: a coin for each gene, or random stocks that keep the rules. "
        "auto tosses coins where that often gives a stock that works, as at the paper's size.",
    )


def solve(instance: Modules, run: Run, parameters: AgardParameters) -> None:
    population = _first_population(instance, run, parameters)
    pairs = math.ceil(_REPRODUCTION_RATE * parameters.population / 2)
    overlap = parameters.overlap if parameters.limit_overlap else math.inf
    mutation, idle, best = parameters.mutation, 0, _offer_best(instance, run, population)
    for _ in run.slices(stall=parameters.stall):
        if parameters.reshuffle and idle >= parameters.patience:
            _reshuffle(instance, run, parameters, population)
            idle = 0
        else:
            next_generation(population, pairs, overlap, mutation, run.rng)
            idle += 1
        if population.costs.min() < best - 1e-12:
            best, idle = _offer_best(instance, run, population), 0
            mutation *= parameters.decay if parameters.adapt_mutation else 1


def _first_population(instance: Modules, run: Run, parameters: AgardParameters) -> Population:
    modules = np.array(candidates(instance, MOST_GENES), np.int64)
    products = sorted(instance._demand, key=int.bit_count)
    places = min(instance.stock_size, len(modules))
    population = Population(
        genes=np.zeros((parameters.population, len(modules)), bool),
        costs=np.full(parameters.population, np.inf),
        children=np.zeros((3, len(modules)), bool),
        candidates=modules,
        products=np.array(products, np.int64),
        shares=np.array([instance._demand[product] for product in products]) / instance._total_demand,
        stock=np.zeros(places, np.int64),
        work=new_workspace(instance, places),
    )
    population.genes[:] = _new_chromosomes(instance, run, parameters, population, parameters.population)
    if run.solution is not None:
        population.genes[0] = np.isin(
            modules, into_candidates(instance, scoring.stock_of(instance, run.solution))
        )
    for k, genes in enumerate(population.genes):
        population.costs[k] = np.inf if k and run.should_stop() else cost_of(population, genes)
    return population


def _new_chromosomes(
    instance: Modules, run: Run, parameters: AgardParameters, population: Population, count: int
) -> Flags:
    draws = run.rng.random((count, len(population.candidates)))
    if parameters.chromosomes == "coins" or (
        parameters.chromosomes == "auto" and _coins_work(instance, population)
    ):
        return draws < 0.5
    draws[:, np.isin(population.candidates, small_stock(instance))] -= 1
    return draws <= np.sort(draws)[:, [len(population.stock) - 1]]


def _coins_work(instance: Modules, population: Population) -> bool:
    """Coins stock half the candidates, and all of a small stock that works only if it is very small."""
    return (
        2 * len(population.stock) >= len(population.candidates)
        and len(small_stock(instance)) <= _MOST_LUCKY_COINS
    )


def _reshuffle(instance: Modules, run: Run, parameters: AgardParameters, population: Population) -> None:
    """Newcomers, a third of the population at a time, until enough members are replaced."""
    size, wanted = parameters.population, _FIRST_REPLACED_SHARE
    replaced: set[int] = set()
    for _ in range(_MOST_BATCHES_OF_NEWCOMERS):
        newcomers = _new_chromosomes(instance, run, parameters, population, size // 3)
        costs = np.array([cost_of(population, genes) for genes in newcomers])
        for j in np.argsort(costs, kind="stable").tolist():
            if run.should_stop():
                return
            replaced.add(bring_in(population, newcomers, j, costs[j], run.rng))
        if len(replaced - {-1}) > wanted * size:
            return
        wanted = _LATER_REPLACED_SHARE


def _offer_best(instance: Modules, run: Run, population: Population) -> float:
    best = int(population.costs.argmin())
    if population.costs[best] < math.inf:
        run.offer(as_stock(instance, population.candidates[population.genes[best]]))
    return float(population.costs[best])


def why_not_applicable(instance: Modules) -> str | None:
    if candidates(instance, MOST_GENES) is None:
        return f"it needs a gene for each subset of a product, and there are more than {MOST_GENES:,}"
    return None


METHOD = Heuristic(
    summary="Agard et al.'s GA: overlap-limited crossover, adaptive mutation and partial reshuffling.",
    parameters=AgardParameters,
    why_not_applicable=why_not_applicable,
    solve=solve,
)
