"""A bound for plants whose LP is slow: time and stock are priced, and each product plans for itself.

The prices climb by the volume algorithm of Barahona and Anbil.
"""

import math
from collections.abc import Iterator

import numpy as np

from shopbound.core.arrays import Floats
from shopbound.core.run import Run
from shopbound.data.flow_shop import FlowShop, scoring
from shopbound.data.flow_shop.limits import limits_of
from shopbound.data.flow_shop.plant import Plant, totals
from shopbound.data.flow_shop.scoring import Quantities
from shopbound.models.flow_shop.wagner_whitin import Costs, cheapest_lots

_ROUNDS = 600  # a fixed count, so that the bound does not depend on the clock
_AIM = 0.01  # the optimum is unknown, so a step of 1 aims at this share above the best bound
_FIRST_STEP, _LONGEST_STEP = 0.1, 10.0  # short while the direction rests on few rounds
_GROWTH, _SHRINKAGE = 1.3, 0.7  # a gain shows that the step could be longer, and a stall that it overshoots
_PATIENCE = 5  # rounds that make a stall; the direction is a mean, and takes some rounds to turn
_MOST_WORK = 10**8  # of a round, which cannot be interrupted


class _RelaxedRows:
    """A row for each machine's time, each product's surplus, each product's lost sales, and the storage."""

    def __init__(self, plant: Plant) -> None:
        limits, self._plant = limits_of(plant), plant
        most = np.vstack([limits.load, limits.surplus, limits.short[plant.losing], limits.storage])
        self._is_there = np.isfinite(most)
        self.most = np.where(self._is_there, most, 0.0)
        self._setup_cost = np.where(limits.make > 0, plant.setup_cost, np.inf)
        self._price = np.where(plant.for_sale, plant.price, np.inf)
        self._shortage_cost = np.where(limits.short > 0, plant.shortage_cost, np.inf)
        lot = plant.net_demand.mean(axis=1, keepdims=True) + np.zeros(plant.periods) + 1e-9
        time = plant.time + plant.setup_time / lot[plant.product]
        swing = totals(time**2 * lot[plant.product], plant.machine, len(plant.machines))
        self.weight = 1 / np.vstack(
            [np.where(swing > 0, swing, 1.0), lot, lot[plant.losing], lot.sum(axis=0)]
        )
        """Evens out how strongly each row answers to its price."""

    def cheapest_plan(self, prices: Floats) -> tuple[float, Quantities]:
        """Once its limit is priced, a lost sale is one more way to buy."""
        plant, shortage = self._plant, self._shortage_cost.copy()
        time, stock, lost = np.split(prices[:-1], np.cumsum([len(plant.machines), len(plant.products)]))
        shortage[plant.losing] += lost
        costs = Costs(
            unit=plant.cost + time[plant.machine] * plant.time,
            setup=self._setup_cost + time[plant.machine] * plant.setup_time,
            price=np.minimum(self._price, shortage),
            holding=plant.holding + (stock + prices[-1]),
        )
        cost, lots = cheapest_lots(plant, costs)
        is_lost = shortage < self._price
        return cost, Quantities(lots.make, lots.buy * ~is_lost, lots.buy * is_lost)

    def excess(self, lots: Quantities) -> Floats:
        plant = self._plant
        stages = np.maximum(np.diff(plant.first_stage), 1)[:, None]
        supply = totals(lots.make, plant.product, len(plant.products)) / stages + lots.buy + lots.short
        surplus = (supply - plant.net_demand).cumsum(axis=1)
        used = np.vstack(
            [scoring.load(plant, lots.make), surplus, lots.short[plant.losing], surplus.sum(axis=0)]
        )
        return np.where(self._is_there, used - self.most, 0.0)


def priced_lots(plant: Plant, run: Run) -> Iterator[Quantities]:
    """Proves a bound in each round, and yields its lots. On average they come to keep the limits."""
    if (plant.time.size + plant.net_demand.size) * plant.periods > _MOST_WORK:
        return
    rows = _RelaxedRows(plant)
    prices = best_prices = direction = np.zeros_like(rows.most)
    best, step, idle = -math.inf, _FIRST_STEP, 0
    for done in range(_ROUNDS):
        cost, lots = rows.cheapest_plan(prices)
        if run.should_stop() or not 0 < cost < 1e100:
            return
        # The two terms may nearly cancel, so the allowance for rounding is a share of the larger.
        bound = cost * (1 - 1e-12) - float((prices * rows.most).sum()) + plant.forced_holding_cost
        run.prove(bound, "Lagrangian bound")
        yield lots
        excess = rows.excess(lots)
        direction = direction + (excess - direction) / math.sqrt(done + 1)
        idle = 0 if bound > best else idle + 1
        if bound > best:
            best, best_prices, step = bound, prices, min(_GROWTH * step, _LONGEST_STEP)
        elif idle % _PATIENCE == 0:
            step *= _SHRINKAGE
        uphill = np.where((best_prices > 0) | (direction > 0), direction, 0.0)
        if (slope := float((uphill**2 * rows.weight).sum())) < 1e-12:
            return
        prices = np.maximum(best_prices + step * _AIM * best / slope * rows.weight * uphill, 0.0)


def prove_by_prices(instance: FlowShop, run: Run) -> None:
    for _ in priced_lots(instance._plant, run):
        pass
