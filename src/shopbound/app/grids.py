"""A table as it was read: its cells in their places, with the roles and the marks of the receipt."""

from collections.abc import Sequence
from typing import NamedTuple

from shopbound.app.reading import Reading
from shopbound.core.errors import Place
from shopbound.core.wording import shortened
from shopbound.data.cells import text_of
from shopbound.tables import Grid
from shopbound.tables.grid import column_letters

_MOST_ROWS, _MOST_COLUMNS = 100, 40  # enough to see how it was read, and quick to draw
_AROUND = 3  # rows and columns on each side of a refused cell
_LONGEST_CELL = 60


class ShownRow(NamedTuple):
    number: int
    kind: str
    cells: list[tuple[str, str]]
    """Each one's text and mark."""


class ShownGrid(NamedTuple):
    columns: list[tuple[str, str]]
    """Each one's letters and role."""
    rows: list[ShownRow]
    size: tuple[int, int]


def marks_in(grid: Grid, reading: Reading) -> dict[str, list[Place]]:
    """The places of the refusal and of the warnings, the refusal first."""
    places: dict[str, list[object]] = {
        "refused": [reading.refusal and reading.refusal.place],
        "warned": [line.about for line in reading.receipt if line.kind == "Warning"],
    }
    return {
        mark: found
        for mark, own in places.items()
        if (found := [it for it in own if isinstance(it, Place) and _is_in(it.source, grid)])
    }


def shown_grid(grid: Grid, reading: Reading) -> ShownGrid:
    extents = [it for it in reading.extents if _is_in(it.source, grid)]
    marks = marks_in(grid, reading)
    spots = {(it.row, it.column): mark for mark, own in reversed(marks.items()) for it in own}
    refused = marks["refused"][0] if "refused" in marks else None
    rows = _some([row.number for row in grid.rows], _MOST_ROWS, refused and refused.row)
    columns = _some(grid.column_numbers, _MOST_COLUMNS, refused and refused.column)
    kinds = {number: "data" for it in extents for number in it.rows} | {it.header: "header" for it in extents}
    roles = extents[0].roles if extents else {}

    def mark(row: int, column: int) -> str:
        return spots.get((row, column)) or spots.get((row, None)) or spots.get((None, column), "")

    return ShownGrid(
        [(column_letters(number), roles.get(number, "")) for number in columns.values()],
        [
            ShownRow(
                number,
                kinds.get(number, "skipped" if extents else "data"),
                [
                    (shortened(text_of(grid.rows[r].cells[k]), _LONGEST_CELL), mark(number, column))
                    for k, column in columns.items()
                ],
            )
            for r, number in rows.items()
        ],
        (len(grid.rows), grid.width),
    )


def _is_in(source: str, grid: Grid) -> bool:
    """A sheet's second table adds its rows to the sheet's name."""
    return source == grid.source or source.startswith(f"{grid.source}, row")


def _some(numbers: Sequence[int], most: int, marked: int | str | None) -> dict[int, int]:
    """The first ones, and those round the marked one, by their index."""
    at = numbers.index(marked) if marked in numbers else 0
    indices = sorted({*range(most), *range(at - _AROUND, at + _AROUND + 1)})
    return {k: numbers[k] for k in indices if 0 <= k < len(numbers)}
