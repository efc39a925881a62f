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
        made = cut_to_fit(shop, draft, p, t, most)
        draft.buy[p, t] = min(draft.buy[p, t], most - made) if shop.price[p, t] < math.inf else 0.0
        draft.surplus[p, t] += made + draft.buy[p, t]
        draft.spare_storage[t] -= max(draft.surplus[p, t], 0.0) - carried
    return overflow + max(-float(draft.spare_storage[t]), 0.0)


@lean_kernel
def _cover(shop: Shop, draft: Draft, p: int, due: int, make_if_cheaper: bool) -> float:
    """Buys or makes what a product is short of, as late as it can. Returns what is still short."""
    short: float = -draft.surplus[p, due]
    draft.surplus[p, due], room = 0.0, short
    for t in range(due, -1, -1):
        if t < due:
            room = min(room, shop.most_surplus[p, t] - draft.surplus[p, t], draft.spare_storage[t])
        if room <= TINY:
            break
        for_sale = shop.price[p, t] < math.inf
        added = (
            make_more(shop, draft, p, t, room, shop.price[p, t]) if make_if_cheaper or not for_sale else 0.0
        )
        if for_sale:
            draft.buy[p, t] += room - added
            added = room
        for held in range(t, due):
            draft.surplus[p, held] += added
            draft.spare_storage[held] -= added
        short -= added
        room -= added
    return short


@lean_kernel
def repair(shop: Shop, draft: Draft, make_if_cheaper: bool) -> float:
    """Mends the draft's `make` and `buy`, and returns the units that are still short or in excess.

    A shortage is bought where it can be. If `make_if_cheaper`, it is made where that is cheaper.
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
            cost += shop.holding[p, t] * draft.surplus[p, t]
            if draft.buy[p, t] > 0:
                cost += shop.price[p, t] * draft.buy[p, t]
    return cost


def repaired(plant: Plant, wished: Quantities | None = None) -> Quantities | None:
    """A plan near these quantities, or None if the repair finds none. From nothing, it makes to order.

    Where the cheapest machines leave some demand unmet, it tries the quickest.
    """
    cheapest = shop_of(plant)
    for shop in (cheapest, costed_by_time(cheapest)):
        draft = empty_draft(shop)
        for target, units in zip((draft.make, draft.buy), wished or (), strict=False):
            target[:] = np.where(units > 1e-6, np.floor(units + 1e-6) if plant.whole_units else units, 0.0)
        if repair(shop, draft, True) <= MOST_VIOLATION:
            return Quantities(draft.make, draft.buy)
    return None
