"""The cells of one sheet or text file, and the ways to read a cell."""

import reprlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple, Self

from shopbound.core.errors import InputError, Place
from shopbound.core.records import LARGEST_FIGURE
from shopbound.core.wording import Cell, first_of, show_number
from shopbound.data.cells import (
    UNCALCULATED,
    Mark,
    Share,
    fold,
    is_error,
    is_number,
    label_of,
    marks_shown,
    readings,
    text_of,
)
from shopbound.data.receipt import Line
from shopbound.tables.limits import check_size
from shopbound.tables.units import MINUTES, NO_UNIT, Measure, Term, Unit, minutes_of, split_unit

_YES = {"1", "x", "y", "yes", "true", "j", "ja", "oui", "si", "sí", "wahr", "vrai", *"✓✔✅☑☒●•"}
_NO = {"", "0", "-", "n", "no", "false", "nein", "non", "falsch", "faux", *"☐○"}


class Row(NamedTuple):
    number: int
    """As a spreadsheet or an editor shows it, from 1."""
    cells: tuple[Cell, ...]
    """One for each column of its grid. A blank is None; all else in a text file is a string."""
    fields: int
    """How many cells the file gave it, blank ones included."""

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell is not None]


class Merge(NamedTuple):
    """The first cell of a merged range."""

    top: int
    left: int
    value: Cell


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
    merged: Mapping[tuple[int, int], Merge] = field(default_factory=dict)
    """For each cell that a merged range hides, by its row and column in the file."""
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    alike: set[int] = field(default_factory=set, init=False, repr=False)
    """Columns that hold one kind of figure, as a matrix's do. They settle a decimal mark together."""
    _marks: dict[tuple[int, bool, bool], Mark] = field(default_factory=dict, init=False, repr=False)

    @property
    def width(self) -> int:
        return len(self.column_numbers)

    def part(self, rows: Iterable[Row], columns: Sequence[int] | None = None) -> Self:
        """Some of its rows and columns, without those that are then empty."""
        rows, columns = list(rows), range(self.width) if columns is None else columns
        kept = [k for k in columns if any(row.cells[k] is not None for row in rows)]
        cut = (row._replace(cells=tuple([row.cells[k] for k in kept])) for row in rows)
        numbers = [self.column_numbers[k] for k in kept]
        return replace(self, rows=[row for row in cut if row.filled], column_numbers=numbers)

    def bands(self) -> list[list[int]]:
        """Its columns, in the groups that empty columns part."""
        return [list(band) for _, band in groupby(range(self.width), lambda k: self.column_numbers[k] - k)]

    def place(self, row: Row | None = None, column: int | None = None) -> Place:
        """Such as "week.xlsx, sheet 'Orders', row 7, column C"."""
        words = self.source if row is None else f"{self.source}, row {row.number}"
        place = Place(words if column is None else f"{words}, column {self.column_name(column)}")
        place.source, place.row = self.source, None if row is None else row.number
        place.column = None if column is None else self.column_numbers[column]
        return place

    def letters(self, column: int) -> str:
        return column_letters(self.column_numbers[column])

    def column_name(self, column: int) -> str:
        return self.letters(column)

    def error(self, message: str, row: Row | None = None, column: int | None = None) -> InputError:
        """An error to raise, with the place before the message."""
        return InputError(message).at(self.place(row, column))

    def tell(self, message: str, row: Row | None = None, column: int | None = None) -> None:
        self.note(f"{self.place(row, column)}: {message}")

    def warn(self, message: str, row: Row | None = None, column: int | None = None) -> None:
        """For what could change the answer."""
        place = self.place(row, column)
        self.note(Line(f"{place}: {message}", "Warning", about=place))

    def tell_hidden(self, rows: Sequence[Row], columns: Iterable[int]) -> None:
        """What the user cannot see is read like the rest, which they may not expect."""
        if self.hidden_rows and (unseen := [row for row in rows if row.number in self.hidden_rows]):
            mend = "Delete what should not count."
            self.warn(f"read {rows_named(unseen)} too, though hidden or filtered out. {mend}")
        if names := [self.column_name(k) for k in columns if self.column_numbers[k] in self.hidden_columns]:
            self.warn(f"read the hidden column{'s' * (len(names) > 1)} {', '.join(names[:6])} too.")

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

    def distinct(self, column: int) -> set[str]:
        """A column's folded cells, with "" for a blank."""
        return set(map(fold, {row.cells[column] for row in self.rows}))

    def is_number(self, row: Row, column: int) -> bool:
        return is_number(row.cells[column])

    def number(self, row: Row, column: int, *, least: float | None = None, whole: bool = False) -> float:
        """A plain number, which must be there. "40 pcs" is one too."""
        if (found := self.measure(row, column, least=least)) is None:
            raise self.error("is empty. Write a number.", row, column)
        cell = row.cells[column]
        value = cell.value if isinstance(cell, Share) else found.value
        if found.unit not in (NO_UNIT, Unit(Term("count"))) and not isinstance(cell, Share):
            raise self._fault("is not a number. Write a plain number, without a unit.", row, column)
        if whole and abs(value - round(value)) > 1e-9:  # a formula's rounding error is less
            raise self._fault("is not a whole number. Round it.", row, column)
        return float(round(value)) if whole else value

    def optional_number(self, row: Row, column: int, *, least: float | None = None) -> float | None:
        return None if row.cells[column] is None else self.number(row, column, least=least)

    def measure(self, row: Row, column: int, unit: Unit = NO_UNIT, least: float | None = 0) -> Measure | None:
        """A figure with the unit that its cell gives, or else `unit`. None for a blank."""
        cell = row.cells[column]
        if cell is None:
            return None
        found = self._parse(cell, row, column, unit) if isinstance(cell, str) else Measure(cell, unit)
        if self.merged and self.merge_at(row, column):
            fault = "is merged over several cells, and could be for each or for all. Give each its own."
        elif not abs(found.value) <= LARGEST_FIGURE:
            fault = f"is beyond {LARGEST_FIGURE:g}. Use a larger unit."
        elif least is not None and found.value < least:
            fault = f"is {'negative' if least == 0 else 'too small'}. Write {show_number(least)} or more."
        else:
            return found if isinstance(found.value, float) else found._replace(value=float(found.value))
        raise self._fault(fault, row, column)

    def is_flag(self, row: Row, column: int) -> bool:
        return _as_flag(row.cells[column]) is not None

    def flag(self, row: Row, column: int) -> bool:
        """Yes (1, x, yes, true) or no (0, -, no, false, a blank)."""
        value = _as_flag(row.cells[column])
        if value is None:
            self._check_formula(self.text(row, column), row, column)
            raise self._fault("is neither yes nor no. Write 1 or 0.", row, column)
        return value

    def _fault(self, fault: str, row: Row, column: int) -> InputError:
        return self.error(f"{reprlib.repr(self.text(row, column))} {fault}", row, column)

    def _check_formula(self, text: str, row: Row, column: int) -> None:
        if text == UNCALCULATED:
            mend = "Open the workbook in a spreadsheet, recalculate it, and save it."
            raise self.error(f"holds a formula without a value. {mend}", row, column)
        if is_error(text):
            raise self.error(f"holds {text}. Mend the formula, or type the value.", row, column)

    def _parse(self, text: str, row: Row, column: int, unit: Unit) -> Measure:
        if readings(text):
            return Measure(self._figure(text, row, column), unit)
        if isinstance(text, Share):
            return Measure(float(text[:-1]), Unit(Term("share", 0.01), unit.per))
        if (minutes := minutes_of(text)) is not None:
            return Measure(minutes, MINUTES._replace(per=unit.per), is_duration=True)
        if (found := split_unit(text)) is None:
            self._check_formula(text, row, column)
            raise self._fault("is not a number. Write a figure, such as 45.", row, column)
        own = Measure(self._figure(found[0], row, column), Unit(found[1].top, found[1].per or unit.per))
        return Measure(own.time_in(1), MINUTES._replace(per=own.unit.per), True) if own.unit.minutes else own

    def _figure(self, text: str, row: Row, column: int) -> float:
        values = readings(text)
        if self.decimal is not None:
            if self.decimal not in values:
                mend = "Correct it, or change --decimal."
                raise self.error(f"{text!r} is no number with a decimal {self.decimal}. {mend}", row, column)
            return values[self.decimal]
        if len(values) == 1 or values["point"] == values["comma"]:
            return next(iter(values.values()))
        case = (-1 if column in self.alike else column, "." in text, text.endswith("0"))
        if case not in self._marks:
            self._marks[case] = self._settle_mark(text, row, column)
        return values[self._marks[case]]

    def _settle_mark(self, text: str, row: Row, column: int) -> Mark:
        """For a figure such as 1,234, go by its column, then by the whole table, then by the file's form."""
        columns = self.alike if column in self.alike else {column}
        peers = {other.cells[k] for other in self.rows for k in columns}
        own, values = marks_shown(peers), readings(text)
        marks = own or marks_shown(cell for other in self.rows for cell in other.cells)
        implied = self.implied_decimal
        is_fraction = implied is not None and values[implied] < max(values.values())
        # Beside 990, 1.234 may well be thousands. So may 1.200 beside 45, as a fraction would lose its zeros.
        bare = {int(it) for it in peers if isinstance(it, str) and it.isdecimal() and len(it) <= 3} - {0}
        is_odd = bool(bare) and (min(bare) >= 100 or (text.endswith("0") and max(bare) >= 10))
        if is_fraction and is_odd and not own:
            marks = set()
        elif implied and (is_fraction or not marks):
            marks = marks | {implied}
        if len(marks) != 1:
            either = " or ".join(f"{value:g}" for value in sorted(values.values()))
            mend = "Say which mark is the decimal one, with --decimal point or --decimal comma."
            raise self.error(f"{text!r} could be {either}. {mend}", row, column)
        (mark,) = marks
        if not is_fraction:
            mend = f"If the decimal mark is no {mark}, give --decimal."
            self.tell(f"read {text!r} as {values[mark]:g}. {mend}", row, column)
        return mark


