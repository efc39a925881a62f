"""Finds which row and which column of a matrix hold its labels."""

import re
from collections.abc import Collection
from dataclasses import replace

from shopbound.core.wording import Cell
from shopbound.tables import Grid, Row, fold
from shopbound.tables.changeover.setup_table import holds_costs, is_cost, is_counter
from shopbound.tables.numbers import is_number

DEEPEST_HEADER = 30
_LABEL_COLUMNS = 4
_WITH_UNIT = re.compile(
    r"[$€£] ?[\d.,]+|[\d.,]+ ?([$€£']|eur|usd|s|sec|mins?\.?|minutes|h|hrs?|hours)|\d+(:\d\d)+"
)
_FROM, _TO = (re.compile(rf"{word}[\s_:]+(?=\S)", re.IGNORECASE) for word in ("from", "to"))


def without_prefixes(grid: Grid) -> Grid:
    """Rows headed "from black", under columns headed "to black"."""

    def bare(prefix: re.Pattern[str], cell: Cell) -> Cell:
        found = prefix.match(cell) if isinstance(cell, str) else None
        return found.string[found.end() :] if found else cell

    for index, head in enumerate(grid.rows[:-1][:DEEPEST_HEADER]):
        below = grid.rows[index + 1 :]
        if all(bare(_TO, cell) != cell for cell in head.cells[1:]) and all(
            bare(_FROM, row.cells[0]) != row.cells[0] for row in below
        ):
            top = head._replace(cells=tuple(bare(_TO, cell) for cell in head.cells))
            rows = [row._replace(cells=(bare(_FROM, row.cells[0]), *row.cells[1:])) for row in below]
            return replace(grid, rows=[*grid.rows[:index], top, *rows])
    return grid


def with_corner(grid: Grid) -> Grid:
    """Some programs leave the corner out, so that the header is one cell short and starts too early."""
    for index, head in enumerate(grid.rows[:-1][:DEEPEST_HEADER]):
        below = grid.rows[index + 1 :]
        if head.cells[-1] is None and len(below) == grid.width - 1:
            labels = sorted(map(fold, head.cells[:-1]))
            if labels == sorted(fold(row.cells[0]) for row in below) and head.fields < below[0].fields:
                moved = Row(head.number, ("from/to", *head.cells[:-1]), head.fields + 1)
                return replace(grid, rows=[*grid.rows[:index], moved, *below])
    return grid


def find_labels(grid: Grid) -> tuple[int, int] | None:
    """The header row and the label column: the pair that share the most labels, words before figures."""
    best, most = None, (0, 0, False)
    sides = dict.fromkeys([*range(min(_LABEL_COLUMNS, grid.width)), grid.width - 1])
    for side in sides:
        column = [fold(row.cells[side]) for row in grid.rows]
        for top, row in enumerate(grid.rows[:DEEPEST_HEADER]):
            across = [fold(cell) for k, cell in enumerate(row.cells) if k != side and cell is not None]
            shared = set(across).intersection(column[top + 1 :])
            words = sum(not is_cost(label) for label in shared)
            # A few figures in common are chance, and a list of pairs has few columns for its many rows.
            is_header = (top == 0 and side == 0) or not is_number(row.cells[side])
            needed = (
                0.5 * len(across) if words else max(2, 0.75 * len(across)) if is_header else len(across) + 1
            )
            merit = (words, len(shared), not words and not is_number(row.cells[side]))
            if shared and len(shared) >= needed and merit > most and _heads_costs(grid, top, side, shared):
                best, most = (top, side), merit
    return best


def _heads_costs(grid: Grid, top: int, side: int, shared: set[str]) -> bool:
    columns = [k for k, cell in enumerate(grid.rows[top].cells) if k != side and fold(cell) in shared]
    rows = [row for row in grid.rows[top + 1 :] if fold(row.cells[side]) in shared]
    if max(len(rows), len(columns)) > len(shared) + 2 or _is_side_of_pairs(grid, side):
        return False
    if all(map(is_number, shared)) and _is_index(grid, top, side):
        return False
    # A figure with a unit is no cost either, but is better refused at its cell than as a strange table.
    cells = [row.cells[k] for row in rows[:14] for k in columns[:14]]
    cells = ["0" if _WITH_UNIT.fullmatch(fold(cell)) else cell for cell in cells]
    return holds_costs(cells) or not any(cells)


def _is_side_of_pairs(grid: Grid, side: int) -> bool:
    """In a list, labels repeat, and stand in the next column too. Those that are codes pass for costs."""
    labels = [fold(row.cells[side]) for row in grid.rows]
    words = [label for label in labels if not is_cost(label)]
    known = set(words)
    return len(words) > len(known) and any(
        sum(fold(row.cells[k]) in known for row in grid.rows) > 2
        for k in (side - 1, side + 1)
        if 0 <= k < grid.width
    )


def _is_index(grid: Grid, top: int, side: int) -> bool:
    """Programs number the rows and columns round a table: a list, or a matrix with labels of its own."""
    below = grid.rows[top + 1 :]
    if not is_counter(grid.rows[top].cells[side + 1 :]):
        return False
    if sum(is_number(row.cells[side]) for row in below) > grid.width + 1:
        return True
    if len(below) < 3 or side + 3 > grid.width:
        return False
    corner, *across = below[0].cells[side + 1 :]
    down = [row.cells[side + 1] for row in below[1:]]
    is_corner = not is_number(corner) and is_number(below[1].cells[side + 2])  # unlike the diagonal after it
    return is_corner and sorted(map(fold, across)) == sorted(map(fold, down))


def is_bare_figures(grid: Grid, top: int, side: int, wanted: Collection[str]) -> bool:
    """A symmetric matrix without labels has the same figures along its top and its side."""
    header = grid.rows[top]
    corner, labels = header.cells[side], [cell for k, cell in enumerate(header.cells) if k != side]
    if not all(map(is_cost, header.cells)):
        return False
    body = grid.rows[top + 1 :]
    if corner is None and any(row.cells[k] is not None for k, row in enumerate(body, 1) if k < grid.width):
        return False  # without labels the corner is on the diagonal, which would be blank throughout
    is_wanted = len(wanted) > 1 and set(wanted) <= set(map(fold, labels))
    if corner is None and (is_wanted or is_counter(labels)):
        return False
    is_counted = len(labels) > 2 and is_counter(labels)
    if len(body) == len(labels) == len(set(labels)) and (is_wanted or is_counted or corner is None):
        mend = "If they are labels, write from/to in the corner; if costs, add labels."
        raise grid.error(f"it is not clear whether this row and the first column are labels. {mend}", header)
    return True
