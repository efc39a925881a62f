"""A bound for any size: prices stand in for the rows that tie a product's modules together.

Product p has a price u[c, p] on "component c is covered once", and w[p] >= 0 on "two modules or more,
unless stocked whole". Then sum(u) + 2 sum(w), less the gains of the best `stock_size` modules, is a
lower bound at any prices. They are improved by the volume algorithm of Barahona and Anbil.
"""

import math

import numpy as np

from shopbound.core.arrays import Floats
from shopbound.core.run import Run
from shopbound.core.steps import ROUNDING
from shopbound.data.modules import Modules
from shopbound.data.modules.candidates import bundles
from shopbound.data.modules.smallest import too_small
from shopbound.models.modules.counting import prove_by_counting
from shopbound.models.modules.pricing import Prices, best_modules, count_use

_MOST_ROUNDS = 10_000  # where demands differ vastly the bound creeps up for ever, and keeps the MIP waiting
_PRICING_WORK = 30_000_000  # of one search for modules: about a tenth of a second
_WORK_A_PRICE, _WORK_A_ROUND = 5, 20_000  # what NumPy adds to a round, in the same units
_FLOOR_SHARE = 0.8  # of the last round's least gain: prices move little, so pricing may prune from there
_FIRST_WHOLE_PRICE = 0.75  # of a product's share; with the components' prices it starts near two modules
_FIRST_BLEND, _LAST_BLEND = 0.1, 0.01  # the newest slope's part in the direction; less as it settles
# The step grows after a round that raises the bound. It shrinks slowly, as most rounds do not.
_FIRST_STEP, _GROW, _SHRINK, _SMALLEST_STEP = 0.05, 1.1, 0.993, 1e-4
_FIRST_RARITY_TOTAL, _RARITY_GROWTH = 3.0, 1.5  # a coarse scan of the bounds that the usual start misses


class VolumeAlgorithm:
    """Keeps its prices between calls, so that other work can take turns with it."""

    def __init__(self, instance: Modules) -> None:
        self._instance = instance
        # Joining bundles keeps the optimum of best assembly, which is a bound for greedy assembly too.
        products = np.array(list(instance._demand), np.int64)
        has = products & np.array(bundles(instance), np.int64)[:, None] != 0
        self._has = has = has[np.argsort(has.sum(1), kind="stable")]  # rare ones first: branches end sooner
        self._products = (has * (1 << np.arange(len(has)))[:, None]).sum(0)
        self._share = np.array(list(instance._demand.values())) / instance._total_demand
        self._places = min(instance.stock_size, len(products))
        self._u, self._w = has * self._share / has.sum(0) / 2, self._share * _FIRST_WHOLE_PRICE
        self._towards_u, self._towards_w = np.zeros_like(self._u), np.zeros_like(self._w)
        self._step, self._floor, self._best, self._work = _FIRST_STEP, 0.0, -math.inf, 0.0
        self._blend, self._rounds = _FIRST_BLEND, 0

    def work(self, run: Run, work_budget: float = math.inf) -> None:
        last = self._work + work_budget
        if not self._work:
            self._start(run)
        while self._work < last and self._is_improving and not run.should_stop():
            self._rounds += 1
            u = self._u + self._step * self._share * self._towards_u
            w = np.maximum(0, self._w + self._step * self._share * self._towards_w)
            bound, slope_u, slope_w = self._evaluate(u, w)
            self._towards_u += self._blend * (slope_u - self._towards_u)
            self._towards_w += self._blend * (slope_w - self._towards_w)
            self._step *= _GROW if self._keep(bound, u, w, run) else _SHRINK
            self._blend = max(_LAST_BLEND, _SHRINK * self._blend)

    @property
    def _is_improving(self) -> bool:
        return self._step > _SMALLEST_STEP and self._rounds < _MOST_ROUNDS

    def _start(self, run: Run) -> None:
        """Tries pricing components by their rarity, which large products would take the ascent long to find.

        A module is then worth much only where few products hold it, so that none gains much in all.
        """
        self._keep(self._evaluate(self._u, self._w)[0], self._u, self._w, run)
        rarity = -np.log(np.clip(self._has @ self._share, 1e-6, 0.999))[:, None] * self._has * self._share
        rarity /= rarity.sum()
        total, free = _FIRST_RARITY_TOTAL, np.zeros_like(self._w)
        while total < self._has.sum(0) @ self._share and not run.should_stop():
            self._floor = 0.0
            self._keep(self._evaluate(total * rarity, free)[0], total * rarity, free, run)
            total *= _RARITY_GROWTH
        self._floor = 0.0

    def _keep(self, bound: float, u: Floats, w: Floats, run: Run) -> bool:
        if bound <= self._best:
            return False
        self._u, self._w, self._best = u, w, bound
        if bound > len(self._has) + 1:  # more modules than any product has components
            run.prove_infeasible(too_small(self._instance, "a Lagrangian relaxation proves"))
        else:
            run.prove(bound, "Lagrangian relaxation")
        return True

    def _evaluate(self, u: Floats, w: Floats) -> tuple[float, Floats, Floats]:
        """The bound at these prices, and its slopes."""
        positive = np.maximum(u, 0)
        to_come = positive.sum(0) - positive.cumsum(0)
        prices = Prices(self._products, u, to_come, self._share - w, w)
        modules, gains = np.zeros(self._places, np.int64), np.full(self._places, self._floor)
        self._work += best_modules(prices, modules, gains, _PRICING_WORK)
        self._work += _WORK_A_PRICE * u.size + _WORK_A_ROUND
        self._floor = _FLOOR_SHARE * gains.min()
        covered, taken = np.zeros_like(u), np.zeros_like(w)
        count_use(prices, modules, covered, taken)
        # Where demands differ vastly the prices grow far above the bound, and so do their rounding errors.
        error = ROUNDING * self._places * (np.abs(u).sum() + 2 * w.sum())
        return float(u.sum() + 2 * w.sum() - gains.sum() - error), self._has - covered, 2 - taken


def prove_by_prices(instance: Modules, run: Run) -> None:
    prove_by_counting(instance, run)
    VolumeAlgorithm(instance).work(run)
