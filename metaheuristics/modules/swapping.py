"""The compiled steps of the annealing: bring one module in, and take another out."""

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import below, lean_kernel
from shopbound.metaheuristics.modules.counting import ZERO
from shopbound.metaheuristics.modules.shelf import Shelf, put, undo

_PLACES_TRIED = 6  # for each module that comes in, since its saving has to be worked out only once


@lean_kernel
def _some_product(shelf: Shelf, rng: np.random.Generator) -> int:
    """Best sellers are the likeliest."""
    return int(shelf.products[int(rng.random() * rng.random() * len(shelf.products))])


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
def _propose(shelf: Shelf, rng: np.random.Generator) -> int:
    """A subset of a product that is likely to fit in with the stock. Candidates are never listed."""
    product, kind = _some_product(shelf, rng), rng.random()
    if kind < 0.15:
        return product
    if kind < 0.25:
        other = _some_product(shelf, rng)
        return product & (other if kind < 0.22 else ~other)
    if kind < 0.28:
        return product & (int(rng.random() * 2**31) << 32 | int(rng.random() * 2**32))
    first = _some_part(shelf.stock, product, rng)
    if kind < 0.6:
        return product ^ first
    second = _some_part(shelf.stock, product ^ first, rng)
    if kind < 0.7:
        return product ^ first ^ second
    if kind < 0.9:
        return first | second
    return first ^ _some_part(shelf.stock, first & _some_product(shelf, rng), rng)


@lean_kernel
def _swap(shelf: Shelf, module: int, allowance: float, rng: np.random.Generator) -> float:
    """Puts a module in the place of another, if that costs no more than the allowance. Returns the rise."""
    stock, spare = shelf.stock, len(shelf.stock) - 1
    for stocked in stock:
        if stocked == module:
            return 0.0
    rise, added = put(shelf, spare, module, np.inf, ZERO)
    for _ in range(_PLACES_TRIED):
        place = below(rng, spare)
        leaving = stock[place]
        loss, noted = put(shelf, place, ZERO, allowance - rise, added)
        if rise + loss <= allowance:
            stock[place], stock[spare] = module, 0
            return rise + loss
        stock[place] = leaving
        undo(shelf, added, noted)
    stock[spare] = 0
    undo(shelf, ZERO, added)
    return 0.0


@lean_kernel
def anneal(
    shelf: Shelf, costs: Floats, best: Ints, temperature: float, steps: int, rng: np.random.Generator
) -> None:
    """`costs` holds the cost of the shelf's stock and of `best`, and is kept up to date."""
    for _ in range(steps):
        costs[0] += _swap(shelf, _propose(shelf, rng), -temperature * np.log(1 - rng.random()), rng)
        if costs[0] < costs[1] - 1e-11:
            costs[1] = costs[0]
            for place in range(len(best)):
                best[place] = shelf.stock[place]