@lru_cache(maxsize=2**12)
def _as_flag(cell: Cell) -> bool | None:
    word = fold(cell)
    if word in _YES or word in _NO:
        return word in _YES
    # Programs write 1.000000e+00. A padded 001 is an id.
    values = set(readings(word).values()) if not word.isdigit() else set()
    return values == {1} if values in ({0}, {1}) else None


def column_letters(number: int) -> str:
    """A spreadsheet's name for a column, counted from 1."""
    before, last = divmod(number - 1, 26)
    return (column_letters(before) if before else "") + chr(ord("A") + last)


def rows_named(rows: Sequence[Row]) -> str:
    """Such as "rows 2, 5, 9 and 4 more"."""
    return f"row{'s' * (len(rows) > 1)} {first_of(rows, 6, lambda row: str(row.number))}"


def lone_rows(rows: Sequence[Row]) -> list[Row]:
    """Those of a wider table that have a single cell, as headings and remarks do."""
    blanks = len(rows[0].cells) - 1 if rows else 0
    return [row for row in rows if row.cells.count(None) == blanks] if blanks else []


def rows_spanned(rows: Sequence[Row]) -> str:
    return rows_named(rows) if len(rows) == 1 else f"rows {rows[0].number} to {rows[-1].number}"


def squared(source: str, lines: Iterable[tuple[int, Sequence[Cell]]]) -> tuple[list[Row], list[int]]:
    """Numbered lines as rows of equal length, without the empty rows and columns; and the columns kept."""
    filled = [(number, cells) for number, cells in lines if any(cells) or 0 in cells]
    width = max((len(cells) for _, cells in filled), default=0)
    check_size(source, cells=width * len(filled), rows=len(filled), columns=width)
    rows = [
        Row(number, tuple(cells) + (None,) * (width - len(cells)), len(cells)) for number, cells in filled
    ]
    kept = [k for k in range(width) if any(row.cells[k] is not None for row in rows)]
    if len(kept) < width:
        rows = [Row(number, tuple([cells[k] for k in kept]), fields) for number, cells, fields in rows]
    return rows, [k + 1 for k in kept]
