"""The fewest modules that make a product exactly: a set partition, by branch and bound."""

import math
from collections.abc import Collection, Sequence

from shopbound.data.modules.masks import bits, union


class Partitions:
    """What is left of one product is often left of another, so all share a memo.

    Lists of modules run from the largest down. A group is a set of components that modules link.
    """

    def __init__(self, stock: Collection[int]) -> None:
        self._singles = union(module for module in stock if module.bit_count() == 1)
        self._least: dict[int, float] = {}
        """For a group, a lower bound on its count."""
        self._first: dict[int, int] = {}
        """For a group whose bound is its count, a module to take."""

    def fewest(self, missing: int, modules: Sequence[int]) -> tuple[int, ...] | None:
        larger = [module for module in modules if module.bit_count() > 1]
        if self._count(missing, larger, math.inf) == math.inf:
            return None
        parts: list[int] = []
        while groups := _groups([module for module in larger if module & missing == module]):
            parts += [self._first[group] for group in groups]
            missing &= ~union(parts)
        return (*parts, *(1 << position for position in bits(missing)))

    def _count(self, missing: int, larger: Sequence[int], limit: float) -> float:
        """The count where it is below the limit. Otherwise a lower bound that reaches the limit."""
        fitting = [module for module in larger if module & missing == module]
        groups = _groups(fitting)
        loose = missing ^ sum(groups)
        if loose & ~self._singles:
            return math.inf
        for group in groups:
            if group not in self._least:
                self._least[group] = _size_bound(group, fitting)
        total = loose.bit_count() + sum(self._least[group] for group in groups)
        for group in groups:
            if total < limit and group not in self._first:
                others = total - self._least[group]
                self._branch(group, [module for module in fitting if module & group], limit - others)
                total = others + self._least[group]
        return total

    def _branch(self, group: int, modules: Sequence[int], limit: float) -> None:
        """Tries each module that holds one component, until the group's bound is exact or at the limit."""
        pivot = _rarest(group, modules)
        for module in (*modules, pivot & self._singles):
            if module & pivot and limit > self._least[group]:
                count = 1 + self._count(group ^ module, modules, limit - 1)
                if count < limit:
                    limit, self._first[group] = count, module
        self._least[group] = limit


def _groups(modules: Sequence[int]) -> list[int]:
    groups: list[int] = []
    for module in modules:
        apart = [group for group in groups if not group & module]
        groups = [*apart, module | (sum(groups) - sum(apart))]
    return groups


def _size_bound(group: int, modules: Sequence[int]) -> int:
    """At best, each component shares the largest module that holds it."""
    total = 0.0
    for module in modules:
        total += (module & group).bit_count() / module.bit_count()
        group &= ~module
    return math.ceil(total - 1e-9)


def _rarest(group: int, modules: Sequence[int]) -> int:
    """A component that few modules hold, as a mask."""
    twice = thrice = often = once = 0
    for module in modules:
        often, thrice, twice = often | thrice & module, thrice | twice & module, twice | once & module
        once |= module
    rare = group & ~twice or group & ~thrice or group & ~often or group
    return rare & -rare
