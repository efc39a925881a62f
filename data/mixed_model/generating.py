"""Seeded mixed-model instances."""

import random
from collections import Counter
from typing import Literal, get_args

from shopbound.data.errors import InputError
from shopbound.data.mixed_model.instance import MOST_MODELS, MOST_UNITS, MixedModel

Family = Literal["even", "graded", "skewed"]


def generate(
    *,
    family: Family = "graded",
    models: int = 10,
    units: int = 100,
    setup_weight: float = 0,
    variation_weight: float = 1,
    seed: int = 0,
) -> MixedModel:
    """Each model gets one unit, and the other units are drawn by the models' popularity."""
    if family not in get_args(Family):
        raise InputError(f"family: should be one of {', '.join(get_args(Family))}, not {family!r}.")
    for name, value, least, most in (
        ("models", models, 1, MOST_MODELS),
        ("units", units, models, MOST_UNITS),
    ):
        if not isinstance(value, int) or not least <= value <= most:
            raise InputError(f"{name}: should be a whole number from {least:,} to {most:,}, not {value!r}.")
    popularity = [{"even": 1, "graded": models - k, "skewed": (k + 1) ** -1.5}[family] for k in range(models)]
    drawn = Counter(random.Random(seed).choices(range(models), popularity, k=units - models))
    return MixedModel(
        name=f"{family}-{models}x{units}-seed{seed}",
        demand={f"M{k + 1}": 1 + drawn[k] for k in range(models)},
        setup_weight=setup_weight,
        variation_weight=variation_weight,
    )
