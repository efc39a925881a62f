"""A stock under change, with each product's count. A change rescores only the products that it touches."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import lean_kernel
from shopbound.data.modules import Modules
from shopbound.metaheuristics.modules.assembly import (
    NO_LIMIT,
    UNCOVERED,
    Workspace,
    count_modules,
    new_workspace,
)


class StockState(NamedTuple):
    products: Ints
    """By falling demand, so that a bad change shows early."""
    weights: Floats
    uncovered_cost: float
    """The cost of each component that a product cannot get."""
    stock: Ints
    """0 is a free place. The last place is a spare, for a module on trial."""
    counts: Ints
    undo_log: Ints
    """Rows of (product, its count before), to undo changes by."""
    work: Workspace


def new_state(instance: Modules, modules: Iterable[int], *, cover_only: bool = False) -> StockState:
    """Costs are shares of demand, and an uncovered component outweighs all. With `cover_only` it costs 1."""
    products = sorted(instance._demand, key=lambda product: -instance._demand[product])
    shares = np.array([instance._demand[product] for product in products]) / instance._total_demand
    start = sorted(modules)
    # With a place for each product the optimum is at hand, so a larger stock size changes nothing.
    stock = np.zeros(max(len(start), min(instance.stock_size, len(products))) + 1, np.int64)
    stock[: len(start)] = start
    state = StockState(
        products=np.array(products, np.int64),
        weights=np.zeros_like(shares) if cover_only else shares,
        uncovered_cost=1.0 if cover_only else float(UNCOVERED),
        stock=stock,
        counts=np.zeros(len(products), np.int64),
        undo_log=np.zeros((2 * len(products), 2), np.int64),
        work=new_workspace(instance, len(stock)),
    )
    recount(state)
    return state


@lean_kernel
def _cost(state: StockState, p: int, count: int) -> float:
    return float(state.weights[p] * (count % UNCOVERED) + state.uncovered_cost * (count // UNCOVERED))


@lean_kernel
def recount(state: StockState) -> float:
    """Counts every product afresh, and returns the stock's cost."""
    total = 0.0
    for p in range(len(state.products)):
        state.counts[p] = count_modules(state.products[p], state.stock, state.work, 1, NO_LIMIT)
        total += _cost(state, p, state.counts[p])
    return total


@lean_kernel
def put(state: StockState, place: int, module: int, allowance: float, logged: int) -> tuple[float, int]:
    """Fills a free place, or with module 0 frees one. Returns the rise in cost and the undo log's length.

    It gives up once the rise is above the allowance, and must then be undone.
    """
    stock, counts, work = state.stock, state.counts, state.work
    changed, stock[place], rise = module | stock[place], module, 0.0
    for p in range(len(state.products) if changed else 0):
        product = state.products[p]
        if changed & ~product:
            continue
        if work.greedy or not module:
            count = count_modules(product, stock, work, 1 if work.greedy else counts[p], NO_LIMIT)
        elif product == module:
            count = 1
        elif counts[p] > 2:  # only a way that uses the new module can be better
            count = 1 + count_modules(product ^ module, stock, work, 1, counts[p] - 1)
        else:
            continue
        if count != counts[p]:
            rise += _cost(state, p, count) - _cost(state, p, counts[p])
            state.undo_log[logged, 0], state.undo_log[logged, 1] = p, counts[p]
            counts[p] = count
            logged += 1
            if rise > allowance:
                break
    return rise, logged


@lean_kernel
def undo(state: StockState, since: int, logged: int) -> None:
    for entry in range(logged - 1, since - 1, -1):
        state.counts[state.undo_log[entry, 0]] = state.undo_log[entry, 1]


@lean_kernel
def rise_if_put(state: StockState, place: int, module: int) -> float:
    before = state.stock[place]
    rise, logged = put(state, place, module, np.inf, 0)
    state.stock[place] = before
    undo(state, 0, logged)
    return rise


@lean_kernel
def rises_if_added(state: StockState, modules: Ints, rises: Floats) -> None:
    """Tries many modules in one call, since passing the state from Python costs more than a trial."""
    for k in range(len(modules)):
        rises[k] = rise_if_put(state, len(state.stock) - 1, modules[k])
