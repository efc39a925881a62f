"""The one plain scorer of a module stock. Every figure that a user sees comes from here."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from shopbound.core.wording import counted, listed
from shopbound.data.modules.masks import largest_first
from shopbound.data.modules.partitions import Partitions

if TYPE_CHECKING:
    from shopbound.data.modules.instance import Modules, ModuleStock
Parts = tuple[int, ...]


def stock_of(instance: "Modules", solution: "ModuleStock") -> frozenset[int]:
    """The distinct modules as masks, less any with a component that no product has."""
    known = set(instance._components)
    return frozenset(instance._mask(module) for module in solution.modules if module and known >= set(module))


def assemblies(instance: "Modules", stock: Iterable[int]) -> dict[int, Parts | None]:
    return _assemble(tuple(instance._demand), frozenset(stock), instance.assembly == "greedy")


def mean_assembly(instance: "Modules", stock: Iterable[int]) -> float:
    """Infinite where a product cannot be put together."""
    parts_of = assemblies(instance, stock)
    if None in parts_of.values():
        return math.inf
    total = math.fsum(demand * len(parts_of[product] or ()) for product, demand in instance._demand.items())
    return total / instance._total_demand


def violations(instance: "Modules", solution: "ModuleStock") -> list[str]:
    faults = []
    size = len({frozenset(module) for module in solution.modules if module})
    if size > instance.stock_size:
        faults.append(f"stocks {counted(size, 'module')}, and the stock size is {instance.stock_size:,}")
    if unknown := {name for module in solution.modules for name in module} - set(instance._components):
        faults.append(f"components that no product has: {listed(sorted(unknown), 20)}")
    parts_of = assemblies(instance, stock_of(instance, solution))
    if unmade := [" + ".join(instance._names(product)) for product, parts in parts_of.items() if not parts]:
        how = " by taking the largest module that fits" if instance.assembly == "greedy" else ""
        faults.append(f"products that cannot be put together{how}: {listed(unmade, 10)}")
    return faults


@lru_cache(maxsize=4)  # a solution is checked, scored and shown in turn
def _assemble(products: tuple[int, ...], stock: frozenset[int], greedy: bool) -> dict[int, Parts | None]:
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
