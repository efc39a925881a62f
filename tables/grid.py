"""The cells of one sheet or text file, and the ways to read a cell."""

import re
import reprlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

from shopbound.core.errors import InputError
from shopbound.core.records import LARGEST_FIGURE
from shopbound.core.wording import Cell, show_number
from shopbound.data.cells import Mark, fold, is_number, label_of, marks_shown, readings, text_of
from shopbound.tables.limits import check_size

_YES = {"1", "x", "y", "yes", "true", "j", "ja", "oui", "si", "sí", "wahr", "vrai", *"✓✔✅☑☒●•"}
_NO = {"", "0", "-", "n", "no", "false", "nein", "non", "falsch", "faux", *"☐○"}
_FAILED_FORMULA = re.compile(r"#(N/A|NAME\?|(DIV/0|NULL|NUM|REF|VALUE|SPILL|CALC|ERROR)!)")


class Row(NamedTuple):
    number: int
    """As a spreadsheet or an editor shows it, from 1."""
    cells: tuple[Cell, ...]
    """One for each column of its grid. A blank is None; all else in a text file is a string."""
    fields: int
    """How many cells the file gave it, blank ones included."""


class Merge(NamedTuple):
    """The first cell of a merged range."""

    top: int
    left: int
    value: Cell


Merges = Mapping[tuple[int, int], Merge]
"""For each cell that a merged range hides, by its row and column in the file."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Grid:
    """Rows of equal length. Empty rows and columns are gone, but places are told as in the file."""

    source: str
    """For messages: "week.xlsx, sheet 'Orders'"."""
    name: str
    """The sheet's name, or a text file's name without its suffix."""
    rows: Sequence[Row]
    column_numbers: Sequence[int]
    """Where each column stands in the file, from 1."""
    note: Callable[[str], None]
    decimal: Mark | None = None
    """The decimal mark, if the user gave one."""
    implied_decimal: Mark | None = None
    """The mark that the file's form suggests, as commas between cells suggest a point."""
    merged: Merges = field(default_factory=dict)
    _column_marks: dict[int, set[Mark]] = field(default_factory=dict, init=False, repr=False)

    @property
    def width(self) -> int:
        return len(self.column_numbers)

    def place(self, row: Row | None = None, column: int | None = None) -> str:
        """Such as "week.xlsx, sheet 'Orders', row 7, column C"."""
        place = self.source if row is None else f"{self.source}, row {row.number}"
        return place if column is None else f"{place}, column {self._column_name(column)}"

    def error(self, message: str, row: Row | None = None, column: int | None = None) -> InputError:
        """An error to raise, with the place before the message."""
        return InputError(f"{self.place(row, column)}: {message}")

    def merge_at(self, row: Row, column: int) -> Merge | None:
        return self.merged.get((row.number, self.column_numbers[column]))

    def text(self, row: Row, column: int) -> str:
        """The cell on one line; "" for a blank."""
        return text_of(row.cells[column])

    def label(self, row: Row, column: int) -> str:
        """An id or a name, which must be there. Compare labels through `fold`."""
        label = label_of(row.cells[column])
        if not label:
            raise self.error("is empty. Fill it in, or remove the row.", row, column)
        self._check_formula(label, row, column)
        return label

    def is_number(self, row: Row, column: int) -> bool:
        return is_number(row.cells[column])

    def number(self, row: Row, column: int, *, least: float | None = None, whole: bool = False) -> float:
        """A number, which must be there."""
        value = self.optional_number(row, column, least=least, whole=whole)
        if value is None:
            raise self.error("is empty. Write a number.", row, column)
        return value

    def optional_number(
        self, row: Row, column: int, *, least: float | None = None, whole: bool = False
    ) -> float | None:
        """A number, or None for a blank."""
        cell = row.cells[column]
        if cell is None:
            return None
        value = self._parse(cell, row, column) if isinstance(cell, str) else cell
        if self.merged and self.merge_at(row, column):
            fault = "is merged over several rows, and could be for each or for all. Give each row its own."
        elif not abs(value) <= LARGEST_FIGURE:
            fault = f"is beyond {LARGEST_FIGURE:g}. Use a larger unit."
        elif least is not None and value < least:
            fault = f"is {'negative' if least == 0 else 'too small'}. Write {show_number(least)} or more."
        elif whole and abs(value - round(value)) > 1e-9:
            fault = "is not a whole number. Round it."
        else:
            return float(round(value) if whole else value)
        raise self.error(f"{reprlib.repr(text_of(cell))} {fault}", row, column)

    def is_flag(self, row: Row, column: int) -> bool:
        return _as_flag(row.cells[column]) is not None

    def flag(self, row: Row, column: int) -> bool:
        """Yes (1, x, yes, true) or no (0, -, no, false, a blank)."""
        value = _as_flag(row.cells[column])
        if value is None:
            found = reprlib.repr(self.text(row, column))
            raise self.error(f"{found} is neither yes nor no. Write 1 or 0.", row, column)
        return value

    def _column_name(self, column: int) -> str:
        return column_letters(self.column_numbers[column])

    def _check_formula(self, text: str, row: Row, column: int) -> None:
        if text == "#UNCALCULATED!":
            raise self.error("holds a formula without a value. Open the workbook, and save it.", row, column)
        if text.startswith("#") and _FAILED_FORMULA.fullmatch(text):
            raise self.error(f"holds {text}. Mend the formula, or type the value.", row, column)

    def _parse(self, text: str, row: Row, column: int) -> float:
        values = readings(text)
        if not values:
            self._check_formula(text, row, column)
            mend = "Write a plain number, without a unit."
            raise self.error(f"{reprlib.repr(text)} is not a number. {mend}", row, column)
        if self.decimal is not None:
            if self.decimal not in values:
                mend = "Correct it, or change --decimal."
                raise self.error(f"{text!r} is no number with a decimal {self.decimal}. {mend}", row, column)
            return values[self.decimal]
        if len(values) == 1 or values["point"] == values["comma"]:
            return next(iter(values.values()))
        return values[self._settle_mark(text, row, column)]

    def _settle_mark(self, text: str, row: Row, column: int) -> Mark:
        """For a figure such as 1,234, go by its column, then by the whole table."""
        is_new = column not in self._column_marks
        if is_new:
            own = marks_shown(other.cells[column] for other in self.rows)
            self._column_marks[column] = own or self._marks
        implied = {self.implied_decimal} if self.implied_decimal and "." in text else set()
        if is_new and text.endswith(".000") and any(map(_is_bare, (r.cells[column] for r in self.rows))):
            implied = set()  # beside 500, 1.000 may well be a thousand
        marks = self._column_marks[column] | implied
        if len(marks) != 1:
            either = " or ".join(f"{value:g}" for value in sorted(readings(text).values()))
            mend = "Say which mark is the decimal one, with --decimal point or --decimal comma."
            raise self.error(f"{text!r} could be {either}. {mend}", row, column)
        (mark,) = marks
        if is_new and not implied:
            value = readings(text)[mark]
            self.note(
                f"{self.place(row, column)}: read {text!r} as {value:g}, for the decimal {mark} nearby."
            )
        return mark

    @cached_property
    def _marks(self) -> set[Mark]:
        return marks_shown(cell for row in self.rows for cell in row.cells)


