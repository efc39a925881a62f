"""Each product's cheapest plan where nothing is limited, by the recursion of Wagner and Whitin.

The cost of a lot is concave in its size. So each lot serves a run of whole periods, and is either
bought or made on one machine in each workshop.
"""

import math
from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import lean_kernel
from shopbound.data.flow_shop.plant import Plant
from shopbound.data.flow_shop.scoring import Quantities, no_quantities


class Costs(NamedTuple):
    """Costs by period. `setup` is infinite for an operation that cannot run, `price` if nothing is sold."""

    unit: Floats
    setup: Floats
    price: Floats
    holding: Floats


class _Routes(NamedTuple):
    first_stage: Ints
    first_operation: Ints
    net_demand: Floats


class _Table(NamedTuple):
    """For one product. The periods before `end` cost `least[end]`, with a last lot in `start[end]`."""

    least: Floats
    start: Ints
    floor: Floats
    """No unit costs less in this period, which rules most lots out at a glance."""


def cheapest_lots(plant: Plant, costs: Costs) -> tuple[float, Quantities]:
    """The cost is infinite if some need cannot be served at all."""
    routes = _Routes(plant.first_stage, plant.first_operation, plant.net_demand)
    lots = no_quantities(plant)
    size = plant.periods + 1
    table = _Table(np.zeros(size), np.zeros(size, dtype=np.int64), np.zeros(size))
    return _plan_products(routes, costs, table, lots), lots


@lean_kernel
def _cheapest_operation(routes: _Routes, costs: Costs, s: int, t: int, units: float) -> tuple[int, float]:
    best, least = -1, math.inf
    for k in range(routes.first_operation[s], routes.first_operation[s + 1]):
        cost = costs.setup[k, t] + costs.unit[k, t] * units
        if cost < least:
            best, least = k, cost
    return best, least


@lean_kernel
def _cost_to_make(routes: _Routes, costs: Costs, p: int, t: int, units: float) -> float:
    cost = 0.0 if routes.first_stage[p + 1] > routes.first_stage[p] else math.inf
    for s in range(routes.first_stage[p], routes.first_stage[p + 1]):
        cost += _cheapest_operation(routes, costs, s, t, units)[1]
    return cost


@lean_kernel
def _floor(routes: _Routes, costs: Costs, p: int, t: int) -> float:
    each = 0.0
    for s in range(routes.first_stage[p], routes.first_stage[p + 1]):
        least = math.inf
        for k in range(routes.first_operation[s], routes.first_operation[s + 1]):
            least = min(least, costs.unit[k, t])
        each += least
    return min(each, float(costs.price[p, t]))


@lean_kernel
def _fill(routes: _Routes, costs: Costs, table: _Table, p: int) -> None:
    least, start, floor = table
    for end in range(1, len(least)):
        floor[end - 1] = _floor(routes, costs, p, end - 1)
        least[end], start[end], units, held = math.inf, end - 1, 0.0, 0.0
        for t in range(end - 1, -1, -1):
            held += costs.holding[p, t] * units
            units += routes.net_demand[p, t]
            cost = least[t] + held
            if cost + floor[t] * units < least[end]:
                if units > 0:
                    cost += min(_cost_to_make(routes, costs, p, t, units), costs.price[p, t] * units)
                if cost < least[end]:
                    least[end], start[end] = cost, t


@lean_kernel
def _plan_products(routes: _Routes, costs: Costs, table: _Table, lots: Quantities) -> float:
    total = 0.0
    for p in range(len(routes.net_demand)):
        _fill(routes, costs, table, p)
        end = len(table.least) - 1
        total += table.least[end]
        while end > 0:
            _book(routes, costs, lots, p, table.start[end], end)
            end = table.start[end]
    return total


@lean_kernel
def _book(routes: _Routes, costs: Costs, lots: Quantities, p: int, t: int, end: int) -> None:
    units = 0.0
    for served in range(t, end):
        units += routes.net_demand[p, served]
    if units > 0 and _cost_to_make(routes, costs, p, t, units) < costs.price[p, t] * units:
        for s in range(routes.first_stage[p], routes.first_stage[p + 1]):
            lots.make[_cheapest_operation(routes, costs, s, t, units)[0], t] = units
    else:
        lots.buy[p, t] = units
