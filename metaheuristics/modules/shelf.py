"""A stock under change, with each product's count. A change rescores only the products that it touches."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import lean_kernel
from shopbound.data.modules import Modules
from shopbound.metaheuristics.modules.counting import (
    GAP,
    NO_LIMIT,
    ONE,
    ZERO,
    Bench,
    count_modules,
    new_bench,
)


class Shelf(NamedTuple):
    products: Ints
    """By falling demand, so that a bad change shows early."""
    weights: Floats
    gap_cost: float
    """The cost of each component that a product cannot get."""
    stock: Ints
    """0 is a free place. The last place is a spare, for a module on trial."""
    counts: Ints
    journal: Ints
    """Rows of (product, its count before), to undo changes by."""
    bench: Bench


def new_shelf(instance: Modules, modules: Iterable[int], *, gaps_only: bool = False) -> Shelf:
    """Costs are shares of demand, and a gap outweighs them all. With `gaps_only` a gap costs 1."""
    products = sorted(instance._demand, key=lambda product: -instance._demand[product])
    shares = np.array([instance._demand[product] for product in products]) / instance._total_demand
    start = sorted(modules)
    # With a place for each product the optimum is at hand, so a larger stock size changes nothing.
    stock = np.zeros(max(len(start), min(instance.stock_size, len(products))) + 1, np.int64)
    stock[: len(start)] = start
    shelf = Shelf(
        products=np.array(products, np.int64),
        weights=np.zeros_like(shares) if gaps_only else shares,
        gap_cost=1.0 if gaps_only else float(GAP),
        stock=stock,
        counts=np.zeros(len(products), np.int64),
        journal=np.zeros((2 * len(products), 2), np.int64),
        bench=new_bench(instance, len(stock)),
    )
    recount(shelf)
    return shelf


@lean_kernel
def _cost(shelf: Shelf, p: int, count: int) -> float:
    return float(shelf.weights[p] * (count % GAP) + shelf.gap_cost * (count // GAP))


@lean_kernel
def recount(shelf: Shelf) -> float:
    """Counts every product afresh, and returns the stock's cost."""
    total = 0.0
    for p in range(len(shelf.products)):
        shelf.counts[p] = count_modules(shelf.products[p], shelf.stock, shelf.bench, ONE, NO_LIMIT)
        total += _cost(shelf, p, shelf.counts[p])
    return total


@lean_kernel
def put(shelf: Shelf, place: int, module: int, allowance: float, noted: int) -> tuple[float, int]:
    """Fills a free place, or with module 0 frees one. Returns the rise in cost and the journal's length.

    It gives up once the rise is above the allowance, and must then be undone.
    """
    stock, counts, bench = shelf.stock, shelf.counts, shelf.bench
    changed, stock[place], rise = module | stock[place], module, 0.0
    for p in range(len(shelf.products) if changed else 0):
        product = shelf.products[p]
        if changed & ~product:
            continue
        if bench.greedy or not module:
            count = count_modules(product, stock, bench, ONE if bench.greedy else counts[p], NO_LIMIT)
        elif product == module:
            count = 1
        elif counts[p] > 2:  # only a way that uses the new module can be better
            count = 1 + count_modules(product ^ module, stock, bench, ONE, counts[p] - 1)
        else:
            continue
        if count != counts[p]:
            rise += _cost(shelf, p, count) - _cost(shelf, p, counts[p])
            shelf.journal[noted, 0], shelf.journal[noted, 1] = p, counts[p]
            counts[p] = count
            noted += 1
            if rise > allowance:
                break
    return rise, noted


@lean_kernel
def undo(shelf: Shelf, since: int, noted: int) -> None:
    for entry in range(noted - 1, since - 1, -1):
        shelf.counts[shelf.journal[entry, 0]] = shelf.journal[entry, 1]


@lean_kernel
def rise_if_put(shelf: Shelf, place: int, module: int) -> float:
    before = shelf.stock[place]
    rise, noted = put(shelf, place, module, np.inf, ZERO)
    shelf.stock[place] = before
    undo(shelf, ZERO, noted)
    return rise


@lean_kernel
def rises_if_added(shelf: Shelf, modules: Ints, rises: Floats) -> None:
    """Tries many modules in one call, since passing a shelf from Python costs more than a trial."""
    for k in range(len(modules)):
        rises[k] = rise_if_put(shelf, len(shelf.stock) - 1, modules[k])
