"""The compiled steps of the annealing: bring one module in, and take another out."""

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import below, lean_kernel
from shopbound.metaheuristics.modules.stock import StockState, put, undo

_PLACES_TRIED = 6  # for each module that comes in, since its saving has to be worked out only once
# Cumulative chances of each kind of proposal. Most are made from the stock, as those fit in with it; the
# few random subsets keep every module within reach.
_WHOLE, _OVERLAP, _DIFFERENCE, _RANDOM_SUBSET = 0.15, 0.22, 0.25, 0.28
_LESS_ONE_MODULE, _LESS_TWO_MODULES, _UNION = 0.6, 0.7, 0.9


@lean_kernel
def _some_product(state: StockState, rng: np.random.Generator) -> int:
    """Best sellers are the likeliest."""
    return int(state.products[int(rng.random() * rng.random() * len(state.products))])


@lean_kernel
def _some_part(stock: Ints, within: int, rng: np.random.Generator) -> int:
    """A random stocked module inside a set, or 0."""
    count = 0
    for module in stock:
        if module and module & ~within == 0:
            count += 1
    wanted = below(rng, count)
    for module in stock:
        if module and module & ~within == 0:
            if wanted == 0:
                return int(module)
            wanted -= 1
    return 0


@lean_kernel
def _propose(state: StockState, rng: np.random.Generator) -> int:
    """A subset of a product that is likely to fit in with the stock. Candidates are never listed."""
    product, kind = _some_product(state, rng), rng.random()
    if kind < _WHOLE:
        return product
    if kind < _DIFFERENCE:
        other = _some_product(state, rng)
        return product & (other if kind < _OVERLAP else ~other)
    if kind < _RANDOM_SUBSET:
        return product & (int(rng.random() * 2**31) << 32 | int(rng.random() * 2**32))
    first = _some_part(state.stock, product, rng)
    if kind < _LESS_ONE_MODULE:
        return product ^ first
    second = _some_part(state.stock, product ^ first, rng)
    if kind < _LESS_TWO_MODULES:
        return product ^ first ^ second
    if kind < _UNION:
        return first | second
    return first ^ _some_part(state.stock, first & _some_product(state, rng), rng)


@lean_kernel
def _swap(state: StockState, module: int, allowance: float, rng: np.random.Generator) -> float:
    """Puts a module in the place of another, if that costs no more than the allowance. Returns the rise."""
    stock, spare = state.stock, len(state.stock) - 1
    for stocked in stock:
        if stocked == module:
            return 0.0
    rise, added = put(state, spare, module, np.inf, 0)
    for _ in range(_PLACES_TRIED):
        place = below(rng, spare)
        leaving = stock[place]
        loss, logged = put(state, place, 0, allowance - rise, added)
        if rise + loss <= allowance:
            stock[place], stock[spare] = module, 0
            return rise + loss
        stock[place] = leaving
        undo(state, added, logged)
    stock[spare] = 0
    undo(state, 0, added)
    return 0.0


@lean_kernel
def anneal(
    state: StockState, costs: Floats, best: Ints, temperature: float, steps: int, rng: np.random.Generator
) -> None:
    """`costs` holds the cost of the current stock and of `best`, and is kept up to date."""
    for _ in range(steps):
        costs[0] += _swap(state, _propose(state, rng), -temperature * np.log(1 - rng.random()), rng)
        if costs[0] < costs[1] - 1e-11:
            costs[1] = costs[0]
            for place in range(len(best)):
                best[place] = state.stock[place]
