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
from shopbound.metaheuristics.modules.breeding import Herd, breed, bring_in, cost_of
from shopbound.metaheuristics.modules.counting import new_bench

MOST_GENES = 8191

_REPRODUCTION_RATE = 0.6
_MOST_BATCHES_OF_NEWCOMERS = 5
_MOST_LUCKY_COINS = 6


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
    herd = _first_herd(instance, run, parameters)
    pairs = math.ceil(_REPRODUCTION_RATE * parameters.population / 2)
    overlap = parameters.overlap if parameters.limit_overlap else math.inf
    mutation, idle, best = parameters.mutation, 0, _offer_best(instance, run, herd)
    for _ in run.slices(stall=parameters.stall):
        if parameters.reshuffle and idle >= parameters.patience:
            _reshuffle(instance, run, parameters, herd)
            idle = 0
        else:
            breed(herd, pairs, overlap, mutation, run.rng)
            idle += 1
        if herd.costs.min() < best - 1e-12:
            best, idle = _offer_best(instance, run, herd), 0
            mutation *= parameters.decay if parameters.adapt_mutation else 1


def _first_herd(instance: Modules, run: Run, parameters: AgardParameters) -> Herd:
    modules = np.array(candidates(instance, MOST_GENES), np.int64)
    products = sorted(instance._demand, key=int.bit_count)
    places = min(instance.stock_size, len(modules))
    herd = Herd(
        genes=np.zeros((parameters.population, len(modules)), bool),
        costs=np.full(parameters.population, np.inf),
        children=np.zeros((3, len(modules)), bool),
        candidates=modules,
        products=np.array(products, np.int64),
        shares=np.array([instance._demand[product] for product in products]) / instance._total_demand,
        stock=np.zeros(places, np.int64),
        bench=new_bench(instance, places),
    )
    herd.genes[:] = _new_chromosomes(instance, run, parameters, herd, parameters.population)
    if run.solution is not None:
        herd.genes[0] = np.isin(modules, into_candidates(instance, scoring.stock_of(instance, run.solution)))
    for k, genes in enumerate(herd.genes):
        herd.costs[k] = np.inf if k and run.should_stop() else cost_of(herd, genes)
    return herd


def _new_chromosomes(
    instance: Modules, run: Run, parameters: AgardParameters, herd: Herd, count: int
) -> Flags:
    draws = run.rng.random((count, len(herd.candidates)))
    if parameters.chromosomes == "coins" or (
        parameters.chromosomes == "auto" and _coins_work(instance, herd)
    ):
        return draws < 0.5
    draws[:, np.isin(herd.candidates, small_stock(instance))] -= 1
    return draws <= np.sort(draws)[:, [len(herd.stock) - 1]]


def _coins_work(instance: Modules, herd: Herd) -> bool:
    """Coins stock half the candidates, and all of a small stock that works only if it is very small."""
    return 2 * len(herd.stock) >= len(herd.candidates) and len(small_stock(instance)) <= _MOST_LUCKY_COINS


def _reshuffle(instance: Modules, run: Run, parameters: AgardParameters, herd: Herd) -> None:
    """Newcomers, a third of the population at a time, until enough members are replaced."""
    size, wanted = parameters.population, 0.5
    replaced: set[int] = set()
    for _ in range(_MOST_BATCHES_OF_NEWCOMERS):
        newcomers = _new_chromosomes(instance, run, parameters, herd, size // 3)
        costs = np.array([cost_of(herd, genes) for genes in newcomers])
        for j in np.argsort(costs, kind="stable").tolist():
            if run.should_stop():
                return
            replaced.add(bring_in(herd, newcomers, j, costs[j], run.rng))
        if len(replaced - {-1}) > wanted * size:
            return
        wanted = 0.8


def _offer_best(instance: Modules, run: Run, herd: Herd) -> float:
    best = int(herd.costs.argmin())
    if herd.costs[best] < math.inf:
        run.offer(as_stock(instance, herd.candidates[herd.genes[best]]))
    return float(herd.costs[best])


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
