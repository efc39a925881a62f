"""The way in to every table: from a file, one of its sheets, a folder, or Python's values."""

import gc
import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache, partial
from os import PathLike
from pathlib import Path
from typing import Any

from shopbound.core.errors import InputError
from shopbound.core.files import read_bytes, split_sheet
from shopbound.core.wording import Cell, listed
from shopbound.data.cells import Mark, text_of
from shopbound.data.receipt import Line
from shopbound.tables.blocks import table_at
from shopbound.tables.decoding import decode
from shopbound.tables.grid import Grid, squared
from shopbound.tables.headers import best_fit, header_index
from shopbound.tables.table import Expected, Table, columns_named
from shopbound.tables.text_files import split_text
from shopbound.tables.values import lines_of
from shopbound.tables.workbooks import WORKBOOK_SUFFIXES, Workbook, is_workbook

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", *WORKBOOK_SUFFIXES)

Merit = Callable[[Grid], tuple[int, ...]]
"""How well a sheet fits what is looked for. One that starts with 0 is no fit."""

Opener = Callable[[Path], bytes | Workbook]
"""Gives a file's content: a workbook, or the bytes of a text."""


def opened(path: Path, content: bytes | None = None) -> bytes | Workbook:
    content = read_bytes(path) if content is None else content
    return Workbook(content, str(path)) if is_workbook(content) else content


@dataclass(frozen=True)
class Source:
    """A file with, perhaps, one of its sheets: `week.xlsx:Colours`."""

    path: Path
    sheet: str | None = None

    @classmethod
    def parse(cls, path: "str | PathLike[str] | Source") -> "Source":
        return path if isinstance(path, Source) else cls(*split_sheet(Path(path)))


def is_file(source: object) -> bool:
    return isinstance(source, str | PathLike | Source)


