"""Small seeded sets of the kinds of instance that the two papers use. Neither prints its own data."""

from shopbound.data.changeover.generator import Family, generate
from shopbound.data.changeover.instance import Changeover

LEVELS = (10, 20, 30)
DENSITIES = (0.1, 0.2, 0.4)
"""Meloni's density: the share of all pairs of levels that are batches."""


def at_density(family: Family, levels: int, density: float, seed: int = 0) -> Changeover:
    return generate(family=family, levels=levels, batches=round(density * levels**2), seed=seed)


def meloni() -> list[Changeover]:
    """Two stages that count their set-ups."""
    return [at_density("unit", levels, density) for levels in LEVELS for density in DENSITIES]


def liao() -> list[Changeover]:
    """Two stages whose set-ups are drawn from 1 to the number of levels."""
    return [at_density("random", levels, density) for levels in LEVELS for density in DENSITIES]
