"""The sets of values that a user's objective is searched over."""

import math
import operator
from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike

from shopbound.core.arrays import Ints
from shopbound.core.checks import check_whole
from shopbound.core.errors import InputError

MOST_VALUES = 100_000  # a generation of the GA then takes 80 MB
_LARGEST = 2**52  # so that a float, as a solver returns it, still holds each whole number
_COUNTLESS = 64  # so many choices make more solutions than any search can score


class Space:
    """Arrays of whole numbers, each within its limits."""

    def __init__(self, lower: Ints, upper: Ints) -> None:
        self.lower, self.upper = lower, upper

    def __len__(self) -> int:
        return len(self.lower)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({len(self)})"

    def _count(self) -> float:
        widths = (self.upper - self.lower + 1)[self.upper > self.lower]
        return math.inf if len(widths) > _COUNTLESS else math.prod(widths.tolist())

    def _faults(self, values: Ints) -> list[str]:
        if values.shape != self.lower.shape:
            return [f"there are {values.size:,} values, and the space has {len(self):,}"]
        outside = np.flatnonzero((values < self.lower) | (values > self.upper))
        return [f"values[{k}] is {values[k]}, not from {self.lower[k]} to {self.upper[k]}" for k in outside]


class Permutation(Space):
    """Every order of the numbers from 0 to n − 1."""

    def __init__(self, n: int) -> None:
        size = _size("Permutation", n)
        super().__init__(np.zeros(size, np.int64), np.full(size, size - 1))

    def _count(self) -> float:
        return math.factorial(min(len(self), _COUNTLESS))

    def _faults(self, values: Ints) -> list[str]:
        return super()._faults(values) or [
            f"{missing} is missing from the permutation"
            for missing in np.flatnonzero(np.bincount(values, minlength=len(self)) == 0)
        ]


class Binary(Space):
    """Arrays of n values, each 0 or 1."""

    def __init__(self, n: int) -> None:
        size = _size("Binary", n)
        super().__init__(np.zeros(size, np.int64), np.ones(size, np.int64))


class Integers(Space):
    """Arrays whose value k is a whole number from `lower[k]` to `upper[k]`, both included."""

    def __init__(self, lower: ArrayLike, upper: ArrayLike) -> None:
        ends = [whole_numbers(lower), whole_numbers(upper)]
        try:
            low, high = np.broadcast_arrays(*(end for end in ends if end is not None))
            _size("Integers", len(low) if low.ndim == 1 else 0)
        except ValueError:
            raise InputError(
                f"Integers: lower and upper should be two arrays of 1 to {MOST_VALUES:,} whole numbers, "
                "of one length. One of them may be a single number."
            ) from None
        for k in np.flatnonzero(low > high):
            raise InputError(f"Integers: lower[{k}] is {low[k]}, above upper[{k}], {high[k]}. Swap them.")
        super().__init__(low.copy(), high.copy())

    def __repr__(self) -> str:
        return f"Integers({self.lower.tolist()}, {self.upper.tolist()})"


def whole_numbers(values: object) -> Ints | None:
    """A new array, or None if these are not all whole numbers."""
    with suppress(TypeError, ValueError, OverflowError):
        given = np.asarray(values)
        if given.dtype.kind in "biuf" and (np.abs(given.astype(float)) <= _LARGEST).all():
            whole = given.astype(np.int64)
            return whole if (whole == given).all() else None
    return None


def _size(name: str, n: int) -> int:
    with suppress(TypeError):
        n = operator.index(n)
    check_whole(name, n, 1, MOST_VALUES)
    return n
