"""The one plain scorer of a plan. Every figure that a user sees comes from here."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats
from shopbound.core.records import LARGEST_FIGURE
from shopbound.core.wording import show_number
from shopbound.data.flow_shop.parts import LostSale, Lot, Plan, Purchase
from shopbound.data.flow_shop.plant import NEGLIGIBLE, Plant, totals
from shopbound.data.flow_shop.projection import Slacks, least_moves
from shopbound.data.flow_shop.tolerances import allowance, allowance_on

FLOAT_NOISE = 1e-11  # as a share: what floating point leaves in sums of continuous quantities

_Row = Lot | Purchase | LostSale


class Quantities(NamedTuple):
    """A plan as arrays, a column a period."""

    make: Floats
    """A row an operation."""
    buy: Floats
    """A row a product."""
    short: Floats
    """The sales that are lost, a row a product."""


def no_quantities(plant: Plant) -> Quantities:
    return Quantities(*map(np.zeros_like, (plant.time, plant.demand, plant.demand)))


def quantities_of(plant: Plant, plan: Plan) -> Quantities:
    """Of a plan whose rows all name something in the plant. Repeated rows add up, and rounding errors go."""
    make, buy, short = no_quantities(plant)
    for lot in plan.make:
        if lot.quantity > NEGLIGIBLE:
            make[plant.operation_named[lot.machine, lot.product], lot.period - 1] += lot.quantity
    for units, rows in ((buy, plan.buy), (short, plan.short or ())):
        for row in rows:
            if row.quantity > (0.0 if plant.whole_units else NEGLIGIBLE):
                units[plant.product_named[row.product], row.period - 1] += row.quantity
    short = np.where(short <= plant.most_lost + NEGLIGIBLE, np.minimum(short, plant.most_lost), short)
    given = Quantities(make, buy, short)
    return rounded(plant, given) if plant.whole_units else projected(plant, given)


def rounded(plant: Plant, quantities: Quantities) -> Quantities:
    """For a plant in whole units."""
    make, buy, short = quantities
    return Quantities(make.round(), buy.round(), np.rint(short * plant.parts) / plant.parts)


def fits(plant: Plant, quantities: Quantities) -> bool:
    return _are_within(_slacks(plant, quantities), _noise(plant))


def nearly_fits(plant: Plant, quantities: Quantities) -> bool:
    """Whether no limit is passed by more than a rounding error."""
    return _are_within(_slacks(plant, quantities), _rounding_errors(plant))


def projected(plant: Plant, quantities: Quantities) -> Quantities:
    """The nearest quantities that fit, if rounding errors alone carry these past a limit."""
    slacks = _slacks(plant, quantities)
    if _are_within(slacks, _noise(plant)) or not _are_within(slacks, _rounding_errors(plant)):
        return quantities
    if (moves := least_moves(plant, *quantities, slacks)) is None:
        return quantities
    return Quantities(*(np.maximum(units + move, 0.0) for units, move in zip(quantities, moves, strict=True)))


def _slacks(plant: Plant, quantities: Quantities) -> Slacks:
    make, held = quantities.make, surplus(plant, quantities)
    return Slacks(
        balance=output(plant, make)[plant.product_of_stage] - stage_output(plant, make),
        load=plant.most_load - load(plant, make),
        lost=plant.most_lost - quantities.short,
        demand=held,
        stock=plant.most_surplus - held,
        storage=plant.most_storage - plant.on_grid(held.sum(axis=0)),
    )


def _are_within(slacks: Slacks, errors: Slacks) -> bool:
    return all((slack >= -error).all() for slack, error in zip(slacks, errors, strict=True))


def _noise(plant: Plant) -> Slacks:
    """Whole units have none: their sums are exact, and `most_load` allows for that of a load."""
    share = 0.0 if plant.whole_units else FLOAT_NOISE
    units = share * (1 + plant.net_demand.sum(axis=1, keepdims=True))
    time = share * np.nan_to_num(plant.capacity, posinf=0)
    return Slacks(units[plant.product_of_stage], time, units, units, units, units.sum(axis=0))


def _rounding_errors(plant: Plant) -> Slacks:
    """What a solver or a spreadsheet may leave in continuous quantities. A negligible lot or two may go."""
    if plant.whole_units:
        return _noise(plant)
    most, time = allowance(plant), allowance_on(plant, plant.capacity, plant.time_unit)
    short = allowance_on(plant, plant.net_demand.cumsum(axis=1)) + 2 * NEGLIGIBLE
    errors: tuple[Floats | float, ...] = (most, time, 0.0, short, most, most)
    return Slacks(*(noise + error for noise, error in zip(_noise(plant), errors, strict=True)))


def stage_output(plant: Plant, make: Floats) -> Floats:
    return totals(make, plant.stage, len(plant.product_of_stage))


def output(plant: Plant, make: Floats) -> Floats:
    """The units of each product that pass through all of its workshops."""
    least = np.full_like(plant.demand, np.inf)
    np.minimum.at(least, plant.product_of_stage, stage_output(plant, make))
    return np.where(np.isfinite(least), least, 0.0)


def surplus(plant: Plant, quantities: Quantities) -> Floats:
    """The stock above the forced stock. Negative where demand or safety stock is not met."""
    supply = output(plant, quantities.make) + quantities.buy + quantities.short
    return plant.on_grid((supply - plant.net_demand).cumsum(axis=1))


def stock(plant: Plant, quantities: Quantities) -> Floats:
    """At the end of each period."""
    held = surplus(plant, quantities)
    return plant.forced_stock + np.where(np.abs(held) > _noise(plant).stock, held, 0.0)


def operation_times(plant: Plant, make: Floats) -> Floats:
    return plant.time * make + plant.setup_time * (make > 0)


def load(plant: Plant, make: Floats) -> Floats:
    return totals(operation_times(plant, make), plant.machine, len(plant.machines))


def costs_by_kind(plant: Plant, quantities: Quantities) -> dict[str, Floats]:
    """Each kind's cost in each period."""
    lost = {"shortage": (plant.shortage_cost * quantities.short).sum(axis=0)} if plant.losing.size else {}
    return {
        "production": (plant.cost * quantities.make).sum(axis=0),
        "set-up": (plant.setup_cost * (quantities.make > 0)).sum(axis=0),
        "buying": (plant.price * quantities.buy).sum(axis=0),
        "holding": (plant.holding * np.maximum(stock(plant, quantities), 0.0)).sum(axis=0),
        **lost,
    }