@contextmanager
def _without_collection() -> Iterator[None]:
    """Python would search the rows for garbage again and again while they are made, and find none."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _logger() -> Callable[[str], None]:
    @cache  # each line once, as on a receipt
    def log(message: str) -> None:
        is_warning = isinstance(message, Line) and message.kind == "Warning"
        logging.getLogger("shopbound").log(logging.WARNING if is_warning else logging.INFO, "%s", message)

    return log


@dataclass(frozen=True)
class TableReader:
    note: Callable[[str], None] = field(default_factory=_logger)
    """Hears each line of the receipt."""
    sheet: str | None = None
    """The sheet to read from a workbook. A text file has none, and takes no notice."""
    decimal: Mark | None = None
    encoding: str | None = None
    open: Opener = opened
    _books: dict[Path, Workbook] = field(default_factory=dict, init=False, repr=False, compare=False)

    def table(
        self, source: object, expected: Expected = (), what: str = "the table", merit: Merit | None = None
    ) -> Table:
        """A table with a row or more. `expected` finds the header, and the sheet unless `merit` does."""
        if not is_file(source):
            return self.from_rows(source, what)
        return self.table_in(self.grid(source, merit or expected, what), expected)

    def table_in(self, grid: Grid, expected: Expected = (), *, may_be_empty: bool = False) -> Table:
        """The table in a grid, under any title rows."""
        if not grid.rows:
            raise grid.error("is empty. It needs a header, and rows below it.")
        table = table_at(grid, header_index(grid, expected), expected)
        if not (table.rows or may_be_empty):
            raise table.error("has a header, but no rows below it. Add them.", table.header)
        return table

    def grid(self, source: Any, fit: Merit | Expected = (), what: str = "the table") -> Grid:
        """A file's cells: those of the sheet named, or of the only one, or of the one that fits best.

        A tie under a `Merit` is refused. Of sheets that have the expected columns, the first is taken.
        """
        source, merit = Source.parse(source), fit if callable(fit) else partial(_fit, fit)
        path, sheet = source.path, source.sheet or self.sheet
        grids = [grid for grid in self._grids(path, sheet) if grid.rows]
        hidden = self._books[path].hidden if sheet is None and path in self._books else []
        merits = [merit(grid) for grid in grids] if len(grids) > 1 or hidden else [(1,)] * len(grids)
        if not any(own[0] for own in merits):
            for name in hidden:
                if any(grid.rows and merit(grid)[0] for grid in self._grids(path, name)):
                    mend = f"To read it, name it, as in {path.name}:{name}."
                    raise InputError(f"{path}: only the hidden sheet {name!r} seems to hold {what}. {mend}")
        if not grids:
            raise InputError(f"{path}: is empty. Fill in {what}.")
        best = [grid for grid, own in zip(grids, merits, strict=True) if own == max(merits)]
        names = listed([grid.name for grid in best], 20)
        mend = f"Name the sheet, as in {path.name}:{best[0].name}."
        if len(best) > 1 and callable(fit):
            which, verb = ("any", "could") if max(merits)[0] else ("none", "seems to")
            raise InputError(f"{path}: {which} of the sheets {names} {verb} hold {what}. {mend}")
        if others := [grid.name for grid in grids if grid is not best[0]]:
            text = f"{path}: read {what} from the sheet {best[0].name!r}, and not from {listed(others)}."
            self.note(Line(f"{text} {names} fit equally. {mend}", "Warning") if len(best) > 1 else text)
        self._tell_hidden(path, hidden)
        return best[0]

    def grids(self, path: Path) -> list[Grid]:
        """Every visible sheet of a workbook, or every table in a folder, empty ones too. See `Grid.name`."""
        files = [path]
        if path.is_dir():
            tables = (it for it in path.iterdir() if it.suffix.lower() in TABLE_SUFFIXES)
            files = sorted(it for it in tables if it.name[0] not in ".~")
        grids = [grid for file in files for grid in self._grids(file, None)]
        for file in files:
            self._tell_hidden(file, self._books[file].hidden if file in self._books else [])
        return grids

    def from_rows(self, rows: object, source: str = "rows") -> Table:
        """A table from dicts, a dict of columns, a DataFrame, or lists with the header first.

        Its data rows are numbered from 1.
        """
        grid = self.grid_from(rows, source, first_number=0)
        if len(grid.rows) < 2:
            raise InputError(f"{source}: there are no rows. Give at least one, with named columns.")
        return table_at(grid, 0)

    def grid_from(self, values: object, source: str = "rows", first_number: int = 1) -> Grid:
        """Python's values as a grid. Column names, if they have any, are its first row."""
        names, rows = lines_of(values, source)
        lines = enumerate(rows, first_number) if names is None else enumerate([names, *rows])
        return self._grid(source, source, lines, implied_decimal="point")

    def warn(self, message: str) -> None:
        self.note(Line(message, "Warning"))

    def _tell_hidden(self, path: Path, hidden: Sequence[str]) -> None:
        if hidden:
            self.note(f"{path}: did not read the hidden sheet{'s' * (len(hidden) > 1)} {listed(hidden)}.")

    @_without_collection()
    def _grids(self, path: Path, sheet: str | None) -> list[Grid]:
        if path not in self._books:
            content = self.open(path)
            if not isinstance(content, Workbook):
                return [self._text_grid(path, content)]
            self._books[path] = content
        book = self._books[path]
        sheets = book.sheets(None if sheet is None else _sheet_named(sheet, book.names(), path))
        return [self._grid(f"{path}, sheet {name!r}", name, **it._asdict()) for name, it in sheets.items()]

    def _text_grid(self, path: Path, content: bytes) -> Grid:
        if path.suffix.lower() in WORKBOOK_SUFFIXES and content.lstrip(b"\xef\xbb\xbf \r\n")[:1] == b"<":
            raise InputError(f"{path}: is a web page or XML, not a workbook. Open it, and save it as xlsx.")
        text = decode(content, str(path), self.encoding, self.note)
        lines, separator = split_text(text, str(path), path.suffix.lower() == ".csv")
        return self._grid(str(path), path.stem, lines, implied_decimal="point" if separator in ", " else None)

    def _grid(self, source: str, name: str, lines: Iterable[tuple[int, Sequence[Cell]]], **more: Any) -> Grid:
        rows, numbers = squared(source, lines)
        more |= {"note": self.note, "decimal": self.decimal}
        return Grid(source=source, name=name, rows=rows, column_numbers=numbers, **more)


def _fit(expected: Expected, grid: Grid) -> tuple[int, ...]:
    """One name alone may be chance, as on a cover sheet."""
    fit = best_fit(grid, expected)
    return fit >= min(2, len(expected)), fit, min(grid.width, len(grid.rows)) > 1


def _sheet_named(name: str, names: Sequence[str], path: Path) -> str:
    found = columns_named([text_of(own) for own in names], name)
    if not found:
        raise InputError(f"{path}: has no sheet {name!r}. Its sheets are {listed(names, 40)}.")
    return names[found[0]]
