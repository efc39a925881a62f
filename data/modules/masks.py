"""Sets of components as the bits of an integer. Bit 0 is the name that comes first by code point."""

from collections.abc import Iterable, Iterator
from functools import reduce
from operator import or_


def bits(mask: int) -> Iterator[int]:
    """The positions of the bits that are set, rising."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def union(masks: Iterable[int]) -> int:
    return reduce(or_, masks, 0)


def largest_first(masks: Iterable[int]) -> list[int]:
    """The order in which greedy assembly tries modules: by size, then by sorted component list."""
    return sorted(masks, key=lambda mask: (-mask.bit_count(), list(bits(mask))))


def unions_of(pieces: Iterable[int]) -> list[int]:
    """Every non-empty union of some disjoint sets."""
    found = [0]
    for piece in pieces:
        found += [mask | piece for mask in found]
    return found[1:]
