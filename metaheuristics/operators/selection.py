"""Ways to draw one member of a population."""

import math

import numpy as np

from shopbound.core.arrays import Floats
from shopbound.core.kernels import below, lean_kernel


@lean_kernel
def by_rank(count: int, rng: np.random.Generator) -> int:
    """A rank from 0, the likeliest, to count - 1. Rank r has the probability 2(K - r) / (K(K + 1))."""
    ticket = below(rng, count * (count + 1) // 2)
    return count - 1 - int((math.sqrt(8 * ticket + 1) - 1) / 2)


@lean_kernel
def roulette(weights: Floats, rng: np.random.Generator) -> int:
    """An index, drawn in proportion to its weight; evenly where all weights are 0."""
    total = 0.0
    for weight in weights:
        total += weight
    if total <= 0:
        return below(rng, len(weights))
    ticket, drawn = rng.random() * total, 0
    for k in range(len(weights)):
        if weights[k] > 0:  # so that rounding never lands on a weight of 0
            drawn = k
            ticket -= weights[k]
            if ticket < 0:
                break
    return drawn
