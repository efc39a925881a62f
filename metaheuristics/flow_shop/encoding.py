"""Quantities as binary strings: equations 6 and 7 of Asadi et al."""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Flags, Floats, Ints
from shopbound.core.kernels import lean_kernel
from shopbound.data.flow_shop.limits import limits_of
from shopbound.data.flow_shop.plant import Plant
from shopbound.data.flow_shop.scoring import Quantities
from shopbound.metaheuristics.flow_shop.lots import Draft


class Encoding(NamedTuple):
    """Period by period: the quantity of each operation, then the purchases, then the lost sales."""

    first_bit: Ints
    unit: Floats
    """What the lowest bit of each quantity is worth."""


def bits_for(span: Floats, precision: int) -> Ints:
    """The least w with span × 10^precision ≤ 2^w − 1."""
    steps: Floats = np.minimum(span * 10.0**precision, 2.0**50)
    return np.array(np.ceil(np.log2(steps + 1)), dtype=np.int64)


def encoding_of(plant: Plant, precision: int) -> Encoding:
    limits = limits_of(plant)
    span = _in_line(Quantities(limits.make, limits.buy, limits.short))
    bits = bits_for(span, precision)
    return Encoding(np.concatenate([[0], bits.cumsum()]), span / np.maximum(2.0**bits - 1, 1))


def _in_line(quantities: Quantities) -> Floats:
    return np.vstack(quantities).T.ravel()


def encode(encoding: Encoding, quantities: Quantities, chromosome: Flags) -> None:
    """Writes the nearest string."""
    bits = np.diff(encoding.first_bit)
    steps = np.rint(_in_line(quantities) / np.where(encoding.unit > 0, encoding.unit, np.inf))
    steps = np.minimum(steps, 2.0**bits - 1).astype(np.int64)
    place = np.repeat(encoding.first_bit[1:], bits) - 1 - np.arange(bits.sum())
    chromosome[: len(place)] = np.repeat(steps, bits) >> place & 1


@lean_kernel
def _decode_column(encoding: Encoding, chromosome: Flags, whole_units: bool, j: int, column: Floats) -> int:
    """From the j-th quantity on. Returns the number of the next."""
    for row in range(len(column)):
        steps = 0
        for bit in range(encoding.first_bit[j], encoding.first_bit[j + 1]):
            steps = 2 * steps + chromosome[bit]
        column[row] = np.rint(steps * encoding.unit[j]) if whole_units else steps * encoding.unit[j]
        j += 1
    return j


@lean_kernel
def decode(encoding: Encoding, chromosome: Flags, whole_units: bool, draft: Draft) -> None:
    j = 0
    for t in range(draft.buy.shape[1]):
        j = _decode_column(encoding, chromosome, whole_units, j, draft.make[:, t])
        j = _decode_column(encoding, chromosome, whole_units, j, draft.buy[:, t])
        j = _decode_column(encoding, chromosome, whole_units, j, draft.short[:, t])
