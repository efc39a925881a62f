"""Merged cells. A workbook stores the value in the first cell alone, though it shows in all."""

from collections.abc import Sequence

from shopbound.data.tables.grid import Grid, Row
from shopbound.data.tables.non_data import rows_named


def filled_in(grid: Grid, rows: Sequence[Row], *, across: bool = False) -> list[Row]:
    """The rows with each merged cell's value repeated downwards; with `across`, to the right too."""
    if not grid.merged:
        return list(rows)
    filled = [_filled(grid, row, across) for row in rows]
    if changed := [row for row, before in zip(filled, rows, strict=True) if row != before]:
        grid.note(f"{grid.source}: repeated the merged cells in {rows_named(changed)}.")
    return filled


def whole_header(grid: Grid, index: int) -> tuple[Row, Sequence[Row]]:
    """A header whose cells are merged over several rows as one row; and the rows below it."""
    header, below = grid.rows[index], grid.rows[index + 1 :]
    while below and any(
        (merge := grid.merge_at(below[0], k)) and merge.top <= header.number and header.cells[k] is not None
        for k in range(grid.width)
    ):
        lower, *below = below
        grid.note(f"{grid.source}: read row {lower.number} as part of the header.")
        names = (upper if own is None else own for upper, own in zip(header.cells, lower.cells, strict=True))
        header = header._replace(cells=tuple(names))
    return _filled(grid, header, across=False), below


def _filled(grid: Grid, row: Row, across: bool) -> Row:
    cells = list(row.cells)
    for k, number in enumerate(grid.column_numbers):
        merge = grid.merge_at(row, k)
        if merge and cells[k] is None and (across or merge.left == number):
            cells[k] = merge.value
    return row._replace(cells=tuple(cells))
