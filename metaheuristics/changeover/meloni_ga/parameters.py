"""The genetic algorithm's parameters. The paper gives values to the population and the mutation rate only."""

from typing import Literal

from pydantic import Field

from shopbound.core.method import Parameters


class GaParameters(Parameters):
    population: int = Field(default=100, ge=4, le=1000, description="The most members that a population has.")
    crossover: Literal["c1", "c2"] = Field(default="c1", description="One cut, or two with random filling.")
    similarity: float = Field(
        default=0.9, ge=0, le=1, description="A parent is reversed above this share of equal positions."
    )
    mutation: Literal["random", "exchange", "shift", "reversal"] = Field(
        default="random", description="The mutation; random draws one of the three each time."
    )
    mutation_rate: float = Field(
        default=0.035, ge=0, le=1, description="An offspring's chance to mutate, at first and after a reset."
    )
    mutation_decay: float = Field(
        default=0.99, gt=0, le=1, description="Multiplies the rate in each iteration that stays diverse."
    )
    diversity: float = Field(
        default=0.95, ge=0, le=1, description="The rate is reset when least cost / mean cost exceeds this."
    )
    seeding: Literal["none", "domwalks"] = Field(
        default="none", description="Puts the sequence of domwalks into the first population."
    )
    stall: int = Field(default=2000, ge=1, description="Iterations without progress that end a phase.")
    stall_seconds: float | None = Field(
        default=None, gt=0, description="Seconds without progress that end a phase."
    )
    progress: Literal["best", "mean"] = Field(
        default="best", description="Progress is a lower best cost, or with mean a lower mean cost too."
    )
