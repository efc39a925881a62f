"""A plant and a plan in the form that kernels take."""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.data.flow_shop.limits import limits_of
from shopbound.data.flow_shop.plant import Plant


class Shop(NamedTuple):
    whole_units: bool
    order: Ints
    """Products that cannot be bought come first, to have first call on the machines."""
    first_stage: Ints
    first_operation: Ints
    machine: Ints
    time: Floats
    cost: Floats
    setup_time: Floats
    setup_cost: Floats
    capacity: Floats
    need: Floats
    holding: Floats
    price: Floats
    """Infinite where nothing is for sale."""
    most_surplus: Floats
    storage: Floats


class Draft(NamedTuple):
    """A plan being repaired, with what it leaves free."""

    make: Floats
    buy: Floats
    surplus: Floats
    spare_time: Floats
    spare_storage: Floats


def shop_of(plant: Plant) -> Shop:
    limits = limits_of(plant)
    return Shop(
        whole_units=plant.whole_units,
        order=np.argsort(plant.for_sale.all(axis=1), kind="stable"),
        first_stage=plant.first_stage,
        first_operation=plant.first_operation,
        machine=plant.machine,
        time=plant.time,
        cost=plant.cost,
        setup_time=plant.setup_time,
        setup_cost=plant.setup_cost,
        capacity=plant.most_load,
        need=plant.need,
        holding=plant.holding,
        price=np.where(plant.for_sale, plant.price, np.inf),
        most_surplus=limits.surplus,
        storage=limits.storage,
    )


def frugal(shop: Shop) -> Shop:
    """The shop as if only machine time mattered: it buys what it can, and spares the scarcest machines."""
    share = 1 / np.maximum(shop.capacity[shop.machine], 1e-200)
    price = np.where(np.isfinite(shop.price), 0.0, np.inf)
    return shop._replace(cost=shop.time * share, setup_cost=shop.setup_time * share, price=price)


def empty_draft(shop: Shop) -> Draft:
    return Draft(*map(np.zeros_like, (shop.time, shop.need, shop.need, shop.capacity, shop.storage)))
