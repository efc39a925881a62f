"""The common step of a set of costs, which lets a bound be rounded up."""

import math
from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from shopbound.core.arrays import Floats

ROUNDING = 1e-13
"""The share of a bound that floating point may have added: some hundreds of operations' worth."""

NOISE = 1e-15
"""The share by which a scorer's figures for two equally good solutions may differ."""

_DECIMAL_ERROR = 6e-16  # what a few operations, such as 0.1 × 3, leave on a typed figure
_FRACTION_ERROR = 2e-15  # a spreadsheet writes a sixth with 15 digits
_MOST_DIGITS = 1e14  # nearly every float has 15 to 17 digits, so that many are no sign of a step
_MONEY_PLACES = 3  # but a figure with so few decimals was typed, however large it is
_MOST_PLACES = 300  # 10.0 ** 309 overflows
_MOST_DENOMINATOR = 5000  # covers seconds in an hour


def common_step(values: Iterable[float] | Floats) -> Fraction | None:
    """The largest number of which every value is a whole multiple, or None where floats show none."""
    sizes = np.unique(np.abs(values if isinstance(values, np.ndarray) else np.fromiter(values, float)))
    sizes = sizes[sizes > 0].astype(float)
    if not sizes.size:
        return Fraction(1)
    return _decimal_step(sizes) or _fraction_step(sizes)


def as_typed(figure: float) -> Fraction:
    """The decimal that a figure was written as, rather than its nearest binary number."""
    return Fraction(repr(float(figure)))


def divisor_of(steps: Iterable[Fraction]) -> Fraction:
    """The greatest common divisor of fractions; 0 for none."""
    steps = list(steps)
    return Fraction(math.gcd(*(it.numerator for it in steps)), math.lcm(*(it.denominator for it in steps)))


def round_up(bound: float, step: Fraction) -> float:
    """The least multiple of `step` that is not below `bound`."""
    return float(math.ceil(Fraction(bound) / step) * step)


def _decimal_step(sizes: Floats) -> Fraction | None:
    """Each size is read at the fewest decimal places that hold it, so that 1e12 can stand beside 1e-6."""
    steps = []
    for places in range(_MOST_PLACES):
        scaled = sizes * 10.0**places
        if places > _MONEY_PLACES and scaled[-1] >= _MOST_DIGITS:
            return None
        fits = _is_whole(scaled, _DECIMAL_ERROR) | (np.rint(scaled) / 10.0**places == sizes)
        steps.append(Fraction(_gcd(scaled[fits]), 10**places))
        sizes = sizes[~fits]
        if not sizes.size:
            return divisor_of(steps)
    return None


def _fraction_step(sizes: Floats) -> Fraction | None:
    """Thirds and the like. The first few sizes name the denominator, and all must then fit it."""
    scale = math.lcm(
        *(Fraction(size).limit_denominator(_MOST_DENOMINATOR).denominator for size in sizes[:50])
    )
    is_too_fine = scale >= _MOST_DIGITS / sizes[-1] or scale >= _MOST_DIGITS
    if is_too_fine or not _is_whole(sizes * scale, _FRACTION_ERROR).all():
        return None
    return Fraction(_gcd(sizes * scale), scale)


def _is_whole(scaled: Floats, error: float) -> np.ndarray:
    # Without the cap, most figures of 14 digits would pass by chance.
    return np.asarray(np.abs(scaled - np.rint(scaled)) <= np.minimum(error * scaled, 1e-4))


def _gcd(nearly_whole: Floats) -> int:
    whole = np.rint(nearly_whole)
    if whole.max(initial=0) < 2**62:
        return int(np.gcd.reduce(whole.astype(np.int64)))
    return math.gcd(*map(int, whole))
