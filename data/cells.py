"""A cell as text or as a number, and when two texts name the same thing. Readers and writers share it.

A cell is None, a number or text. A workbook's dates and percentages are text too, of their own types,
so that none is taken for a plain number by mistake.
"""

import math
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal

from shopbound.core.records import plain_number
from shopbound.core.wording import Cell

Mark = Literal["point", "comma"]
MARKS: tuple[Mark, ...] = ("point", "comma")

UNCALCULATED = "#UNCALCULATED!"
"""Stands for a formula that no spreadsheet has worked out."""


class DateText(str):
    """A date in ISO form. It is a date again in a written workbook."""


class Share(str):
    """A number that a workbook shows as a percentage, such as "2%"."""

    @property
    def value(self) -> float:
        return tidy(float(self[:-1]) / 100)


_UNSEEN = re.compile(
    r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u200b\u200e\u200f\u2060\ufeff\ud800-\udfff]"
)
_TYPESET = str.maketrans("‘’“”‐‑‒–—−", "''\"\"------")
_WHOLE = re.compile(r"(\d+)[.,]0{1,2}")  # three zeros may be thousands
_PERCENTAGE = re.compile(r"([0-9]{1,9}(?:[.,][0-9]{1,12})?) ?%")
_WORD_BREAKS = re.compile(r"[\s_-]+")
# In most languages an error value ends in ! or ?. Those that do not are listed, as #FF0000 is a colour.
_ERROR_VALUE = re.compile(
    r"#[¡¿]?[^\W\d][\w/. ]{0,24}[!?]|#[^\W\d]/[^\W\d]|#{3,}|Err:\d{3}"
    r"|#(NV|NA|YOK|BRAK|HIÁNYZIK|NEDOSTUPNÝ|NENÍ_K_DISPOZICI|GETTING_DATA|ERROR|FEHLER)",
    re.IGNORECASE,
)


def text_of(cell: Cell) -> str:
    """On one line, without stray spaces or invisible characters. A blank is ""."""
    if cell is None:
        return ""
    if not isinstance(cell, str):
        return str(cell if isinstance(cell, int) else plain_number(cell))
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _UNSEEN.sub("", cell))
    elif " " not in cell:
        return str(cell)
    return " ".join(cell.split())


def label_of(cell: Cell) -> str:
    """Text that names something: 0011 stays, and a spreadsheet's 120430.0 is 120430."""
    text = text_of(cell)
    whole = text.endswith("0") and _WHOLE.fullmatch(text)
    return whole[1] if whole else text


@lru_cache(maxsize=2**16)
def fold(cell: Cell) -> str:
    """A key that is equal for labels that differ only in case, spacing or typography. 2% is 0.02."""
    text = text_of(cell)
    text = (
        text.lower() if text.isascii() else unicodedata.normalize("NFKC", text).casefold().translate(_TYPESET)
    )
    if text.endswith("%") and (share := _PERCENTAGE.fullmatch(text)):
        return text_of(tidy(float(share[1].replace(",", ".")) / 100))
    return label_of(text)


def fold_name(cell: Cell) -> str:
    """A looser key, for columns and sheets: "Setup time", "set-up_time" and "SetupTime" are one."""
    return _WORD_BREAKS.sub("", fold(cell)) or fold(cell)


def words_of(cell: Cell) -> list[str]:
    """The folded words of a heading, without its digits and signs: "DueDate_2" has "due" and "date"."""
    return re.findall(r"[^\W\d_]+", fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text_of(cell))))


def is_error(cell: Cell) -> bool:
    """A failed formula, in any language, or one that was never calculated."""
    return isinstance(cell, str) and cell[:1] in "#E" and bool(_ERROR_VALUE.fullmatch(cell))


def _number_pattern(mark: str, grouping: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}([{grouping} '’])\d{{3}}(?:\1\d{{3}})*"
    return re.compile(rf"[+-]?(?:(?:{grouped}|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?", re.ASCII)


_FORMS: dict[Mark, tuple[re.Pattern[str], dict[int, int | None]]] = {
    "point": (_number_pattern(".", ","), str.maketrans("", "", ", '’")),
    "comma": (_number_pattern(",", "."), str.maketrans(",", ".", ". '’")),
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
    return isinstance(cell, Share) or bool(readings(cell)) if isinstance(cell, str) else cell is not None


def marks_shown(cells: Iterable[Cell]) -> set[Mark]:
    """The decimal marks that some cell can only be read with."""
    marked = (cell for cell in set(cells) if isinstance(cell, str) and ("." in cell or "," in cell))
    return {mark for cell in marked if len(values := readings(cell)) == 1 for mark in values}


def tidy(value: float) -> float:
    """Without the noise of a conversion: 0.1 hours are 6 minutes. A float holds 15 digits."""
    return float(f"{value:.15g}")
