"""Merged cells. A workbook stores the value in the first cell alone, though it shows in all."""

from collections.abc import Sequence

from shopbound.tables.grid import Grid, Row
from shopbound.tables.non_data import rows_named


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
