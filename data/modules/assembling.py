"""How products are put together from a stock of modules. Both are masks."""

import math
from collections.abc import Collection, Sequence
from functools import lru_cache

import numpy as np

from shopbound.data.modules.masks import bits, largest_first, union

Parts = tuple[int, ...]


@lru_cache(maxsize=4)  # a solution is checked, scored and shown in turn
def assemble(products: tuple[int, ...], stock: frozenset[int], greedy: bool) -> dict[int, Parts | None]:
    """Each product's modules, or None where it cannot be put together."""
    modules = np.array(largest_first(stock), dtype=np.int64)
    split = _largest_that_fit if greedy else _Fewest(stock).split
    return {
        product: (product,) if product in stock else split(product, modules[modules & ~product == 0].tolist())
        for product in products
    }


def _largest_that_fit(missing: int, modules: Sequence[int]) -> Parts | None:
    """Agard's appendix. One pass does it, as a module that does not fit now never will."""
    parts = []
    for module in modules:
        if module & missing == module:
            parts.append(module)
            missing ^= module
    return None if missing else tuple(parts)


class _Fewest:
    """Exact set partitions. What is left of one product is often left of another, so all share a memo."""

    def __init__(self, stock: Collection[int]) -> None:
        self._singles = union(module for module in stock if module.bit_count() == 1)
        self._known: dict[int, tuple[float, int]] = {0: (0, 0)}
        """For a set of components, the fewest modules that make it, and one of those."""

    def split(self, missing: int, modules: Sequence[int]) -> Parts | None:
        larger = [module for module in modules if module.bit_count() > 1]
        if self._count(missing, larger) == math.inf:
            return None
        parts = []
        while contested := union(module for module in larger if module & missing == module):
            parts.append(self._known[contested][1])
            missing ^= parts[-1]
        return (*parts, *(1 << position for position in bits(missing)))

    def _count(self, missing: int, larger: Sequence[int]) -> float:
        fitting = [module for module in larger if module & missing == module]
        contested = union(fitting)
        loose = missing ^ contested
        if loose & ~self._singles:
            return math.inf
        if contested not in self._known:
            self._known[contested] = self._branch(contested, fitting)
        return loose.bit_count() + self._known[contested][0]

    def _branch(self, missing: int, fitting: Sequence[int]) -> tuple[float, int]:
        """Tries each module that holds one component."""
        awkward = missing & ~self._singles or fitting[0]
        pivot = awkward & -awkward
        least = max(1 if fitting[0] == missing else 2, -(-missing.bit_count() // fitting[0].bit_count()))
        best: tuple[float, int] = (math.inf, 0)
        for module in (*fitting, pivot & self._singles):
            if module & pivot and best[0] > least:
                best = min(best, (1 + self._count(missing ^ module, fitting), module))
        return best
