"""A bound for any size: prices stand in for the rows that tie a product's modules together.

Product p has a price u[c, p] on "component c is covered once", and w[p] >= 0 on "two modules or more,
unless stocked whole". Then sum(u) + 2 sum(w), less the gains of the best `stock_size` modules, is a
lower bound at any prices. There are two ways to improve them, for few products and for many.
"""

import math
from abc import ABC, abstractmethod

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.run import Run
from shopbound.core.steps import ROUNDING
from shopbound.data.modules import Modules
from shopbound.data.modules.candidates import bundles
from shopbound.data.modules.smallest import too_small
from shopbound.models.modules.counting import prove_by_counting
from shopbound.models.modules.pricing import Prices, best_modules, count_use
from shopbound.models.modules.proximal import nearest_stock, step_prices

_MANY_PRODUCTS = 2_000  # on fewer, the volume algorithm has time to converge, and ends a little higher
_MOST_ROUNDS = 10_000  # where demands differ vastly the bound creeps up for ever, and keeps the MIP waiting
_PRICING_WORK, _PRICING_WORK_A_PRODUCT = 30_000_000, 1_500  # of one search for modules: 0.1 to 0.5 s
_WORK_A_PRICE, _WORK_A_ROUND = 5, 20_000  # what NumPy adds to a round, in the same units
_FLOOR_SHARE = 0.8  # of the last round's least gain: prices move little, so pricing may prune from there
_FIRST_WHOLE_PRICE = 0.75  # of a product's share; with the components' prices it starts near two modules
_FIRST_RARITY_TOTAL, _RARITY_GROWTH = 3.0, 1.5  # a coarse scan of the bounds that the usual start misses

_FIRST_BLEND, _LAST_BLEND = 0.1, 0.01  # the newest slope's part in the direction; less as it settles
# The step grows after a round that raises the bound. It shrinks slowly, as most rounds do not.
_FIRST_STEP, _GROW, _SHRINK, _SMALLEST_STEP = 0.05, 1.1, 0.993, 1e-4

_PRICE_STEP, _STOCK_STEP = 0.15, 1.0  # where their product is larger, the bound swings and ends lower
_STEPS_A_ROUND = 3  # they then take as long as the search for modules
_CANDIDATES_A_PLACE = 3  # a fractional stock holds about so many modules for each place
_PATIENCE = 20  # rounds without a better bound, which the first swings do not reach


class Ascent(ABC):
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
        self._floor, self._best, self._work, self._rounds = 0.0, -math.inf, 0.0, 0

    def work(self, run: Run, work_budget: float = math.inf) -> None:
        last = self._work + work_budget
        if not self._work:
            self._start(run)
        while self._work < last and self._rounds < _MOST_ROUNDS and not run.should_stop():
            self._rounds += 1
            if not self._round(run):
                self._rounds = _MOST_ROUNDS

    @abstractmethod
    def _round(self, run: Run) -> bool:
        """Whether more rounds may help."""

    def _start(self, run: Run) -> None:
        """Tries pricing components by their rarity, which large products would take the ascent long to find.

        A module is then worth much only where few products hold it, so that none gains much in all.
        """
        self._try(self._prices(self._u, self._w), self._places, run)
        rarity = -np.log(np.clip(self._has @ self._share, 1e-6, 0.999))[:, None] * self._has * self._share
        rarity /= rarity.sum()
        total, free = _FIRST_RARITY_TOTAL, np.zeros_like(self._w)
        while total < self._has.sum(0) @ self._share and not run.should_stop():
            self._floor = 0.0
            self._try(self._prices(total * rarity, free), self._places, run)
            total *= _RARITY_GROWTH
        self._floor = 0.0

    def _prices(self, u: Floats, w: Floats) -> Prices:
        positive = np.maximum(u, 0)
        return Prices(self._products, u, positive.sum(0) - positive.cumsum(0), self._share - w, w)

    def _try(self, prices: Prices, count: int, run: Run) -> tuple[bool, Ints]:
        """Whether these prices give the best bound so far, and the `count` modules that gain the most."""
        u, w = prices.value, prices.bonus
        modules, gains = np.zeros(count, np.int64), np.full(count, self._floor)
        self._work += best_modules(
            prices, modules, gains, max(_PRICING_WORK, _PRICING_WORK_A_PRODUCT * len(w))
        )
        self._work += _WORK_A_PRICE * u.size + _WORK_A_ROUND
        gains = np.sort(gains)[-self._places :]
        self._floor = _FLOOR_SHARE * gains[0]
        # Where demands differ vastly the prices grow far above the bound, and so do their rounding errors.
        error = ROUNDING * self._places * (np.abs(u).sum() + 2 * w.sum())
        bound = float(u.sum() + 2 * w.sum() - gains.sum() - error)
        if not bound > self._best:
            return False, modules
        self._u, self._w, self._best = u, w, bound
        if bound > len(self._has) + 1:  # more modules than any product has components
            run.prove_infeasible(too_small(self._instance, "a Lagrangian relaxation proves"))
        else:
            run.prove(bound, "Lagrangian relaxation")
        return True, modules


