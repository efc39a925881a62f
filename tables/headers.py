"""Finds the header of a table, under whatever stands above it."""

from collections.abc import Sequence

from shopbound.tables.grid import Grid, Row, column_letters
from shopbound.tables.labels import text_of
from shopbound.tables.merges import filled_in, whole_header
from shopbound.tables.non_data import data_rows, rows_named
from shopbound.tables.table import Table, columns_like, columns_named

Expected = Sequence[str | Sequence[str]]
"""Columns to look for: each a name, a wildcard, or a tuple of names that mean the same."""

DEEPEST_HEADER = 50


def columns_found(row: Row, expected: Expected) -> int:
    names = [text_of(cell) for cell in row.cells]
    choices = ([wanted] if isinstance(wanted, str) else wanted for wanted in expected)
    return sum(any(columns_named(names, n) or columns_like(names, n) for n in same) for same in choices)


def best_fit(grid: Grid, expected: Expected) -> int:
    """The most of the expected columns that any row near the top holds."""
    return max((columns_found(row, expected) for row in grid.rows[:DEEPEST_HEADER]), default=0)


def header_index(grid: Grid, expected: Expected = ()) -> int:
    """The first row with most of the expected names. Failing that, the first that is not a title."""
    top = grid.rows[:DEEPEST_HEADER]
    found = [columns_found(row, expected) for row in top] if expected else [0] * len(top)
    candidates = [k for k, count in enumerate(found) if count == max(found)]
    widths = sorted(_filled(row) for row in top)
    usual, widest = widths[2 * len(widths) // 3], widths[-1]
    # A title may repeat a column's name. A header is about as wide as the rows below it.
    needed = min(2, usual) if max(found) else max(min(2, usual), 0.6 * usual, 0.4 * widest)
    return next(
        (k for k in candidates if _filled(top[k]) >= needed and not _is_remark(top[k])), candidates[0]
    )


def table_at(grid: Grid, index: int) -> Table:
    """The table whose header is `grid.rows[index]`."""
    header, below = whole_header(grid, index)
    if index:
        grid.note(f"{grid.source}: skipped {rows_named(grid.rows[:index])}, above the header.")
    rows = filled_in(grid, data_rows(grid, header, below))
    _check_lengths(grid, header, rows)
    return Table(
        source=grid.source,
        name=grid.name,
        rows=rows,
        column_numbers=grid.column_numbers,
        note=grid.note,
        decimal=grid.decimal,
        implied_decimal=grid.implied_decimal,
        merged=grid.merged,
        header=header,
        columns=[text_of(cell) for cell in header.cells],
    )


def _filled(row: Row) -> int:
    return len(row.cells) - row.cells.count(None)


def _is_remark(row: Row) -> bool:
    return text_of(row.cells[0]).startswith("# ") and _filled(row) < len(row.cells)


def _check_lengths(grid: Grid, header: Row, rows: Sequence[Row]) -> None:
    """A row longer than its header has usually been shifted by a separator inside a cell."""
    last = max(k for k, cell in enumerate(header.cells) if cell is not None)
    named = grid.column_numbers[last]
    for row in rows:
        if row.fields > header.fields and any(cell is not None for cell in row.cells[last + 1 :]):
            raise grid.error(
                f"runs past the header, which ends at column {column_letters(named)}. "
                "Put quotes round a cell that holds the separator, or name every column.",
                row,
            )
    if short := [row for row in rows if row.fields < named]:
        grid.note(f"{grid.source}: the cells missing at the end of {rows_named(short)} were read as blank.")
