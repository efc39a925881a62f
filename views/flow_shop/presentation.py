"""A plan as people see it."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from shopbound.core.arrays import Floats
from shopbound.core.records import plain_number
from shopbound.core.wording import Cell
from shopbound.data.flow_shop import scoring
from shopbound.data.flow_shop.instance import FlowShop
from shopbound.data.flow_shop.parts import Plan
from shopbound.data.flow_shop.plant import Plant
from shopbound.data.flow_shop.scoring import Quantities
from shopbound.views.flow_shop.plot import draw_plan
from shopbound.views.presentation import Presentation, Sheet

Bottlenecks = tuple[Sequence[tuple[float, int, int]], bool]
"""The saving, machine and period of each, and whether all were worked out."""

_CAVEAT = (
    "priced by an LP that keeps this plan's set-ups and allows fractions. "
    "A minute stands for the unit that the capacities are in."
)


def present(instance: FlowShop, solution: Plan, bottlenecks: Bottlenecks) -> Presentation:
    plant = instance._plant
    quantities = scoring.quantities_of(plant, solution)
    costs = scoring.costs_by_kind(plant, quantities)
    made = _production(plant, quantities)
    bought = _by_product(plant, "Purchases", quantities.buy, plant.price)
    lost = _by_product(plant, "Lost sales", quantities.short, plant.shortage_cost)
    by_period = (sheet(plant, quantities) for sheet in (_stock, _load, _costs))
    sheets = [made, bought, lost, *by_period, _bottlenecks(plant, bottlenecks)]
    facts = [(f"{kind.capitalize()} cost", figure(cost.sum())) for kind, cost in costs.items()]
    if np.isfinite(plant.capacity).any():
        facts.append(("Bottlenecks", _count_of(bottlenecks)))
    return Presentation(
        title="Production plan",
        facts=facts,
        sheets=[sheet for sheet in sheets if sheet.rows],
        record=_record(plant, made, bought, lost),
        draw=partial(draw_plan, plant, quantities),
    )


def figure(value: float) -> Cell:
    """Without the noise of floating point, and blank for a limit that is absent."""
    return plain_number(round(float(value), 9) + 0.0) if math.isfinite(value) else None


def period_cell(plant: Plant, t: int) -> Cell:
    return t + 1 if plant.period_names[t] == str(t + 1) else plant.period_names[t]


def _bottlenecks(plant: Plant, bottlenecks: Bottlenecks) -> Sheet:
    rows = [
        [plant.machines[m], period_cell(plant, t), figure(float(f"{saving:.4g}"))]
        for saving, m, t in bottlenecks[0]
    ]
    return Sheet("Bottlenecks", ["machine", "period", "one more minute saves (LP figure)"], rows)


def _count_of(bottlenecks: Bottlenecks) -> str:
    found, complete = bottlenecks
    if not found:
        return "none (an LP figure)" if complete else "not worked out, as the LP takes over a second"
    listed = f"{len(found):,}" if complete else f"the {len(found):,} that were worked out within a second"
    return f"{listed}, {_CAVEAT}"


def _production(plant: Plant, quantities: Quantities) -> Sheet:
    make = quantities.make
    times, costs = scoring.operation_times(plant, make), plant.cost * make + plant.setup_cost
    by_machine = np.argsort(plant.machine, kind="stable")
    rows = [
        [
            period_cell(plant, t),
            plant.workshops[plant.workshop_of_machine[plant.machine[k]]],
            plant.machines[plant.machine[k]],
            plant.products[plant.product[k]],
            *map(figure, (make[k, t], times[k, t], costs[k, t])),
        ]
        for t in range(plant.periods)
        for k in by_machine[make[by_machine, t] > 0]
    ]
    return Sheet("Production", ["period", "workshop", "machine", "product", "quantity", "time", "cost"], rows)


def _by_product(plant: Plant, title: str, units: Floats, cost: Floats) -> Sheet:
    rows = [
        [period_cell(plant, t), plant.products[p], figure(units[p, t]), figure(cost[p, t] * units[p, t])]
        for t, p in np.argwhere(units.T > 0).tolist()
    ]
    return Sheet(title, ["period", "product", "quantity", "cost"], rows)


def _record(plant: Plant, made: Sheet, bought: Sheet, lost: Sheet) -> Sheet:
    rows: list[list[Cell]] = [[period, "make", *rest] for period, *rest in made.rows]
    for action, sheet in (("buy", bought), ("short", lost)):
        rows += [[t, action, None, None, name, units, None, cost] for t, name, units, cost in sheet.rows]
    position = {period_cell(plant, t): t for t in range(plant.periods)}
    return Sheet("Plan", ["period", "action", *made.columns[1:]], sorted(rows, key=lambda r: position[r[0]]))


def _stock(plant: Plant, quantities: Quantities) -> Sheet:
    columns = {
        "demand": plant.demand,
        "made": scoring.output(plant, quantities.make),
        "bought": quantities.buy,
        **({"lost": quantities.short} if plant.losing.size else {}),
        "closing stock": np.maximum(scoring.stock(plant, quantities), 0.0),
        **({"min stock": plant.min_stock} if plant.min_stock.any() else {}),
    }
    rows = [
        [name, period_cell(plant, t), *(figure(it[p, t]) for it in columns.values())]
        for p, name in enumerate(plant.products)
        for t in range(plant.periods)
    ]
    return Sheet("Stock", ["product", "period", *columns], rows)


def _load(plant: Plant, quantities: Quantities) -> Sheet:
    used, capacity = scoring.load(plant, quantities.make), plant.capacity
    share = (100 * used / np.where(np.isfinite(capacity) & (capacity > 0), capacity, np.nan)).round(1)
    rows = [
        [name, period_cell(plant, t), *(figure(it[m, t]) for it in (used, capacity, share))]
        for m, name in enumerate(plant.machines)
        for t in range(plant.periods)
    ]
    return Sheet("Load", ["machine", "period", "load", "capacity", "% used"], rows)


def _costs(plant: Plant, quantities: Quantities) -> Sheet:
    kinds = scoring.costs_by_kind(plant, quantities)
    by_period = np.array(list(kinds.values())).T
    rows = [[period_cell(plant, t), *map(figure, (*own, own.sum()))] for t, own in enumerate(by_period)]
    return Sheet("Cost", ["period", *kinds, "total"], rows)
