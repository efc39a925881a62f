"""A plant and a draft plan as kernels take them, and the changes to a draft's lots.

Each change is to one product in one period, and keeps its workshops' amounts equal.
"""

import math
from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import lean_kernel
from shopbound.data.flow_shop.limits import limits_of
from shopbound.data.flow_shop.plant import Plant

TINY = 1e-9  # what floating point leaves of a quantity or a time that is used up


class Shop(NamedTuple):
    whole_units: bool
    order: Ints
    """Products that must be made come first, to have first call on the machines."""
    first_stage: Ints
    first_operation: Ints
    machine: Ints
    time: Floats
    cost: Floats
    setup_time: Floats
    setup_cost: Floats
    capacity: Floats
    net_demand: Floats
    holding: Floats
    price: Floats
    """Infinite where nothing is for sale."""
    shortage_cost: Floats
    most_lost: Floats
    most_surplus: Floats
    storage: Floats


class Draft(NamedTuple):
    """A plan being repaired, with what it leaves free."""

    make: Floats
    buy: Floats
    short: Floats
    surplus: Floats
    spare_time: Floats
    spare_storage: Floats


def shop_of(plant: Plant) -> Shop:
    limits = limits_of(plant)
    return Shop(
        whole_units=plant.whole_units,
        order=np.argsort((plant.for_sale | plant.may_lose).all(axis=1), kind="stable"),
        first_stage=plant.first_stage,
        first_operation=plant.first_operation,
        machine=plant.machine,
        time=plant.time,
        cost=plant.cost,
        setup_time=plant.setup_time,
        setup_cost=plant.setup_cost,
        capacity=plant.most_load,
        net_demand=plant.net_demand,
        holding=plant.holding,
        price=np.where(plant.for_sale, plant.price, np.inf),
        shortage_cost=plant.shortage_cost,
        most_lost=plant.most_lost,
        most_surplus=limits.surplus,
        storage=limits.storage,
    )


def costed_by_time(shop: Shop) -> Shop:
    """The shop as if only time mattered: it makes only what it must, and spares the scarcest machines."""
    share = 1 / np.maximum(shop.capacity[shop.machine], 1e-200)
    price = np.where(np.isfinite(shop.price), 0.0, np.inf)
    return shop._replace(
        cost=shop.time * share,
        setup_cost=shop.setup_time * share,
        price=price,
        shortage_cost=0 * shop.shortage_cost,
    )


def empty_draft(shop: Shop) -> Draft:
    return Draft(*map(np.zeros_like, (shop.time, *[shop.net_demand] * 3, shop.capacity, shop.storage)))


@lean_kernel
def fitting(shop: Shop, spare_time: float, k: int, t: int) -> float:
    """The units of operation k that fit into some time."""
    if spare_time < -TINY:
        return 0.0
    if shop.time[k, t] == 0:
        return math.inf
    units: float = max(spare_time, 0.0) / shop.time[k, t]
    return float(np.floor(units)) if shop.whole_units else units


@lean_kernel
def room_for(shop: Shop, draft: Draft, k: int, t: int) -> float:
    """The units that can be added to a lot, or that a new lot can hold."""
    setup_time = 0.0 if draft.make[k, t] > 0 else shop.setup_time[k, t]
    return fitting(shop, draft.spare_time[shop.machine[k], t] - setup_time, k, t)


@lean_kernel
def cut_to_fit(shop: Shop, draft: Draft, p: int, t: int, most: float) -> float:
    """Cuts a product's lots to the spare time, then to its smallest workshop. Books and returns them."""
    make = draft.make
    units = most if shop.first_stage[p + 1] > shop.first_stage[p] else 0.0
    for s in range(shop.first_stage[p], shop.first_stage[p + 1]):
        through = 0.0
        for k in range(shop.first_operation[s], shop.first_operation[s + 1]):
            spare_time = draft.spare_time[shop.machine[k], t] - shop.setup_time[k, t]
            make[k, t] = min(make[k, t], fitting(shop, spare_time, k, t))
            through += make[k, t]
        units = min(units, through)
    for s in range(shop.first_stage[p], shop.first_stage[p + 1]):
        left = units
        for k in range(shop.first_operation[s], shop.first_operation[s + 1]):
            make[k, t] = min(make[k, t], left) if left > TINY else 0.0
            left -= make[k, t]
            if make[k, t] > 0:
                draft.spare_time[shop.machine[k], t] -= shop.time[k, t] * make[k, t] + shop.setup_time[k, t]
    return units


@lean_kernel
def _cheapest(shop: Shop, draft: Draft, s: int, t: int, units: float) -> tuple[int, float]:
    """The operation of a stage that adds units at the least cost each, and that cost; -1 if all are full."""
    best, least = -1, math.inf
    for k in range(shop.first_operation[s], shop.first_operation[s + 1]):
        added = min(units, room_for(shop, draft, k, t))
        if added > TINY:
            each = shop.cost[k, t] + (0.0 if draft.make[k, t] > 0 else shop.setup_cost[k, t] / added)
            if each < least:
                best, least = k, each
    return best, least


@lean_kernel
def make_more(shop: Shop, draft: Draft, p: int, t: int, units: float, dearest: float) -> float:
    """Adds up to `units` in spare time, unless they would cost more than `dearest` each. Returns how many."""
    if shop.first_stage[p + 1] == shop.first_stage[p]:
        return 0.0
    for s in range(shop.first_stage[p], shop.first_stage[p + 1]):
        room = 0.0
        for k in range(shop.first_operation[s], shop.first_operation[s + 1]):
            room += room_for(shop, draft, k, t)
        units = min(units, room)
    each = 0.0
    for s in range(shop.first_stage[p], shop.first_stage[p + 1]):
        each += _cheapest(shop, draft, s, t, units)[1]
    if units <= TINY or each > dearest:
        return 0.0
    for s in range(shop.first_stage[p], shop.first_stage[p + 1]):
        left = units
        for _ in range(shop.first_operation[s], shop.first_operation[s + 1]):
            k = _cheapest(shop, draft, s, t, left)[0]
            if k >= 0:
                added = min(left, room_for(shop, draft, k, t))
                setup_time = 0.0 if draft.make[k, t] > 0 else shop.setup_time[k, t]
                draft.spare_time[shop.machine[k], t] -= shop.time[k, t] * added + setup_time
                draft.make[k, t] += added
                left -= added
    return units
