"""Cuts a grid into its header, its data, and what is neither: titles, units, remarks and totals."""

import re
from collections.abc import Sequence

from shopbound.data.cells import fold, is_number, text_of
from shopbound.tables.grid import Grid, Row, column_letters
from shopbound.tables.table import Table, columns_like, columns_named
from shopbound.tables.totals import is_total_label, total_rows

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
    widths = sorted(_filled_cells(row) for row in top)
    usual, widest = widths[2 * len(widths) // 3], widths[-1]
    # A title may repeat a column's name. A header is about as wide as the rows below it.
    needed = min(2, usual) if max(found) else max(min(2, usual), 0.6 * usual, 0.4 * widest)
    return next(
        (k for k in candidates if _filled_cells(top[k]) >= needed and not _is_comment(top[k])), candidates[0]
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


def _filled_cells(row: Row) -> int:
    return len(row.cells) - row.cells.count(None)


def _is_comment(row: Row) -> bool:
    return text_of(row.cells[0]).startswith("# ") and _filled_cells(row) < len(row.cells)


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


def filled_in(grid: Grid, rows: Sequence[Row], *, across: bool = False) -> list[Row]:
    """The rows with each merged cell's value repeated downwards; with `across`, to the right too."""
    if not grid.merged:
        return list(rows)
    filled = [_filled(grid, row, across, rows[0].number) for row in rows]
    if changed := [row for row, before in zip(filled, rows, strict=True) if row != before]:
        grid.note(f"{grid.source}: repeated the merged cells in {rows_named(changed)}.")
    return filled


def whole_header(grid: Grid, index: int) -> tuple[Row, Sequence[Row]]:
    """A header whose cells are merged over several rows as one row; and the rows below it."""
    header, below = grid.rows[index], grid.rows[index + 1 :]
    while below and _goes_on(grid, header, below):
        lower, *below = below
        grid.note(f"{grid.source}: read row {lower.number} as part of the header.")
        names = (upper if own is None else own for upper, own in zip(header.cells, lower.cells, strict=True))
        header = header._replace(cells=tuple(names))
    return _filled(grid, header, across=False), below


def _goes_on(grid: Grid, header: Row, below: Sequence[Row]) -> bool:
    """A remark beside the table may be merged down from the header's row too, but it is alone, and tall."""

    def is_covered(row: Row, column: int) -> bool:
        merge = grid.merge_at(row, column)
        return merge is not None and merge.top <= header.number

    named = [k for k, cell in enumerate(header.cells) if cell is not None]
    tall = [k for k in named if is_covered(below[0], k) and not any(is_covered(row, k) for row in below[2:3])]
    return len(tall) > 1 or tall == named[:1]


def _filled(grid: Grid, row: Row, across: bool, first_row: int = 1) -> Row:
    cells = list(row.cells)
    for k, number in enumerate(grid.column_numbers):
        merge = grid.merge_at(row, k)
        if merge and merge.top >= first_row and cells[k] is None and (across or merge.left == number):
            cells[k] = merge.value
    return row._replace(cells=tuple(cells))


_RULE = re.compile(r"[-=_+]{5,}")
_SENTENCE = re.compile(r".*(: |\s\S+\s).*")
_UNIT = re.compile(
    r"[-:]{3,}|\(\D*\)|\[\D*\]|%|[$€£]|eur|usd|pcs\.?|pieces|units|stk\.?|kg|litres|min|mins|minutes|hours|hrs|sec"
)


def rows_named(rows: Sequence[Row]) -> str:
    """Such as "rows 2, 5, 9 and 4 more"."""
    more = f" and {len(rows) - 6:,} more" if len(rows) > 6 else ""
    return f"row{'s' * (len(rows) > 1)} {', '.join(str(row.number) for row in rows[:6])}{more}"


def data_rows(grid: Grid, header: Row, rows: Sequence[Row]) -> list[Row]:
    kept = list(rows)

    def skip(what: str, found: Sequence[Row]) -> None:
        if found:
            grid.note(f"{grid.source}: skipped {rows_named(found)} ({what}).")
            gone = {row.number for row in found}
            kept[:] = [row for row in kept if row.number not in gone]

    skip("the header again", _repeats(header, kept))
    skip("a remark", [row for row in kept if _is_remark(row)])
    skip("units", [row for row in kept[:1] if len(kept) > 1 and _holds_units(row)])
    skip("a ruled line", [row for row in kept if _is_ruled(row)])
    skip("a footer", _footer(kept))
    skip("totals", total_rows(kept))
    return kept


def _repeats(header: Row, rows: Sequence[Row]) -> list[Row]:
    words = [k for k, cell in enumerate(header.cells) if cell is not None and not is_number(cell)]
    if len(words) < 2:  # a header of figures may equal a row of data by chance
        return []
    names, k = list(map(fold, header.cells)), words[-1]
    alike = {cell for cell in {row.cells[k] for row in rows} if fold(cell) == names[k]}
    return [row for row in rows if row.cells[k] in alike and list(map(fold, row.cells)) == names]


def _is_remark(row: Row) -> bool:
    first = row.cells[0]
    return isinstance(first, str) and first[:2] == "# " and 0 < row.cells.count(None) == len(row.cells) - 1


def _holds_units(row: Row) -> bool:
    """A dash in every cell is data: an order without any option."""
    words = set(map(fold, row.cells))
    return len(row.cells) > 1 and words != {"-"} and all(map(_UNIT.fullmatch, words - {"", "-"}))


def _lone_text(row: Row) -> str:
    """The only cell of a wider row; else ""."""
    if not 0 < row.cells.count(None) == len(row.cells) - 1:
        return ""
    return next((cell for cell in row.cells if isinstance(cell, str)), "")


def _is_ruled(row: Row) -> bool:
    return bool(_RULE.fullmatch(_lone_text(row)))


def _footer(rows: Sequence[Row]) -> Sequence[Row]:
    """Such as "Printed on 3 March", set apart from the table by an empty row or by its total."""
    first = len(rows)
    while first > 1 and _SENTENCE.fullmatch(_lone_text(rows[first - 1])[:200]):
        first -= 1
    for k in range(first, len(rows)):
        last = rows[k - 1]
        if rows[k].number > last.number + 1 or any(map(is_total_label, last.cells)):
            return [] if _lone_text(last) else rows[k:]
    return []
