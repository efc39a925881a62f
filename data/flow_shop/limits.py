"""How much is ever worth making or holding. Some cheapest plan keeps within all of these limits."""

from typing import NamedTuple

import numpy as np

from shopbound.data.arrays import Floats
from shopbound.data.flow_shop.plant import Plant, totals


class Limits(NamedTuple):
    """A product's surplus is its stock above the leftover that every plan holds."""

    storage: Floats
    """For all surpluses together. Negative where the leftovers alone are too much."""
    surplus: Floats
    """For each product. Negative where its leftover alone is too much."""
    supply: Floats
    """For what is made and bought of each product in a period."""
    make: Floats
    """For each operation."""


def room(plant: Plant, limit: Floats, leftover: Floats) -> Floats:
    return plant.rounded_down((limit - leftover).round(7))


def limits_of(plant: Plant) -> Limits:
    storage = room(plant, plant.storage, plant.leftover.sum(axis=0))
    surplus = np.minimum(room(plant, plant.max_stock, plant.leftover), storage)
    surplus[:, -1] = np.minimum(surplus[:, -1], 0.0)
    for t in reversed(range(plant.periods - 1)):
        surplus[:, t] = np.minimum(surplus[:, t], np.maximum(surplus[:, t + 1], 0.0) + plant.need[:, t + 1])
    supply = np.maximum(surplus, 0.0) + plant.need
    spare = plant.capacity[plant.machine] - plant.setup_time
    fits = np.divide(spare, plant.time, out=np.full_like(spare, np.inf), where=plant.time > 0)
    make = np.where(spare < 0, 0.0, np.minimum(plant.rounded_down(fits), supply[plant.product]))
    through = supply.copy()
    np.minimum.at(through, plant.product_of_stage, totals(make, plant.stage, len(plant.product_of_stage)))
    return Limits(storage, surplus, supply, np.minimum(make, through[plant.product]))
