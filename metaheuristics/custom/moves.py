"""Random solutions of a space, and the random moves between them."""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import below, lean_kernel
from shopbound.data.custom.spaces import Permutation, Space
from shopbound.metaheuristics.operators.crossover import copy_genes
from shopbound.metaheuristics.operators.mutation import exchange, reverse, shift, two_places
from shopbound.metaheuristics.operators.selection import roulette

MOVES = 4
"""Of a permutation: exchange, shift, reversal, and a swap of neighbouring segments.
Otherwise a move changes one value, two or three; the last kind exchanges two."""


class Limits(NamedTuple):
    """A space, for kernels."""

    lower: Ints
    upper: Ints
    is_permutation: bool


def limits_of(space: Space) -> Limits:
    return Limits(space.lower, space.upper, isinstance(space, Permutation))


def random_rows(limits: Limits, count: int, rng: np.random.Generator) -> Ints:
    """Each row leans its own way, since a tight constraint allows only rows near one end of the limits."""
    size = len(limits.lower)
    if limits.is_permutation:
        return rng.permuted(np.tile(np.arange(size), (count, 1)), axis=1)
    lean = np.exp(rng.normal(0, 1.5, (count, 1)))  # so wide that about one row in ten is nearly all at an end
    steps = (rng.random((count, size)) ** lean * (limits.upper - limits.lower + 1)).astype(np.int64)
    return np.asarray(np.minimum(limits.lower + steps, limits.upper))


def first_rows(limits: Limits, count: int, rng: np.random.Generator) -> Ints:
    """Random rows, after the plain ones that are allowed most often: all least and all most, or in order."""
    rows = random_rows(limits, max(count, 2), rng)
    rows[0], rows[1] = (np.arange(len(limits.lower)), rows[1]) if limits.is_permutation else limits[:2]
    return rows


@lean_kernel
def move(limits: Limits, kind: int, values: Ints, rng: np.random.Generator) -> None:
    i, j = two_places(len(values), rng)
    if not limits.is_permutation:
        _move_values(limits, kind, values, i, j, rng)
    elif kind == 0:
        exchange(values, i, j)
    elif kind == 1:
        shift(values, i, j)
    else:
        segment = values[min(i, j) : max(i, j) + 1]
        reverse(segment)
        if kind == 3:  # reversing each part again leaves the two parts swapped
            cut = below(rng, len(segment))
            reverse(segment[:cut])
            reverse(segment[cut:])


@lean_kernel
def _move_values(limits: Limits, kind: int, values: Ints, i: int, j: int, rng: np.random.Generator) -> None:
    lower, upper = limits.lower, limits.upper
    if kind == 3 and lower[i] <= values[j] <= upper[i] and lower[j] <= values[i] <= upper[j]:
        for _ in range(len(values)):  # in a sparse solution most pairs are equal
            if (
                values[i] != values[j]
                and lower[i] <= values[j] <= upper[i]
                and lower[j] <= values[i] <= upper[j]
            ):
                exchange(values, i, j)
                return
            j = below(rng, len(values))
    for _ in range(1 + kind % 3):
        _step(limits, values, i, rng)
        i = below(rng, len(values))


@lean_kernel
def _step(limits: Limits, values: Ints, k: int, rng: np.random.Generator) -> None:
    """Up or down by a length that is as likely to be 1 to 10 as 10 to 100, so that any scale is served."""
    above, under = limits.upper[k] - values[k], values[k] - limits.lower[k]
    goes_up = under == 0 or (above > 0 and rng.random() < 0.5)
    room = above if goes_up else under
    length = min(room, int((room + 1.0) ** rng.random()))
    values[k] += length if goes_up else -length


@lean_kernel
def neighbours(
    limits: Limits, values: Ints, weights: Floats, rows: Ints, kinds: Ints, rng: np.random.Generator
) -> None:
    """Fills `rows` with random neighbours, each by a move that is drawn by weight and noted in `kinds`."""
    for k in range(len(rows)):
        copy_genes(values, rows[k])
        kinds[k] = roulette(weights, rng)
        move(limits, kinds[k], rows[k], rng)
