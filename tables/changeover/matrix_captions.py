"""What stands round a matrix: which way it runs, its units, and what else there is."""

import re
from collections.abc import Callable, Sequence

from shopbound.core.wording import Cell
from shopbound.data.cells import words_of
from shopbound.tables import Grid, Row, fold
from shopbound.tables.changeover.pairs import FROM, TO
from shopbound.tables.changeover.setup_table import holds_costs
from shopbound.tables.grid import rows_named
from shopbound.tables.units import NO_UNIT, Unit, is_unit, unit_in

_LONGEST_CAPTION = 3  # words; a longer text is a title
_SAID = re.compile(
    r"(rows?|down|columns?|across) (?:are |is )?(from|to)\b|\b(from"
    r"|to) (?:in |the |along )*(rows?|down|columns?|across|top)"
)


def is_transposed(grid: Grid, header: Row, side: int, rows: Sequence[Row], columns: Sequence[int]) -> bool:
    """Whether the corner or the captions put "from" along the top."""
    corner = fold(header.cells[side])
    above = [row for row in grid.rows if row.number < rows[0].number]
    for text in (fold(cell) for row in above for cell in row.filled):
        text = re.sub("[→►▶]", " across", re.sub("[↓▼]", " down", text))
        if said := _SAID.search(" ".join(words_of(text))):
            return ((said[2] or said[3]) == "from") != (said[1] or said[4]).startswith(("row", "down"))
    words = [word for word in words_of(corner) if word in FROM or word in TO]
    if len(words) == 2 and (words[0] in FROM) != (words[1] in FROM):
        return words[0] in TO
    top = {_direction(row.cells[k]) for row in above if row is not header for k in columns} - {""}
    left = {
        _direction(row.cells[k])
        for row in grid.rows
        for k in range(columns[0])
        if row.number > header.number and (k != side or row not in rows)
    }
    if top == {"from"} or left - {""} == {"to"}:
        return True
    if _direction(corner) == "to" and not top and "from" not in left:
        mend = "Write from\\to in the corner if the rows are from, or to\\from if the columns are."
        raise grid.error(
            f"it is not clear whether this caption is for the rows or the columns. {mend}", header, side
        )
    return False


def units_of(
    grid: Grid, rows: Sequence[Row], columns: Sequence[int], labels: Row | None
) -> Callable[[Row, int], Unit]:
    """From a row of units, a column of units, the corner or a title."""
    used = {row.number for row in rows}
    around = [row for row in grid.rows if row.number not in used]
    others = sorted(set(range(grid.width)).difference(columns))

    def own(cell: Cell) -> Unit | None:
        return unit_in(cell) if is_unit(cell) and unit_in(cell).is_cost else None

    by_column: dict[int, Unit] = {}
    for row in around:
        units = {k: own(row.cells[k]) for k in columns if row.cells[k] is not None} if row != labels else {}
        if len(row.filled) > 1 and all(units.values()):
            by_column |= {k: unit for k, unit in units.items() if unit}
    names = {fold(cell) for cell in labels.cells} if labels else set()
    beside = [k for k in others if all(own(row.cells[k]) and fold(row.cells[k]) not in names for row in rows)]
    texts = [it.cells[k] for it in around for k in (others if it == labels else range(grid.width))]
    stated = {unit for unit in map(unit_in, filter(None, texts)) if unit.is_cost}
    usual = stated.pop() if len(stated) == 1 and not by_column else NO_UNIT
    return lambda row, k: unit_in(row.cells[beside[0]]) if beside else by_column.get(k, usual)


def check_alone(
    grid: Grid, side: int, skipped: Sequence[Row], rows: Sequence[Row], columns: Sequence[int]
) -> None:
    """Matrices for two lines may stand one above the other, and neither is the likelier."""
    levels = {fold(row.cells[side]) for row in rows}
    again = [row for row in skipped if fold(row.cells[side]) in levels]
    again = [row for row in again if holds_costs([row.cells[k] for k in columns])]
    if len(again) > 1:
        mend = "Give each a sheet or a file of its own."
        raise grid.error(f"has a second matrix, in {rows_named(again)}. {mend}")


def _direction(cell: Cell) -> str:
    words = words_of(cell) if isinstance(cell, str) else []
    if not words or len(words) > _LONGEST_CAPTION or (FROM.isdisjoint(words) == TO.isdisjoint(words)):
        return ""
    return "from" if words[0] in FROM else "to" if words[0] in TO else ""