class VolumeAlgorithm(Ascent):
    """Barahona and Anbil's: it steps from the best prices so far, along an average of slopes."""

    def __init__(self, instance: Modules) -> None:
        super().__init__(instance)
        self._towards_u, self._towards_w = np.zeros_like(self._u), np.zeros_like(self._w)
        self._step, self._blend = _FIRST_STEP, _FIRST_BLEND

    def _round(self, run: Run) -> bool:
        u = self._u + self._step * self._share * self._towards_u
        w = np.maximum(0, self._w + self._step * self._share * self._towards_w)
        is_better, modules = self._try(prices := self._prices(u, w), self._places, run)
        covered, taken = np.zeros_like(u), np.zeros_like(w)
        count_use(prices, modules, covered, taken)
        self._towards_u += self._blend * (self._has - covered - self._towards_u)
        self._towards_w += self._blend * (2 - taken - self._towards_w)
        self._step *= _GROW if is_better else _SHRINK
        self._blend = max(_LAST_BLEND, _SHRINK * self._blend)
        return self._step > _SMALLEST_STEP


class PrimalDual(Ascent):
    """Chambolle and Pock's: the prices and a fractional stock answer each other, and settle in few rounds."""

    def __init__(self, instance: Modules) -> None:
        super().__init__(instance)
        self._modules = 1 << np.arange(len(self._has))
        self._stock, self._ahead = np.ones(len(self._modules)), np.ones(len(self._modules))
        self._trial, self._idle_rounds = (self._u, self._w), 0

    def _round(self, run: Run) -> bool:
        u, w = self._trial = self._trial[0].copy(), self._trial[1].copy()
        for _ in range(_STEPS_A_ROUND):
            if run.should_stop():
                return True
            order = np.argsort(-self._ahead, kind="stable")
            self._modules, stock = self._modules[order], self._stock[order]
            stocked = self._ahead[order]
            gains, held_by = step_prices(
                self._products, self._share, u, w, self._modules, stocked, _PRICE_STEP
            )
            pace = _STOCK_STEP / np.maximum(held_by, 1e-12)
            self._stock = nearest_stock(stock + pace * gains, pace, self._places)
            self._ahead = np.maximum(0, 2 * self._stock - stock)
            self._work += len(w) * len(order) / 2
        is_better, found = self._try(self._prices(u, w), _CANDIDATES_A_PLACE * self._places, run)
        kept = self._stock > 0
        new = np.setdiff1d(found[found > 0], self._modules[kept])
        self._modules = np.append(self._modules[kept], new)
        self._stock, self._ahead = (np.pad(it[kept], (0, len(new))) for it in (self._stock, self._ahead))
        self._idle_rounds = 0 if is_better else self._idle_rounds + 1
        return self._idle_rounds < _PATIENCE


def ascent_for(instance: Modules) -> Ascent:
    return (PrimalDual if len(instance._demand) >= _MANY_PRODUCTS else VolumeAlgorithm)(instance)


def prove_by_prices(instance: Modules, run: Run) -> None:
    prove_by_counting(instance, run)
    ascent_for(instance).work(run)
