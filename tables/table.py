"""A grid under a header: columns by name, their units, and the account of which were used."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cached_property
from typing import TypeVar

from shopbound.core.records import did_you_mean
from shopbound.core.wording import counted, listed
from shopbound.data.cells import fold, fold_name, text_of, words_of
from shopbound.data.receipt import Extent, Line
from shopbound.tables.grid import Grid, Row, rows_spanned
from shopbound.tables.units import NO_UNIT, Unit, is_unit, unit_in

Expected = Sequence[str | Sequence[str]]
"""Columns to look for: each a name, a wildcard, or a tuple of names that mean the same."""

Found = TypeVar("Found", bound=int | None)

SAMPLE_ROWS = 200
"""Enough rows to tell what a column holds."""

_LONGEST_SHOWN = 80
_UNIT = re.compile(r"\s*[(\[][^()\[\]]*[)\]]$")
_NAME_WORDS = frozenset({"name", "code", "id", "no", "nr", "number", "key", "type", "desc", "description"})
_UNIT_WORDS = frozenset(
    {"unit", "units", "uom", "einheit", "zeiteinheit", "unité", "unidad", "measure", "currency"}
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Table(Grid):
    """Its rows are the data alone: no title, header, units or totals."""

    header: Row
    columns: Sequence[str]
    """The names as written; "" for a column without one."""
    titles: Sequence[str] = ()
    """The texts above the header, the nearest first."""
    unit_row: Mapping[int, str] = field(default_factory=dict)
    _roles: dict[int, str] = field(default_factory=dict, init=False, repr=False)
    _reasons: dict[int, str] = field(default_factory=dict, init=False, repr=False)

    def find(self, *names: str) -> int | None:
        """The column with the first of these names that is there, whatever its case, spacing or (unit)."""
        for name in names:
            found = columns_named(self.columns, name)
            if len(found) > 1:
                letters = " and ".join(map(self.letters, found[:2]))
                raise self.error(f"columns {letters} are both called {name!r}. Rename one.", self.header)
            if found:
                return found[0]
        return None

    def find_near(self, *names: str) -> int | None:
        """As `find`; failing that, the only column like "Color_name" for "color", with a note."""
        if (found := self.find(*names)) is not None:
            return found
        for name in names:
            if len(near := columns_near(self.columns, name)) == 1:
                self.tell(f"took the column {self.columns[near[0]]!r} for {name!r}.")
                return near[0]
        return None

    def column(self, *names: str) -> int:
        """As `find_near`, but refuses with the list of the columns that are there."""
        if (found := self.find_near(*names)) is None:
            wanted, hint = " or ".join(map(repr, names)), did_you_mean(names[0], self.columns)
            raise self.error(f"has no column {wanted}. Its columns are {self.listing()}.{hint}")
        return found

    def matching(self, *patterns: str) -> list[int]:
        """The columns that fit these names, where * is any text and ? any letter. Each must fit one."""
        found: list[int] = []
        for pattern in patterns:
            fitting = columns_like(self.columns, pattern) if self.find(pattern) is None else []
            found += fitting or [self.column(pattern)]
        return list(dict.fromkeys(found))

    def listing(self, columns: Sequence[int] | None = None) -> str:
        """The names of these columns, or of all, for a message."""
        if columns is not None:
            return listed([self.columns[k] for k in columns])
        return listed([name[:_LONGEST_SHOWN] for name in self.columns if name], 40)

    def column_name(self, column: int) -> str:
        letters = self.letters(column)
        return f"{letters} ({self.columns[column]!r})" if self.columns[column] else letters

    def sample(self, column: int) -> list[str | float]:
        """The first of its filled cells."""
        return [cell for row in self.rows[:SAMPLE_ROWS] if (cell := row.cells[column]) is not None]

    def unit_of(
        self, row: Row, column: int, fits: Callable[[Unit], bool], heading: str | None = None
    ) -> Unit:
        """The first unit that `fits`, from the unit row, the heading, the nearest unit column, or a title."""
        for text in (self.unit_row.get(column), self.columns[column] if heading is None else heading):
            if text and fits(unit := unit_in(text)):
                return unit
        for k in sorted(self.unit_columns, key=lambda k: (k < column, abs(k - column))):
            if fits(unit := unit_in(row.cells[k])):
                self.claim(k, "the unit")
                return unit
            if (cell := row.cells[k]) and unit == NO_UNIT and any(fits(unit_in(it)) for it in self.sample(k)):
                raise self.error(f"{cell!r} is not a known unit. Write one as the other rows do.", row, k)
        return next((unit for unit in map(unit_in, self.titles) if fits(unit)), NO_UNIT)

    @cached_property
    def unit_columns(self) -> list[int]:
        """Headed as such, or holding units alone. Single letters need the heading, as they may be sizes."""

        def holds_units(k: int) -> bool:
            cells = self.sample(k)
            if _UNIT_WORDS.intersection(words_of(self.columns[k])):
                return 2 * sum(map(is_unit, cells)) >= len(cells) > 0
            return all(map(is_unit, cells)) and any(len(str(cell)) > 1 for cell in cells)

        return [k for k in range(self.width) if holds_units(k)]

    def claim(self, column: Found, role: str) -> Found:
        """Records what a column is used for, such as "the demand". None stands for one that is not there."""
        if column is not None:
            self._roles[column] = role
        return column

    def pass_over(self, column: int, reason: str, *, matters: bool = False) -> None:
        """Records why a column is not used. If that could change the answer, it is a warning."""
        self._reasons[column] = reason
        if matters:
            self.warn(f"is not used: {reason}.", None, column)

    def unclaimed(self) -> list[int]:
        return [k for k in range(self.width) if k not in self._roles and k not in self._reasons]

    def account(self, what: str = "", rest: str = "it has no part in this problem") -> None:
        """Puts every column on the receipt. `what` was read, and `rest` is why nobody claimed the others."""
        self.tell_hidden(self.rows, self._roles)
        names = [it[:_LONGEST_SHOWN] or f"column {self.letters(k)}" for k, it in enumerate(self.columns)]
        by_role: dict[str, list[str]] = {}
        for k, role in sorted(self._roles.items()):
            by_role.setdefault(role, []).append(names[k])
        uses = "; ".join(f"{listed(own, 4)} as {role}" for role, own in by_role.items())
        span = f" ({rows_spanned(self.rows)})" if self.rows else ""
        text = f"{self.source}: {what or counted(len(self.rows), 'row')}{span}{uses and f', with {uses}'}."
        if unused := [name for k, name in enumerate(names) if k not in self._roles]:
            text += f" Not used: {listed(unused)}."
        details = [
            f"column {self.column_name(k)}: {self._roles.get(k) or 'not used: ' + self._reasons.get(k, rest)}"
            for k in range(self.width)
        ]
        headings = dict(zip(self.column_numbers, self.columns, strict=True))
        roles = {self.column_numbers[k]: role for k, role in self._roles.items()}
        extent = Extent(self.source, self.header.number, [row.number for row in self.rows], headings, roles)
        self.note(Line(text, "Read", details, extent))


def columns_named(columns: Sequence[str], name: str) -> list[int]:
    """The closest kind of match wins, so that "a_b" and "ab" can still be told apart."""
    for key in (str, fold, fold_name):
        wanted = key(name)
        if found := [k for k, column in enumerate(columns) if column and key(column) == wanted]:
            return found
    return [k for k, it in enumerate(columns) if it and fold_name(_UNIT.sub("", fold(it))) == wanted]


def columns_near(columns: Sequence[str], name: str) -> list[int]:
    """Those that only add a word such as "name" or "code"."""
    wanted = words_of(name)
    if not wanted or any(map(str.isdigit, name)):
        return []
    words = enumerate(map(words_of, columns))
    return [k for k, own in words if [it for it in own if it not in _NAME_WORDS] == wanted != own]


def columns_like(columns: Sequence[str], pattern: str) -> list[int]:
    if "*" not in pattern and "?" not in pattern:
        return []
    wanted = fold(pattern).replace("[", "[[]")
    return [k for k, column in enumerate(columns) if column and fnmatchcase(fold(column), wanted)]


def columns_found(row: Row, expected: Expected) -> list[int]:
    """For each of the expected columns that this row names, the first that does."""
    names = [text_of(cell) if isinstance(cell, str) else fold(cell) for cell in row.cells]
    found = []
    for wanted in expected:
        same = [wanted] if isinstance(wanted, str) else wanted
        fitting = [k for name in same for k in columns_named(names, name) or columns_like(names, name)]
        found += (fitting or columns_near(names, same[0]))[:1]
    return found
