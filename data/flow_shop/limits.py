"""How much can be made, bought or held, and how much of that is ever worth it."""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats
from shopbound.core.steps import common_step
from shopbound.data.flow_shop.plant import Plant, totals

_UPWARDS = 1 + 4e-15  # a few rounding errors, so that none of them costs a whole unit
_LARGE_LOAD = 1e6  # from about here, a float's error in a load nears a solver's tolerance


class Limits(NamedTuple):
    """A product's surplus is its stock above the forced stock."""

    load: Floats
    """For each machine."""
    storage: Floats
    """For all surpluses together. Negative where the forced stock alone is too much."""
    surplus: Floats
    """For each product. Negative where its forced stock alone is too much."""
    supply: Floats
    """For what is made, bought and lost of each product in a period."""
    make: Floats
    """For each operation."""
    buy: Floats
    short: Floats


def limits_of(plant: Plant, closing: Floats | float = 0.0) -> Limits:
    """Every plan that ends with a surplus of at most `closing` keeps them, and so does some cheapest plan."""
    surplus = np.minimum(plant.most_surplus, plant.most_storage)
    surplus[:, -1] = np.minimum(surplus[:, -1], np.maximum(closing, useful_closing_surplus(plant)))
    for t in reversed(range(plant.periods - 1)):
        surplus[:, t] = np.minimum(
            surplus[:, t], np.maximum(surplus[:, t + 1], 0.0) + plant.net_demand[:, t + 1]
        )
    surplus, supply = plant.on_grid(surplus), plant.on_grid(np.maximum(surplus, 0.0) + plant.net_demand)
    whole = np.floor(supply) if plant.whole_units else supply
    most = plant.most_load[plant.machine]
    spare = most * _UPWARDS - plant.setup_time
    units = spare if plant.whole_units else np.maximum(most - plant.setup_time, 0.0)
    fits = np.divide(units, plant.time, out=np.full_like(spare, np.inf), where=plant.time > 0)
    fits = np.floor(fits) if plant.whole_units else fits
    make = np.where(spare < 0, 0.0, np.minimum(fits, whole[plant.product]))
    make = np.minimum(make, _through(plant, make)[plant.product])
    buy, short = np.where(plant.for_sale, whole, 0.0), np.minimum(plant.most_lost, supply)
    return Limits(_loads(plant), plant.most_storage, surplus, supply, make, buy, short)


def useful_closing_surplus(plant: Plant) -> Floats:
    """None, but that it may be cheaper to make a whole unit than to lose the sale of a part of one."""
    return plant.on_grid(1 - 1 / plant.parts_by_product[:, 0])


def most_closing_surplus(plant: Plant) -> Floats:
    """For each product, by the plant's own limits. Infinite where it has none."""
    limits = limits_of(plant, np.inf)
    gain = np.where(plant.for_sale, np.inf, _through(plant, limits.make)) + limits.short - plant.net_demand
    most = np.zeros(len(gain))
    for t in range(plant.periods):
        most = np.maximum(np.minimum(most + gain[:, t], limits.surplus[:, t]), 0.0)
    return plant.on_grid(most)


def _through(plant: Plant, make: Floats) -> Floats:
    """What each product's smallest workshop lets through."""
    through = np.where(plant.has_route[:, None], np.inf, np.zeros_like(plant.net_demand))
    np.minimum.at(through, plant.product_of_stage, totals(make, plant.stage, len(plant.product_of_stage)))
    return through


def _loads(plant: Plant) -> Floats:
    """Whole units load a machine in steps. The last step that fits leaves a solver's tolerance no say."""
    step = common_step(np.append(plant.time, plant.setup_time)) if plant.whole_units else None
    if step is None:
        return plant.most_load
    last = (
        np.floor(plant.most_load / float(step) * _UPWARDS) * float(step.numerator) / float(step.denominator)
    )
    return np.minimum(plant.most_load, np.where(last > _LARGE_LOAD, last * _UPWARDS, last))
