"""How small a stock can be: a size below which none works, and a small stock that does."""

import math
from functools import lru_cache
from itertools import permutations

import numpy as np

from shopbound.core.wording import counted
from shopbound.data.modules import scoring
from shopbound.data.modules.candidates import bundles
from shopbound.data.modules.instance import Modules

_PRIME = 2**31 - 1  # the product of two residues fits in 64 bits
_MOST_TO_REDUCE = 300  # products: each pass compares all pairs


@lru_cache(maxsize=4)
def rank(instance: Modules) -> int:
    """No fewer modules will do: as 0/1 vectors products are sums of modules, so lie in their span.

    It is worked out modulo a prime, which is exact arithmetic and can only err low.
    """
    products = np.array(list(instance._demand), dtype=np.int64)
    table = (products[:, None] >> np.arange(len(instance._components)) & 1).astype(np.float32)
    rows = (table.T @ table).astype(np.int64)  # the same rank, and counts that a float32 holds exactly
    found = 0
    while rows.any():
        row, column = np.argwhere(rows)[0]
        rows = (rows * rows[row, column] - np.outer(rows[:, column], rows[row])) % _PRIME
        found += 1
    return found


@lru_cache(maxsize=4)
def small_stock(instance: Modules) -> tuple[int, ...]:
    """A stock that makes every product, whatever the stock size. It need not be the smallest."""
    products = tuple(instance._demand)
    working = [bundles(instance), products]
    if rank(instance) < len(working[0]) and len(products) <= _MOST_TO_REDUCE:
        reduced = _reduce_by_differences(products)
        if len(reduced) < len(working[0]) and scoring.mean_assembly(instance, reduced) < math.inf:
            working.append(reduced)
    return min(working, key=len)


def _reduce_by_differences(products: tuple[int, ...]) -> tuple[int, ...]:
    """A module that holds another gives way to the difference, until none does."""
    stock, changed = set(products), True
    while changed:
        changed = False
        for inner, outer in permutations(sorted(stock), 2):
            if inner & outer == inner and inner in stock and outer in stock:
                stock.remove(outer)
                stock.add(outer ^ inner)
                changed = True
    return tuple(sorted(stock))


def too_small(instance: Modules, proof: str) -> str:
    """Explains a proof of infeasibility."""
    return (
        f"a stock of {counted(instance.stock_size, 'module')} is too small, as {proof}. "
        f"The smallest stock size known to work is {len(small_stock(instance)):,}."
    )


def rank_objection(instance: Modules) -> str | None:
    """The proof that the stock is too small, where the rank gives one."""
    least = rank(instance)
    if instance.stock_size >= least:
        return None
    return f"the products need at least {least} (the rank of their table of components)"
