"""The one plain scorer of a module stock. Every figure that a user sees comes from here."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

from shopbound.core.wording import counted, listed
from shopbound.data.modules.assembling import Parts, assemble

if TYPE_CHECKING:
    from shopbound.data.modules.instance import Modules, ModuleStock


def stock_of(instance: "Modules", solution: "ModuleStock") -> frozenset[int]:
    """The distinct modules as masks, less any with a component that no product has."""
    known = set(instance._components)
    return frozenset(instance._mask(module) for module in solution.modules if module and known >= set(module))


def assemblies(instance: "Modules", stock: Iterable[int]) -> dict[int, Parts | None]:
    return assemble(tuple(instance._demand), frozenset(stock), instance.assembly == "greedy")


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
