"""A cell as text or as a number, and when two texts name the same thing. Readers and writers share it."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Literal

from shopbound.core.records import plain_number
from shopbound.core.wording import Cell

_UNSEEN = re.compile(
    r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u200b\u200e\u200f\u2060\ufeff\ud800-\udfff]"
)
_TYPESET = str.maketrans("‘’“”‐‑‒–—−", "''\"\"------")
_WHOLE = re.compile(r"(\d+)[.,]0{1,2}")  # three zeros may be thousands
_WORD_BREAKS = re.compile(r"[\s_-]+")


def text_of(cell: Cell) -> str:
    """On one line, without stray spaces or invisible characters. A blank is ""."""
    if cell is None:
        return ""
    if not isinstance(cell, str):
        return str(cell if isinstance(cell, int) else plain_number(cell))
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _UNSEEN.sub("", cell))
    return " ".join(cell.split())


def label_of(cell: Cell) -> str:
    """Text that names something: 0011 stays, and a spreadsheet's 120430.0 is 120430."""
    text = text_of(cell)
    whole = _WHOLE.fullmatch(text)
    return whole[1] if whole else text


@lru_cache(maxsize=2**16)
def fold(cell: Cell) -> str:
    """A key that is equal for labels that differ only in case, spacing or typography."""
    return label_of(unicodedata.normalize("NFKC", text_of(cell)).casefold().translate(_TYPESET))


def fold_name(cell: Cell) -> str:
    """A looser key, for columns and sheets: "Setup time", "set-up_time" and "SetupTime" are one."""
    return _WORD_BREAKS.sub("", fold(cell)) or fold(cell)


class Spellings:
    """Gives each label the spelling it was first met in."""

    def __init__(self) -> None:
        self._first: dict[str, str] = {}
        self._others: dict[str, str] = {}

    def __call__(self, label: str) -> str:
        first = self._first.setdefault(fold(label), label)
        if first != label:
            self._others[label] = first
        return first

    def report(self, note: Callable[[str], None], place: str) -> None:
        """Says which spellings were merged, if any."""
        merged = [f"{other!r} as {first!r}" for other, first in self._others.items()]
        if merged:
            more = f" and {len(merged) - 4:,} more" if len(merged) > 4 else ""
            note(f"{place}: read {', '.join(merged[:4])}{more}.")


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


class DateText(str):
    """A date in ISO form. It is text to every reader, and a date again in a written workbook."""
