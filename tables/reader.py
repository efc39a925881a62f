"""The way in to every table."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from shopbound.core.errors import InputError
from shopbound.core.files import read_bytes, split_sheet
from shopbound.core.wording import Cell, listed
from shopbound.data.cells import Mark, text_of
from shopbound.tables.blocks import Expected, best_fit, header_index, table_at
from shopbound.tables.decoding import decode
from shopbound.tables.grid import Grid, Merges, squared
from shopbound.tables.limits import Cap
from shopbound.tables.table import Table, columns_named
from shopbound.tables.text_files import split_text
from shopbound.tables.values import lines_of
from shopbound.tables.workbooks import WORKBOOK_SUFFIXES, Workbook, is_workbook

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", *WORKBOOK_SUFFIXES)


@dataclass(frozen=True)
class TableReader:
    note: Callable[[str], None] = lambda message: None
    """Hears whatever was merged, skipped or guessed."""
    sheet: str | None = None
    """The sheet to read from a workbook. A text file has none, and takes no notice."""
    decimal: Mark | None = None
    encoding: str | None = None
    cap: Cap | None = None

    def table(self, path: Path, expected: Expected = ()) -> Table:
        """A file's table, with a row or more. `expected` finds the sheet and header, but is not enforced."""
        return self.table_in(self.grid(path, lambda grid: best_fit(grid, expected)), expected)

    def table_in(self, grid: Grid, expected: Expected = (), *, may_be_empty: bool = False) -> Table:
        """The table in a grid, under any title rows."""
        if not grid.rows:
            raise grid.error("is empty. It needs a header, and rows below it.")
        table = table_at(grid, header_index(grid, expected))
        if not (table.rows or may_be_empty):
            raise table.error("has a header, but no rows below it. Add them.", table.header)
        return table

    def grid(self, path: Path, merit: Callable[[Grid], float] = lambda grid: 0) -> Grid:
        """A file's cells. Of several sheets: the one named, else the first of highest merit, with a note."""
        path, sheet = split_sheet(path)
        grids = self._grids(path, sheet or self.sheet)
        filled = [grid for grid in grids if grid.rows]
        if not filled:
            raise InputError(f"{grids[0].source if len(grids) == 1 else path}: is empty. Fill in the table.")
        if len(filled) == 1:
            return filled[0]
        chosen = max(filled, key=lambda grid: (merit(grid), min(grid.width, len(grid.rows)) > 1))
        others = listed([grid.name for grid in filled if grid is not chosen])
        self.note(f"{path}: read the sheet {chosen.name!r}, and not {others}.")
        return chosen

    def grids(self, path: Path) -> list[Grid]:
        """Every visible sheet of a workbook, or every table in a folder, empty ones too. See `Grid.name`."""
        if not path.is_dir():
            return self._grids(path, None)
        files = sorted(file for file in path.iterdir() if file.suffix.lower() in TABLE_SUFFIXES)
        return [grid for file in files if file.name[0] not in ".~" for grid in self._grids(file, None)]

    def sheets(self, path: Path) -> list[str]:
        """The names of a workbook's sheets; none for a text file."""
        content = read_bytes(path)
        return Workbook(content, str(path), self.note).names() if is_workbook(content) else []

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
        return self._grid(source, source, lines, "point")

    def _grids(self, path: Path, sheet: str | None) -> list[Grid]:
        content = read_bytes(path)
        if not is_workbook(content):
            if path.suffix.lower() in WORKBOOK_SUFFIXES and content.lstrip(b"\xef\xbb\xbf \r\n")[:1] == b"<":
                raise InputError(
                    f"{path}: is a web page or XML, not a workbook. Open it, and save it as xlsx."
                )
            text = decode(content, str(path), self.encoding, self.note)
            lines, separator = split_text(text, str(path), path.suffix.lower() == ".csv", self.cap)
            return [self._grid(str(path), path.stem, lines, "point" if separator in ", " else None)]
        book = Workbook(content, str(path), self.note)
        sheets = book.sheets(None if sheet is None else [_sheet_named(sheet, book.names(), path)], self.cap)
        return [
            self._grid(f"{path}, sheet {name!r}", name, lines, None, merged)
            for name, (lines, merged) in sheets.items()
        ]

    def _grid(
        self,
        source: str,
        name: str,
        lines: Iterable[tuple[int, Sequence[Cell]]],
        implied: Mark | None,
        merged: Merges | None = None,
    ) -> Grid:
        rows, column_numbers = squared(source, lines)
        return Grid(
            source=source,
            name=name,
            rows=rows,
            column_numbers=column_numbers,
            note=self.note,
            decimal=self.decimal,
            implied_decimal=implied,
            merged=merged or {},
        )


def _sheet_named(name: str, names: Sequence[str], path: Path) -> str:
    found = columns_named([text_of(own) for own in names], name)
    if not found:
        raise InputError(f"{path}: has no sheet {name!r}. Its sheets are {listed(names, 40)}.")
    return names[found[0]]
