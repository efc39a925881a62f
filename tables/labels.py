"""Cells as text, and when two texts name the same thing."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache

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
