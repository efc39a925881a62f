"""Which rows and columns of a labelled matrix are levels, and which are codes, groups or totals."""

import difflib
import re
from collections.abc import Collection, Sequence

from shopbound.core.wording import listed
from shopbound.tables import Grid, Row, fold
from shopbound.tables.changeover.setup_table import holds_costs
from shopbound.tables.labels import label_of
from shopbound.tables.non_data import rows_named
from shopbound.tables.totals import is_total_label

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

    def levels(labels: Sequence[str]) -> list[int]:
        first = next((k for k, key in enumerate(labels) if key in certain), len(labels))
        return [k for k, key in enumerate(labels) if key and k >= first]

    columns = levels(across)
    rows = [
        below[k]
        for k in levels(down)
        if down[k] in certain or holds_costs([below[k].cells[column] for column in columns[:200]])
    ]
    return rows, [
        k for k in columns if across[k] in certain or holds_costs([row.cells[k] for row in rows[:200]])
    ]


def _is_extra(key: str, rows: Sequence[Row], down: Sequence[str], across: Sequence[str]) -> bool:
    """A product may be called Total, but then it costs nothing to follow itself."""
    if key not in _NO_LEVELS and not is_total_label(key):
        return False
    return not (
        key in down and key in across and fold(rows[down.index(key)].cells[across.index(key)]) in ("0", "-")
    )


def _misspelt(down: Sequence[str], across: Sequence[str]) -> set[str]:
    """A slip in the first label must not pass its row and column off as headers."""
    rows, columns = (
        [key for key in own if key not in other][:20] for own, other in ((down, {*across}), (across, {*down}))
    )
    close = {key: difflib.get_close_matches(key, columns, n=1) for key in rows}
    return {label for key, matches in close.items() for match in matches for label in (key, match)}


def report_unused(grid: Grid, header: Row, side: int, rows: Sequence[Row], columns: Sequence[int]) -> None:
    used = {header.number, *(row.number for row in rows)}
    skipped = [row for row in grid.rows if row.number not in used]
    if skipped:
        _check_alone(grid, side, skipped, rows, columns)
        grid.note(
            f"{grid.source}: took the labels from row {header.number}, and skipped {rows_named(skipped)}."
        )
    if ignored := sorted(set(range(grid.width)) - {side, *columns}):
        names = [label_of(header.cells[k]) or "(no name)" for k in ignored]
        grid.note(f"{grid.source}: ignored the columns that are no level: {listed(names)}.")
    says_to = re.fullmatch(r"(to\W+from|nach\W+von)\W*", fold(header.cells[side])) or any(
        fold(row.cells[k]).rstrip(":") in ("to", "nach") for row in rows for k in ignored
    )
    above = (row.cells[k] for row in skipped if row.number < header.number for k in columns)
    if says_to or any(fold(cell).rstrip(":") in ("from", "von") for cell in above):
        grid.note(f"{grid.source}: calls its rows to, but rows are always read as from. If so, transpose it.")


def _check_alone(
    grid: Grid, side: int, skipped: Sequence[Row], rows: Sequence[Row], columns: Sequence[int]
) -> None:
    """Matrices for two lines may stand one above the other, and neither is the likelier."""
    levels = {fold(row.cells[side]) for row in rows}
    again = [
        row
        for row in skipped
        if fold(row.cells[side]) in levels and holds_costs([row.cells[k] for k in columns])
    ]
    if len(again) > 1:
        raise grid.error(
            f"has a second matrix, in {rows_named(again)}. Give each a sheet or a file of its own."
        )
