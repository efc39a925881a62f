"""Seeded mixed-model instances."""

import random
from collections import Counter
from typing import Literal, get_args

from shopbound.core.checks import check_choice, check_whole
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
    check_choice("family", family, get_args(Family))
    check_whole("models", models, 1, MOST_MODELS)
    check_whole("units", units, models, MOST_UNITS)
    popularity = [{"even": 1, "graded": models - k, "skewed": (k + 1) ** -1.5}[family] for k in range(models)]
    drawn = Counter(random.Random(seed).choices(range(models), popularity, k=units - models))
    return MixedModel(
        name=f"{family}-{models}x{units}-seed{seed}",
        demand={f"M{k + 1}": 1 + drawn[k] for k in range(models)},
        setup_weight=setup_weight,
        variation_weight=variation_weight,
    )
