"""Numbers written as text, with either decimal mark."""

import math
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal

from shopbound.core.wording import Cell

Mark = Literal["point", "comma"]
MARKS: tuple[Mark, ...] = ("point", "comma")


def _pattern(mark: str, grouping: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}([{grouping} '’])\d{{3}}(?:\1\d{{3}})*"
    return re.compile(rf"[+-]?(?:(?:{grouped}|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?", re.ASCII)


_FORMS: dict[Mark, tuple[re.Pattern[str], dict[int, int | None]]] = {
    "point": (_pattern(".", ","), str.maketrans("", "", ", '’")),
    "comma": (_pattern(",", "."), str.maketrans(",", ".", ". '’")),
}


@lru_cache(maxsize=2**16)
def readings(text: str) -> dict[Mark, float]:
    """The value under each decimal mark that fits: none for a word, and two unequal ones for 1,234."""
    text = unicodedata.normalize("NFKC", text).replace("−", "-").strip()
    values = {
        mark: float(text.translate(plain))
        for mark, (pattern, plain) in _FORMS.items()
        if pattern.fullmatch(text)
    }
    return {mark: value for mark, value in values.items() if math.isfinite(value)}


def is_number(cell: Cell) -> bool:
    return bool(readings(cell)) if isinstance(cell, str) else cell is not None


def marks_shown(cells: Iterable[Cell]) -> set[Mark]:
    """The decimal marks that some cell can only be read with."""
    marked = (cell for cell in set(cells) if isinstance(cell, str) and ("." in cell or "," in cell))
    return {mark for cell in marked if len(values := readings(cell)) == 1 for mark in values}
