"""Which row and column of a matrix hold its labels, and which of those are levels."""

import difflib
import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from shopbound.core.wording import Cell
from shopbound.data.cells import is_number
from shopbound.tables import Grid, Row, fold
from shopbound.tables.changeover.pairs import LABEL_COLUMNS
from shopbound.tables.changeover.setup_table import holds_costs, is_cost, is_counter
from shopbound.tables.headers import DEEPEST_HEADER
from shopbound.tables.table import SAMPLE_ROWS
from shopbound.tables.totals import is_total_label

_FROM, _TO = (re.compile(rf"{word}[\s_:]+(?=\S)", re.IGNORECASE) for word in ("from", "to"))


def without_prefixes(grid: Grid) -> Grid:
    """Rows headed "from black" under columns headed "to black", or the other way round."""

    def bare(prefix: re.Pattern[str], cell: Cell) -> Cell:
        found = prefix.match(cell) if isinstance(cell, str) else None
        return found.string[found.end() :] if found else cell

    for index, head in enumerate(grid.rows[:-1][:DEEPEST_HEADER]):
        below = grid.rows[index + 1 :]
        for down, across, corner in ((_FROM, _TO, "from/to"), (_TO, _FROM, "to/from")):
            is_headed = grid.width > 1 and all(bare(across, cell) != cell for cell in head.cells[1:])
            if is_headed and all(bare(down, row.cells[0]) != row.cells[0] for row in below):
                caption = f"{corner} {head.cells[0] or ''}"
                top = head._replace(cells=(caption, *(bare(across, cell) for cell in head.cells[1:])))
                rows = [row._replace(cells=(bare(down, row.cells[0]), *row.cells[1:])) for row in below]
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
    sides = dict.fromkeys([*range(min(LABEL_COLUMNS, grid.width)), grid.width - 1])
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
    cells = [row.cells[k] for row in rows[:14] for k in columns[:14]]  # about SAMPLE_ROWS of them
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


_NO_LEVELS = frozenset(
    {"code", "id", "name", "description", "group", "family", "average", "avg", "mean", "max", "min"}
)


def level_lines(grid: Grid, top: int, side: int, wanted: Collection[str]) -> tuple[list[Row], list[int]]:
    """A label on one side only is a level too, if it heads costs and stands among the others."""
    below = grid.rows[top + 1 :]
    down = [fold(row.cells[side]) for row in below]
    across = ["" if k == side else fold(cell) for k, cell in enumerate(grid.rows[top].cells)]
    extras = {key for key in (*down, *across) if key not in wanted and _is_extra(key, below, down, across)}
    down, across = (["" if key in extras else key for key in labels] for labels in (down, across))
    certain = (set(down).intersection(across) | set(wanted) | _misspelt(down, across)) - {""}
    # Two labels that meet at a 0, just before the others, are a first level that is spelt in two ways.
    i, j = (next((k for k, key in enumerate(own) if key in certain), 0) - 1 for own in (down, across))
    are_names = min(i, j) >= 0 and down[i] and across[j] and not is_number(down[i])
    if are_names and fold(below[i].cells[j]) in ("0", "-", "0:00"):
        certain |= {down[i], across[j]}

    def levels(labels: Sequence[str]) -> list[int]:
        first = next((k for k, key in enumerate(labels) if key in certain), len(labels))
        return [k for k, key in enumerate(labels) if key and k >= first]

    columns = levels(across)
    rows = [
        below[k]
        for k in levels(down)
        if down[k] in certain or holds_costs([below[k].cells[column] for column in columns[:SAMPLE_ROWS]])
    ]
    sample = rows[:SAMPLE_ROWS]
    return rows, [k for k in columns if across[k] in certain or holds_costs([it.cells[k] for it in sample])]


def _is_extra(key: str, rows: Sequence[Row], down: Sequence[str], across: Sequence[str]) -> bool:
    """A product may be called Total, but then it costs nothing to follow itself."""
    if key not in _NO_LEVELS and not is_total_label(key):
        return False
    diagonal = rows[down.index(key)].cells[across.index(key)] if key in down and key in across else None
    return fold(diagonal) not in ("0", "-")


def _misspelt(down: Sequence[str], across: Sequence[str]) -> set[str]:
    """A slip in the first label must not pass its row and column off as headers."""
    rows, columns = (
        [key for key in own if key not in other][:20] for own, other in ((down, {*across}), (across, {*down}))
    )
    close = {key: difflib.get_close_matches(key, columns, n=1) for key in rows}
    return {label for key, matches in close.items() for match in matches for label in (key, match)}
