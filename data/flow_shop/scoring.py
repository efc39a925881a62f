"""The one plain scorer of a plan. Every figure that a user sees comes from here."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shopbound.data.arrays import Floats
from shopbound.data.flow_shop.parts import Lot, Plan, Purchase
from shopbound.data.flow_shop.plant import DUST, Plant, totals
from shopbound.data.presentation import show_number
from shopbound.data.records import LARGEST_FIGURE


class Quantities(NamedTuple):
    """A plan as arrays, a column a period."""

    make: Floats
    """A row an operation."""
    buy: Floats
    """A row a product."""


def tolerance(plant: Plant) -> float:
    """How far a solver's rounding errors may carry a load or a stock past its limit."""
    return 1e-6 if plant.whole_units else 1e-4


def _slack_on(limit: Floats, most: float, unit: float = 1.0) -> Floats:
    """Less on a small limit, or a plan could use it to cost less than the optimum."""
    return np.clip(5e-7 * limit, 1e-6 * unit, most * unit) + 1e-14 * limit


def quantities_of(plant: Plant, plan: Plan) -> Quantities:
    """Of a plan whose rows all name something in the plant. Repeated rows add up."""
    make, buy = np.zeros_like(plant.time), np.zeros_like(plant.demand)
    for lot in plan.make:
        if lot.quantity > DUST:
            make[plant.operation_named[lot.machine, lot.product], lot.period - 1] += lot.quantity
    for purchase in plan.buy:
        if purchase.quantity > DUST:
            buy[plant.product_named[purchase.product], purchase.period - 1] += purchase.quantity
    return Quantities(make.round(), buy.round()) if plant.whole_units else Quantities(make, buy)


def cleaned(plant: Plant, quantities: Quantities) -> Quantities:
    """Without a solver's rounding errors."""
    decimals = 0 if plant.whole_units else 9
    return Quantities(*(np.where(units > DUST, units.round(decimals), 0.0) for units in quantities))


def plan_of(plant: Plant, quantities: Quantities) -> Plan:
    make, buy = cleaned(plant, quantities)
    by_machine = np.argsort(plant.machine, kind="stable")
    names = list(plant.operation_named)
    lots = [
        {"period": t + 1, "machine": names[k][0], "product": names[k][1], "quantity": make[k, t]}
        for t in range(plant.periods)
        for k in by_machine[make[by_machine, t] > DUST].tolist()
    ]
    purchases = [
        {"period": t + 1, "product": plant.products[p], "quantity": buy[p, t]}
        for t, p in np.argwhere(buy.T > DUST).tolist()
    ]
    return Plan.from_dict({"make": lots, "buy": purchases})


def stage_output(plant: Plant, make: Floats) -> Floats:
    return totals(make, plant.stage, len(plant.product_of_stage))


def output(plant: Plant, make: Floats) -> Floats:
    """The units of each product that pass through all of its workshops."""
    least = np.full_like(plant.demand, np.inf)
    np.minimum.at(least, plant.product_of_stage, stage_output(plant, make))
    return np.where(np.isfinite(least), least, 0.0)


def stock(plant: Plant, quantities: Quantities) -> Floats:
    """At the end of each period."""
    change = output(plant, quantities.make) + quantities.buy - plant.demand
    held: Floats = plant.initial_stock[:, None] + change.cumsum(axis=1)
    return held.round(9)


def operation_times(plant: Plant, make: Floats) -> Floats:
    return plant.time * make + plant.setup_time * (make > 0)


def load(plant: Plant, make: Floats) -> Floats:
    return totals(operation_times(plant, make), plant.machine, len(plant.machines))


def costs_by_kind(plant: Plant, quantities: Quantities) -> dict[str, Floats]:
    """Each kind's cost in each period."""
    return {
        "production": (plant.cost * quantities.make).sum(axis=0),
        "set-up": (plant.setup_cost * (quantities.make > 0)).sum(axis=0),
        "buying": (plant.price * quantities.buy).sum(axis=0),
        "holding": (plant.holding * np.maximum(stock(plant, quantities), 0.0)).sum(axis=0),
    }


def total_cost(plant: Plant, quantities: Quantities) -> float:
    return math.fsum(np.concatenate(list(costs_by_kind(plant, quantities).values())))


def violations(plant: Plant, plan: Plan) -> list[str]:
    rows: tuple[Lot | Purchase, ...] = (*plan.make, *plan.buy)
    faults = [f"{_describe(row)}: {fault}" for row in rows if (fault := _row_fault(plant, row))]
    return faults or list(broken_limits(plant, quantities_of(plant, plan)))


def _describe(row: Lot | Purchase) -> str:
    how = f"made on {row.machine!r}" if isinstance(row, Lot) else "bought"
    return f"{row.quantity:.10g} of {row.product!r} {how} in period {row.period}"


def _row_fault(plant: Plant, row: Lot | Purchase) -> str | None:
    if not 1 <= row.period <= plant.periods:
        return f"periods run from 1 to {plant.periods}"
    if row.product not in plant.product_named:
        return "there is no such product"
    if not -DUST <= row.quantity <= LARGEST_FIGURE * plant.periods:
        return "a quantity cannot be negative" if row.quantity < 0 else "the quantity is too large"
    if plant.whole_units and abs(row.quantity - round(row.quantity)) > DUST:
        return "quantities must be whole"
    if isinstance(row, Purchase):
        allowed = row.quantity <= DUST or plant.for_sale[plant.product_named[row.product], row.period - 1]
        return None if allowed else "it has no outside cost, so it cannot be bought"
    if (row.machine, row.product) in plant.operation_named:
        return None
    if row.machine not in plant.machines:
        return "there is no such machine"
    return None if row.quantity <= DUST else "the machine has no operation for this product"


def broken_limits(plant: Plant, quantities: Quantities) -> Iterator[str]:
    slack, show, period = tolerance(plant), show_number, plant.period_names
    used, held = load(plant, quantities.make), stock(plant, quantities)
    through, finished = stage_output(plant, quantities.make), output(plant, quantities.make)
    for s, t in np.argwhere(through > finished[plant.product_of_stage] + slack):
        p, workshop = (
            plant.product_of_stage[s],
            plant.workshop_of_machine[plant.machine[plant.first_operation[s]]],
        )
        yield (
            f"in period {period[t]}, {plant.workshops[workshop]!r} makes {show(through[s, t])} of "
            f"{plant.products[p]!r}, but another of its workshops makes {show(finished[p, t])}"
        )
    for m, t in np.argwhere(used > plant.capacity + _slack_on(plant.capacity, slack, plant.time_unit)):
        yield (
            f"in period {period[t]}, {plant.machines[m]!r} has a load of {show(used[m, t])}, "
            f"{show(used[m, t] - plant.capacity[m, t])} over its capacity"
        )
    needed = plant.need.cumsum(axis=1)
    for p, t in np.argwhere((finished + quantities.buy).cumsum(axis=1) < needed - _slack_on(needed, slack)):
        yield f"by period {period[t]}, {plant.products[p]!r} is {show(-held[p, t])} short of its demand"
    for p, t in np.argwhere(held > plant.max_stock + slack):
        yield (
            f"after period {period[t]}, the stock of {plant.products[p]!r} is {show(held[p, t])}, "
            f"above its max_stock of {show(plant.max_stock[p, t])}"
        )
    together = held.sum(axis=0)
    for t in np.flatnonzero(together > plant.storage + slack):
        yield (
            f"after period {period[t]}, all stock comes to {show(together[t])}, "
            f"above the storage of {show(plant.storage[t])}"
        )
