"""Turns any quantities into a plan that keeps the rules, a period at a time."""

import math

import numpy as np

from shopbound.core.kernels import lean_kernel
from shopbound.data.flow_shop.plant import Plant
from shopbound.data.flow_shop.scoring import Quantities
from shopbound.metaheuristics.flow_shop.lots import (
    TINY,
    Draft,
    Shop,
    costed_by_time,
    cut_to_fit,
    empty_draft,
    make_more,
    shop_of,
)

MOST_VIOLATION = 1e-7
"""The violation, in units, that a repair may leave: rounding errors, which the scorer takes out."""
_SOLVER_ERROR = 1e-6  # what a solver lets a whole number be off by


@lean_kernel
def _whole(shop: Shop, units: float) -> float:
    """As much of some units as can be made or bought."""
    return float(np.floor(units + MOST_VIOLATION)) if shop.whole_units else units


@lean_kernel
def _cut_period(shop: Shop, draft: Draft, t: int) -> float:
    """Cuts a period's quantities to the machines and stores. Returns the stock that still has no room."""
    overflow = 0.0
    for m in range(len(shop.capacity)):
        draft.spare_time[m, t] = shop.capacity[m, t]
    draft.spare_storage[t] = shop.storage[t]
    for p in shop.order:
        draft.surplus[p, t] = (draft.surplus[p, t - 1] if t else 0.0) - shop.net_demand[p, t]
        draft.spare_storage[t] -= max(draft.surplus[p, t], 0.0)
        overflow += max(max(draft.surplus[p, t], 0.0) - shop.most_surplus[p, t], 0.0)
    for p in shop.order:
        carried = max(draft.surplus[p, t], 0.0)
        room = max(min(shop.most_surplus[p, t] - carried, draft.spare_storage[t]), 0.0)
        most = carried + room - draft.surplus[p, t]
        made = cut_to_fit(shop, draft, p, t, _whole(shop, most))
        bought = min(draft.buy[p, t], _whole(shop, most - made)) if shop.price[p, t] < math.inf else 0.0
        lost = max(min(draft.short[p, t], shop.most_lost[p, t], most - made - bought), 0.0)
        draft.buy[p, t], draft.short[p, t] = bought, lost
        draft.surplus[p, t] += made + bought + lost
        draft.spare_storage[t] -= max(draft.surplus[p, t], 0.0) - carried
    return overflow + max(-float(draft.spare_storage[t]), 0.0)


@lean_kernel
def _supply(shop: Shop, draft: Draft, p: int, t: int, units: float, make_if_cheaper: bool) -> float:
    """Makes, loses or buys up to `units` in one period. Returns how many."""
    left, price = units, shop.price[p, t]
    may_make = make_if_cheaper or price == math.inf
    losable = _whole(shop, shop.most_lost[p, t] - draft.short[p, t])
    if losable > TINY and shop.shortage_cost[p, t] <= price:
        if may_make:
            left -= make_more(shop, draft, p, t, left, shop.shortage_cost[p, t])
        draft.short[p, t] += min(left, losable)
        left -= min(left, losable)
    if may_make:
        left -= make_more(shop, draft, p, t, left, price)
    if price == math.inf:
        return units - left
    draft.buy[p, t] += left
    return units


@lean_kernel
def _cover(shop: Shop, draft: Draft, p: int, due: int, make_if_cheaper: bool) -> float:
    """Supplies what a product lacks, as late as it can. Returns what is still lacking, or has no room."""
    lack = _whole(shop, -draft.surplus[p, due])
    fraction, overflow = -draft.surplus[p, due] - lack, 0.0
    draft.surplus[p, due] = 0.0
    if fraction > MOST_VIOLATION:  # part of a whole unit: its sale is lost, or else the rest is stored
        if draft.short[p, due] + fraction <= shop.most_lost[p, due] + MOST_VIOLATION:
            draft.short[p, due] += fraction
        else:
            lack, draft.surplus[p, due] = lack + 1, 1 - fraction
            draft.spare_storage[due] -= 1 - fraction
            overflow = max(1 - fraction - shop.most_surplus[p, due], -draft.spare_storage[due], 0.0)
    room = lack
    for t in range(due, -1, -1):
        if t < due:
            room = min(room, shop.most_surplus[p, t] - draft.surplus[p, t], draft.spare_storage[t])
        if _whole(shop, room) <= TINY:
            break
        added = _supply(shop, draft, p, t, _whole(shop, room), make_if_cheaper)
        for held in range(t, due):
            draft.surplus[p, held] += added
            draft.spare_storage[held] -= added
        lack -= added
        room -= added
    return lack + overflow


@lean_kernel
def repair(shop: Shop, draft: Draft, make_if_cheaper: bool) -> float:
    """Mends the draft's quantities, and returns the units that are still lacking or in excess.

    What is lacking is bought or lost where it can be. If `make_if_cheaper`, it is made where that is cheaper.
    """
    violation = 0.0
    for t in range(len(shop.storage)):
        violation += _cut_period(shop, draft, t)
        for p in shop.order:
            if draft.surplus[p, t] < 0:
                violation += _cover(shop, draft, p, t, make_if_cheaper)
    return violation


@lean_kernel
def draft_cost(shop: Shop, draft: Draft) -> float:
    """Of a repaired draft, without the holding cost that every plan pays."""
    cost = 0.0
    for t in range(len(shop.storage)):
        for k in range(len(shop.machine)):
            if draft.make[k, t] > 0:
                cost += shop.cost[k, t] * draft.make[k, t] + shop.setup_cost[k, t]
        for p in range(len(shop.net_demand)):
            cost += shop.holding[p, t] * draft.surplus[p, t] + shop.shortage_cost[p, t] * draft.short[p, t]
            if draft.buy[p, t] > 0:
                cost += shop.price[p, t] * draft.buy[p, t]
    return cost


def repaired(plant: Plant, wished: Quantities | None = None) -> Quantities | None:
    """A plan near these quantities, or None if the repair finds none. From nothing, it goes lot for lot.

    Where the cheapest machines leave some demand unmet, it tries the quickest.
    """
    cheapest = shop_of(plant)
    for shop in (cheapest, costed_by_time(cheapest)):
        draft = empty_draft(shop)
        for target, units, parts in zip(draft, wished or (), (1, 1, plant.parts), strict=False):
            down = np.floor((units + _SOLVER_ERROR) * parts) / parts if plant.whole_units else units
            target[:] = np.where(units > _SOLVER_ERROR, down, 0.0)
        if repair(shop, draft, True) <= MOST_VIOLATION:
            return Quantities(draft.make, draft.buy, draft.short)
    return None
