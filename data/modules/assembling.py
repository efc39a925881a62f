"""How products are put together from a stock of modules. Both are masks."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from shopbound.data.modules.masks import largest_first
from shopbound.data.modules.partitions import Partitions

Parts = tuple[int, ...]


@lru_cache(maxsize=4)  # a solution is checked, scored and shown in turn
def assemble(products: tuple[int, ...], stock: frozenset[int], greedy: bool) -> dict[int, Parts | None]:
    """Each product's modules, or None where it cannot be put together."""
    modules = np.array(largest_first(stock), dtype=np.int64)
    split = _largest_that_fit if greedy else Partitions(stock).fewest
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
