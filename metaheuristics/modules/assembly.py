"""The compiled count of the modules that a product takes."""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Ints
from shopbound.core.kernels import lean_kernel
from shopbound.data.modules import Modules

UNCOVERED = 64
"""What a component that no module supplies adds to a count: more than any whole product takes."""

NO_LIMIT = UNCOVERED * UNCOVERED  # above any count
_MOST_BRANCHES = 2000  # past this a count may be too high, which the scorer then corrects


class Workspace(NamedTuple):
    """The rule for counting, and room to work in."""

    greedy: bool
    fitting: Ints
    branches: Ints


def new_workspace(instance: Modules, most_modules: int) -> Workspace:
    return Workspace(
        instance.assembly == "greedy", np.zeros(most_modules, np.int64), np.zeros((UNCOVERED, 3), np.int64)
    )


@lean_kernel
def size_of(mask: int) -> int:
    count = 0
    while mask:  # the compiler makes one instruction of this
        mask &= mask - 1
        count += 1
    return count


@lean_kernel
def _tried_before(one: int, other: int) -> bool:
    if size_of(one) != size_of(other):
        return size_of(one) > size_of(other)
    differing = one ^ other
    return one & differing & -differing != 0


@lean_kernel
def _gather(product: int, stock: Ints, fitting: Ints) -> tuple[int, int]:
    """Lists the product's modules of two components or more, largest first. Also gives its singles."""
    count = singles = 0
    for module in stock:
        if module & ~product:
            continue
        if module & (module - 1) == 0:
            singles |= module
            continue
        place = count
        while place and _tried_before(module, fitting[place - 1]):
            fitting[place] = fitting[place - 1]
            place -= 1
        fitting[place] = module
        count += 1
    return count, singles


@lean_kernel
def count_modules(product: int, stock: Ints, work: Workspace, least: int, most: int) -> int:
    """The count, where it is known to be `least` or more, and any above `most` may be given as `most`.

    Each branch takes or passes over the largest module that fits. Greedy assembly is the first branch.
    """
    fitting, branches = work.fitting, work.branches
    count, singles = _gather(product, stock, fitting)
    missing, taken, first, depth = product, 0, 0, 0
    for _ in range(_MOST_BRANCHES):
        while first < count and fitting[first] & ~missing:
            first += 1
        contested = 0
        for k in range(first, count):
            if fitting[k] & ~missing == 0:
                contested |= fitting[k]
        loose = missing ^ contested
        taken += size_of(loose & singles) + UNCOVERED * size_of(loose & ~singles)
        if contested == 0:
            most = min(most, taken)
        elif (most - 1 - taken) * size_of(fitting[first]) >= size_of(contested):
            branches[depth, 0], branches[depth, 1], branches[depth, 2] = contested, taken, first + 1
            missing, taken, depth = contested ^ fitting[first], taken + 1, depth + 1
            continue
        if depth == 0 or most <= least or work.greedy:
            break
        depth -= 1
        missing, taken, first = branches[depth, 0], branches[depth, 1], branches[depth, 2]
    return most
