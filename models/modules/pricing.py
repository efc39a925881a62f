"""The pricing problem: the modules that gain the most, among all subsets, without listing them.

Components are added in the order of their bits, depth first. A branch ends once not even all the
components still to come could lift it among the best.
"""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import kernel, lean_kernel

# Past its work budget the search raises its floor in small steps, which prunes more at little loss of bound.
_FLOOR_GROWTH, _FLOOR_SHARE_OF_BRANCH = 1.01, 1e-4
_WORK_A_BRANCH = 10  # as long as looking at so many products


class Prices(NamedTuple):
    """In a product, a module gains the `value` of its components less the `fee`, if that is positive."""

    products: Ints
    value: Floats
    """By component, then product."""
    to_come: Floats
    """The sum of the positive values of the later components."""
    fee: Floats
    bonus: Floats
    """What the module that is the whole product gains besides."""


@kernel
def best_modules(prices: Prices, modules: Ints, gains: Floats, work_budget: int) -> int:
    """Fills `modules` and `gains`, which starts at a floor. Returns the work done.

    No module left out gains more than the least of `gains`. Past the budget that is kept true by
    raising the least gains, whose places then hold 0 for a module that is not known.
    """
    components, count = prices.value.shape
    holders = np.empty((components + 1, count), np.int64)  # at each depth, the products still in play
    worth = np.empty((components + 1, count))
    path = np.zeros((components + 1, 3), np.int64)  # the module, its holders' number, components to try
    for p in range(count):
        holders[0, p], worth[0, p] = p, -prices.fee[p]
    path[0, 1], path[0, 2] = count, ~(-1 << components)
    depth, work, least = 0, 0, _least(gains)
    while depth >= 0:
        if path[depth, 2] == 0:
            depth -= 1
            continue
        c = 0
        while not path[depth, 2] >> c & 1:
            c += 1
        path[depth, 2] ^= 1 << c
        module, later = path[depth, 0] | 1 << c, -1 << c << 1
        gain, potential, kept, onward = 0.0, 0.0, 0, 0
        for k in range(path[depth, 1]):
            p = holders[depth, k]
            product = prices.products[p]
            if product >> c & 1:
                now = worth[depth, k] + prices.value[c, p]
                gain += max(0.0, now + prices.bonus[p] * (product == module))
                at_most = now + prices.to_come[c, p] + prices.bonus[p] * (product & ~later == module)
                if at_most > 0 and product & later:
                    holders[depth + 1, kept], worth[depth + 1, kept] = p, now
                    potential, kept, onward = potential + at_most, kept + 1, onward | product & later
        work += path[depth, 1] + _WORK_A_BRANCH
        if gain > gains[least]:
            modules[least], gains[least] = module, gain
            least = _least(gains)
        if potential > gains[least] and work > work_budget:
            floor = min(potential, _FLOOR_GROWTH * gains[least] + _FLOOR_SHARE_OF_BRANCH * potential)
            least = _raise_to(floor, modules, gains)
        if potential > gains[least]:
            depth += 1
            path[depth, 0], path[depth, 1], path[depth, 2] = module, kept, onward
    return work


@lean_kernel
def _least(gains: Floats) -> int:
    least = 0
    for k in range(len(gains)):
        if gains[k] < gains[least]:
            least = k
    return least


@lean_kernel
def _raise_to(floor: float, modules: Ints, gains: Floats) -> int:
    for k in range(len(gains)):
        if gains[k] < floor:
            modules[k], gains[k] = 0, floor
    return _least(gains)


@lean_kernel
def count_use(prices: Prices, modules: Ints, covered: Floats, taken: Floats) -> None:
    """Adds up how often the modules that gain in a product cover each component, and how many they are.

    The whole product counts as two, as in the row that it is priced for.
    """
    for module in modules:
        for p in range(len(prices.products) if module else 0):
            if module & ~prices.products[p]:
                continue
            whole = module == prices.products[p]
            worth = prices.bonus[p] * whole - prices.fee[p]
            for c in range(len(covered)):
                if module >> c & 1:
                    worth += prices.value[c, p]
            if worth > 0:
                taken[p] += 1 + whole
                for c in range(len(covered)):
                    if module >> c & 1:
                        covered[c, p] += 1
