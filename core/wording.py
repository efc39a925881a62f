"""Figures and lists as they read in messages and tables."""

import math
from collections.abc import Callable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import Any

Cell = str | int | float | None


def show_number(value: float) -> str:
    """At most four decimals, but never so few that a small number reads as 0."""
    if 0 < abs(value) < 0.01:
        return f"{value:.3g}"
    return f"{value + 0.0:,.4f}".rstrip("0").rstrip(".")


def show_bound(bound: float, sign: int = 1) -> str:
    """Rounded down, so that "at least" stays true. With a sign of -1 it is an upper bound, and rounds up."""
    if bound == int(bound):
        return show_number(bound)
    places = 4 if abs(bound) >= 0.01 else 2 - math.floor(math.log10(abs(bound)))
    rounding = ROUND_FLOOR if sign > 0 else ROUND_CEILING
    digits = Decimal(f"{bound:.14g}")  # 0.3 is stored as 0.2999...
    return show_number(float(digits.scaleb(places).to_integral_value(rounding).scaleb(-places)))


def show_cell(cell: Cell) -> str:
    return "" if cell is None else cell if isinstance(cell, str) else show_number(cell)


def show_share_at_most(share: float) -> str:
    """A percentage rounded up to two digits, so that "at most" stays true."""
    if share <= 0:
        return "0%"
    share = max(share, 1e-11)  # any less would print as 0%
    unit = min(1.0, 10.0 ** (math.floor(math.log10(100 * share)) - 1))
    return f"{math.ceil(100 * share / unit - 1e-9) * unit:,.10f}".rstrip("0").rstrip(".") + "%"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(names: Sequence[str], most: int = 6) -> str:
    """Names for a message, cut short where there are many."""
    return first_of(names, most, repr)


def first_of(items: Sequence[Any], most: int, show: Callable[[Any], str] = str) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(show, items[:most])) + more


def joined(words: Sequence[str], last: str = "and") -> str:
    """Such as "a, b and c"."""
    return words[0] if len(words) == 1 else f"{', '.join(words[:-1])} {last} {words[-1]}"


def shortened(text: str, most: int) -> str:
    """Users' text as a label: one line, of so many letters at most."""
    text = " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())
    return text if len(text) <= most else f"{text[: most - 1]}…"