def total_cost(plant: Plant, quantities: Quantities) -> float:
    return math.fsum(np.concatenate(list(costs_by_kind(plant, quantities).values())))


def violations(plant: Plant, plan: Plan) -> list[str]:
    rows: tuple[_Row, ...] = (*plan.make, *plan.buy, *(plan.short or ()))
    faults = [f"{_describe(row)}: {fault}" for row in rows if (fault := _row_fault(plant, row))]
    return faults or list(broken_limits(plant, quantities_of(plant, plan)))


def _describe(row: _Row) -> str:
    unmade = "bought" if isinstance(row, Purchase) else "lost"
    how = f"made on {row.machine!r}" if isinstance(row, Lot) else unmade
    return f"{row.quantity:.10g} of {row.product!r} {how} in period {row.period}"


def _row_fault(plant: Plant, row: _Row) -> str | None:
    if not 1 <= row.period <= plant.periods:
        return f"periods run from 1 to {plant.periods}"
    if row.product not in plant.product_named:
        return "there is no such product"
    if not -NEGLIGIBLE <= row.quantity <= LARGEST_FIGURE * plant.periods:
        return "a quantity cannot be negative" if row.quantity < 0 else "the quantity is too large"
    parts = plant.parts if isinstance(row, LostSale) else 1
    if plant.whole_units and abs(row.quantity - round(row.quantity * parts) / parts) > NEGLIGIBLE:
        return "quantities must be whole" if parts == 1 else f"lost sales must be multiples of {1 / parts:g}"
    cell, is_none = (plant.product_named[row.product], row.period - 1), row.quantity <= NEGLIGIBLE
    if isinstance(row, LostSale):
        is_allowed = is_none or plant.may_lose[cell]
        return None if is_allowed else "it has no shortage cost, so its demand must be met"
    if isinstance(row, Purchase):
        return None if is_none or plant.for_sale[cell] else "it has no outside cost, so it cannot be bought"
    if (row.machine, row.product) in plant.operation_named:
        return None
    if row.machine not in plant.machines:
        return "there is no such machine"
    return None if is_none else "the machine has no operation for this product"


def broken_limits(plant: Plant, quantities: Quantities) -> Iterator[str]:
    show, period = show_number, plant.period_names
    slacks, noise = _slacks(plant, quantities), _noise(plant)
    used, held = load(plant, quantities.make), stock(plant, quantities)
    through, finished = stage_output(plant, quantities.make), output(plant, quantities.make)
    for s, t in np.argwhere(slacks.balance < -noise.balance):
        p, machine = plant.product_of_stage[s], plant.machine[plant.first_operation[s]]
        workshop = plant.workshop_of_machine[machine]
        yield (
            f"in period {period[t]}, {plant.workshops[workshop]!r} makes {show(through[s, t])} of "
            f"{plant.products[p]!r}, but another of its workshops makes {show(finished[p, t])}"
        )
    for m, t in np.argwhere(slacks.load < -noise.load):
        yield (
            f"in period {period[t]}, {plant.machines[m]!r} has a load of {show(used[m, t])}, "
            f"{show(used[m, t] - plant.capacity[m, t])} over its capacity"
        )
    for p, t in np.argwhere(slacks.lost < -noise.lost):
        yield (
            f"in period {period[t]}, {show(quantities.short[p, t])} of {plant.products[p]!r} are lost, "
            f"but its demand is only {show(plant.demand[p, t])}"
        )
    for p, t in np.argwhere(slacks.demand < -noise.demand):
        if held[p, t] < 0:
            yield f"by period {period[t]}, {plant.products[p]!r} is {show(-held[p, t])} short of its demand"
        elif held[p, t] < plant.min_stock[p, t] or plant.net_demand[p, t]:  # else it is an earlier lack
            yield (
                f"after period {period[t]}, the stock of {plant.products[p]!r} is {show(held[p, t])}, "
                f"below its min_stock of {show(plant.min_stock[p, t])}"
            )
    for p, t in np.argwhere(slacks.stock < -noise.stock):
        yield (
            f"after period {period[t]}, the stock of {plant.products[p]!r} is {show(held[p, t])}, "
            f"above its max_stock of {show(plant.max_stock[p, t])}"
        )
    together = held.sum(axis=0)
    for t in np.flatnonzero(slacks.storage < -noise.storage):
        yield (
            f"after period {period[t]}, all stock comes to {show(together[t])}, "
            f"above the storage of {show(plant.storage[t])}"
        )
