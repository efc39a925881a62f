"""Mutations. Each changes an array of genes in place: a permutation, a sequence with repeats, or bits."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from shopbound.core.kernels import below, lean_kernel

Genes = NDArray[Any]


@lean_kernel
def two_places(length: int, rng: np.random.Generator) -> tuple[int, int]:
    """Two different positions, in random order; (0, 0) where there is only one."""
    first = below(rng, length)
    return first, (first + 1 + below(rng, length - 1)) % length


@lean_kernel
def exchange(genes: Genes, i: int, j: int) -> None:
    genes[i], genes[j] = genes[j], genes[i]


@lean_kernel
def shift(genes: Genes, source: int, target: int) -> None:
    """Moves one gene to another position; those between close up."""
    moved, step = genes[source], 1 if target > source else -1
    for k in range(source, target, step):
        genes[k] = genes[k + step]
    genes[target] = moved


@lean_kernel
def reverse(genes: Genes) -> None:
    """Pass a slice to reverse a part."""
    for k in range(len(genes) // 2):
        exchange(genes, k, len(genes) - 1 - k)


@lean_kernel
def flip_bits(bits: Genes, rate: float, rng: np.random.Generator) -> None:
    """Uniform mutation: flips each bit with the probability `rate`."""
    for k in range(len(bits)):
        if rng.random() < rate:
            bits[k] = not bits[k]
