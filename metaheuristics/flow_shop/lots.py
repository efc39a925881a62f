"""Changes to what one product makes in one period, which keep its workshops' amounts equal."""

import math

import numpy as np

from shopbound.core.kernels import lean_kernel
from shopbound.metaheuristics.flow_shop.shop import Draft, Shop

TINY = 1e-9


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
