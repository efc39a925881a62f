"""The common step of a set of costs, which lets a bound be rounded up."""

import math
from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from shopbound.data.arrays import Floats

_MOST_STEPS = 1e12  # beyond this a float no longer tells a whole number of steps from noise
_FLOAT_ERROR = 2e-15


def common_step(values: Iterable[float] | Floats) -> Fraction | None:
    """The largest number of which every value is a whole multiple, or None where floats show none."""
    sizes = np.unique(np.abs(values if isinstance(values, np.ndarray) else np.fromiter(values, float)))
    sizes = sizes[sizes > 0].astype(float)
    if not sizes.size:
        return Fraction(1)
    thirds_and_such = math.lcm(*(Fraction(size).limit_denominator(5000).denominator for size in sizes[:50]))
    for scale in [*(10**digits for digits in range(13)), min(thirds_and_such, 10**12)]:
        if float(sizes[-1]) * scale > _MOST_STEPS:
            continue
        scaled = sizes * scale
        whole = np.rint(scaled)
        if np.all(np.abs(scaled - whole) <= _FLOAT_ERROR * scaled):
            return Fraction(int(np.gcd.reduce(whole.astype(np.int64))), scale)
    return None


def round_up(bound: float, step: Fraction) -> float:
    """The least multiple of `step` that is not below `bound`, less a solver's tolerance."""
    steps = bound / step
    tolerance = min(0.5, 1e-5 + 1e-7 * abs(steps))
    return float(math.ceil(steps - tolerance) * step)
