"""A constructive rule: from a small stock that works, keep adding the module that saves the most."""

import heapq
import math
from collections.abc import Collection, Iterable
from itertools import combinations

import numpy as np

from shopbound.core.method import Heuristic, Parameters
from shopbound.core.run import Run
from shopbound.data.modules import Modules
from shopbound.data.modules.instance import as_stock
from shopbound.data.modules.smallest import small_stock
from shopbound.metaheuristics.modules.stock import StockState, new_state, put, rise_if_put, rises_if_added

# Candidates are too many to list, and each is tried on every product. So only likely ones are tried:
_BEST_SELLERS = 1000  # whole products,
_REMAINDERS = 50  # what a new module leaves of the best sellers that hold it,
_MOST_PARTNERS = 200  # and unions of two stocked modules.
_PRODUCTS_A_BATCH = 200_000  # times modules, between two looks at the clock
_FILL_TIME_SHARE = 0.7  # the rest is for topping up and scoring


def offer_plain_stock(instance: Modules, run: Run) -> None:
    """A first solution that needs no search: all the products, or else a small stock that works."""
    for stock in (instance._demand, small_stock(instance)):
        if len(stock) <= instance.stock_size:
            run.offer(as_stock(instance, stock))
            return


def _fill(state: StockState, run: Run) -> None:
    """Fills the free places. A saving is looked at again only when it is at the head of the queue."""
    stock, spare = state.stock, len(state.stock) - 1
    queue: list[tuple[float, int]] = []

    def consider(modules: Iterable[int]) -> None:
        new = np.array(sorted(set(modules) - {0, *stock.tolist()}), np.int64)
        for batch in np.array_split(new, 1 + len(new) * len(state.products) // _PRODUCTS_A_BATCH):
            if run.should_stop():
                return
            rises_if_added(state, batch, rises := np.zeros(len(batch)))
            for entry in zip(rises.tolist(), batch.tolist(), strict=True):
                heapq.heappush(queue, entry)

    free = [place for place in range(spare) if not stock[place]]
    if free:
        consider(state.products[: _BEST_SELLERS + len(free)].tolist())
        consider(a | b for a, b in combinations(stock[:_MOST_PARTNERS].tolist(), 2) if not a & b)
    while free and queue and not run.should_stop():
        module = heapq.heappop(queue)[1]
        if module in stock:
            continue
        rise = rise_if_put(state, spare, module)
        if queue and rise > queue[0][0]:
            heapq.heappush(queue, (rise, module))
        elif rise < 0:
            put(state, free.pop(0), module, math.inf, 0)
            holders = state.products[state.products & module == module][:_REMAINDERS]
            joined = [module | other for other in stock[:_MOST_PARTNERS].tolist() if not module & other]
            consider([*(holders ^ module).tolist(), *joined])


def _top_up(state: StockState, run: Run) -> None:
    """Where time ran short, the places still free go to the whole products that take the most work."""
    free = np.flatnonzero(state.stock[:-1] == 0).tolist()
    for p in np.argsort(state.weights * (1 - state.counts), kind="stable")[: len(free)]:
        if not run.should_stop() and rise_if_put(state, free[0], state.products[p]) < 0:
            put(state, free.pop(0), state.products[p], math.inf, 0)


def extend(instance: Modules, run: Run, stock: Collection[int]) -> None:
    """Offers a stock that works, with its free places filled."""
    if len(stock) < instance.stock_size < len(instance._demand):
        state = new_state(instance, stock)
        _fill(state, run.within(_FILL_TIME_SHARE * run.seconds_left))
        _top_up(state, run)
        run.offer(as_stock(instance, state.stock))


def solve(instance: Modules, run: Run, _: Parameters) -> None:
    offer_plain_stock(instance, run)
    extend(instance, run, small_stock(instance))


METHOD = Heuristic(
    summary="From a small stock that works, adds the module that saves the most until the stock is full.",
    parameters=Parameters,
    solve=solve,
)