@lru_cache(maxsize=2**12)
def _as_flag(cell: Cell) -> bool | None:
    word = fold(cell)
    if word in _YES or word in _NO:
        return word in _YES
    # Programs write 1.000000e+00. A padded 001 is an id.
    values = set(readings(word).values()) if not word.isdigit() else set()
    return values == {1} if values in ({0}, {1}) else None


def _is_bare(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.isdigit() and 1 < len(cell) <= 3


def column_letters(number: int) -> str:
    """A spreadsheet's name for a column, counted from 1."""
    before, last = divmod(number - 1, 26)
    return (column_letters(before) if before else "") + chr(ord("A") + last)


def squared(source: str, lines: Iterable[tuple[int, Sequence[Cell]]]) -> tuple[list[Row], list[int]]:
    """Numbered lines as rows of equal length, without the empty rows and columns; and the columns kept."""
    filled = [(number, cells) for number, cells in lines if cells.count(None) < len(cells)]
    width = max((len(cells) for _, cells in filled), default=0)
    check_size(source, cells=width * len(filled), rows=len(filled), columns=width)
    rows = [Row(number, (*cells, *[None] * (width - len(cells))), len(cells)) for number, cells in filled]
    kept = [k for k in range(width) if any(row.cells[k] is not None for row in rows)]
    if len(kept) < width:
        rows = [Row(number, tuple([cells[k] for k in kept]), fields) for number, cells, fields in rows]
    return rows, [k + 1 for k in kept]
