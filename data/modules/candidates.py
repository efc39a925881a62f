"""The modules worth considering: subsets of the products that are sold."""

from collections.abc import Iterable
from functools import lru_cache

from shopbound.data.modules.instance import Modules
from shopbound.data.modules.masks import union, unions_of


@lru_cache(maxsize=4)
def bundles(instance: Modules) -> tuple[int, ...]:
    """The components, with those that always occur together joined."""
    products = instance._demand
    groups = [union(products)]
    for product in products:
        if len(groups) == len(instance._components):
            break
        groups = [half for group in groups for half in (group & product, group & ~product) if half]
    return tuple(sorted(groups))


def pieces(instance: Modules) -> tuple[int, ...]:
    """What some optimal stock is made of. Greedy assembly can gain by parting a bundle, to win a tie."""
    return bundles(instance) if instance.assembly == "best" else tuple(instance._bit_of.values())


def subset_count(instance: Modules, own: Iterable[int] | None = None) -> int:
    """The number of (product, candidate inside it) pairs, which is what a model's size follows."""
    return sum(2**size - 1 for size in piece_counts(instance, own))


def piece_counts(instance: Modules, own: Iterable[int] | None = None) -> list[int]:
    """How many pieces each product has: the instance's pieces, unless others are given."""
    one_bit_each = sum(piece & -piece for piece in own or pieces(instance))
    return [(product & one_bit_each).bit_count() for product in instance._demand]


def subsets(instance: Modules) -> dict[int, list[int]]:
    """Each product's candidates, itself last. Check `subset_count` first."""
    own = pieces(instance)
    return {product: unions_of(piece for piece in own if piece & product) for product in instance._demand}


def candidates(instance: Modules, most: int) -> list[int] | None:
    """All candidates in binary order, or None where there are more than `most`."""
    if len(instance._demand) > most or 2 ** max(piece_counts(instance)) - 1 > most:
        return None
    own = pieces(instance)
    found: set[int] = set()
    for product in sorted(instance._demand, key=int.bit_count, reverse=True):
        if product not in found:
            found.update(unions_of(piece for piece in own if piece & product))
        if len(found) > most:
            return None
    return sorted(found)


def into_candidates(instance: Modules, stock: Iterable[int]) -> list[int]:
    """Modules that are at least as good and part no piece: a piece goes where its first component is."""
    own = pieces(instance)
    return sorted({sum(piece for piece in own if module & piece & -piece) for module in stock} - {0})
