"""Nazar and Pillai's genetic algorithm, as printed. An iteration is a generation."""

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from shopbound.core.method import Heuristic, Parameters
from shopbound.core.run import Run
from shopbound.data.mixed_model import MixedModel
from shopbound.data.mixed_model.mix import mix_of, ranks
from shopbound.metaheuristics.mixed_model.nazar_operators import (
    Objective,
    Rates,
    next_generation,
    relative_cost,
)

MOST_UNITS = 5_000  # the population holds units² genes: 50 MB at this size

Share = Annotated[float, Field(ge=0, le=1)]


class NazarParameters(Parameters):
    population: int | None = Field(
        None, ge=2, le=MOST_UNITS, description="Sequences; by default as many as there are units."
    )
    crossover_share: Share = Field(
        0.6, description="The share of the pool for crossover; the rest is for inversion."
    )
    crossover: Share = Field(0.8, description="The probability that a pair is crossed.")
    inversion: Share = Field(0.8, description="The probability that a sequence is inverted.")
    mutation: Share = Field(0.1, description="The probability that a position is swapped with another.")
    stall: int = Field(25, ge=1, description="Generations without a better sequence that end the search.")


def solve(instance: MixedModel, run: Run, parameters: NazarParameters) -> None:
    mix = mix_of(instance)
    objective = Objective(mix.rates, mix.setup_weight, mix.variation_weight)
    rates = Rates(parameters.crossover_share, parameters.crossover, parameters.inversion, parameters.mutation)
    units = ranks(mix.demand)[0].astype(np.int16)
    members = run.rng.permuted(np.tile(units, (parameters.population or mix.units, 1)), axis=1)
    if run.solution is not None:
        members[0] = mix.order(run.solution)
    costs = np.array([relative_cost(member, objective) for member in members])
    record = math.inf

    def offer_best() -> None:
        nonlocal record
        if costs.min() < record:
            record = costs.min()
            run.offer(mix.solution(members[costs.argmin()]))

    offer_best()
    for _ in run.slices(stall=parameters.stall):
        members, costs = next_generation(members, costs, objective, rates, run.rng)
        offer_best()


def why_not_applicable(instance: MixedModel) -> str | None:
    if sum(instance.demand.values()) > MOST_UNITS:
        return f"its population is as large as the sequence, so it takes at most {MOST_UNITS:,} units"
    return None


METHOD = Heuristic(
    summary="Nazar and Pillai's genetic algorithm, as printed.",
    parameters=NazarParameters,
    solve=solve,
    why_not_applicable=why_not_applicable,
)
