"""Rows below a header that hold no data: units, remarks, the header again, and totals."""

import math
import re
from collections.abc import Sequence

from shopbound.data.presentation import Cell
from shopbound.data.tables.grid import Grid, Row
from shopbound.data.tables.labels import fold
from shopbound.data.tables.numbers import MARKS, Mark, is_number, readings

_TOTAL = re.compile(r"((grand |sub-?)?totals?|sum|summe|gesamt|totale|totaal|totalt|suma|somme):?")
_UNIT = re.compile(
    r"[-:]{3,}|\(\D*\)|\[\D*\]|%|[$€£]|eur|usd|pcs\.?|pieces|units|stk\.?|kg|litres|min|mins|minutes|hours|hrs|sec"
)


def rows_named(rows: Sequence[Row]) -> str:
    """Such as "rows 2, 5, 9 and 4 more"."""
    more = f" and {len(rows) - 6:,} more" if len(rows) > 6 else ""
    return f"row{'s' * (len(rows) > 1)} {', '.join(str(row.number) for row in rows[:6])}{more}"


def is_total_label(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_TOTAL.fullmatch(fold(cell)))


def data_rows(grid: Grid, header: Row, rows: Sequence[Row]) -> list[Row]:
    # A header of figures may equal a row of data by chance.
    words = sum(cell is not None and not is_number(cell) for cell in header.cells)
    skipped = {
        "the header again": [row for row in rows if row.cells == header.cells and words > 1],
        "a remark": [row for row in rows if _is_remark(row)],
        "units": [row for row in rows[:1] if len(rows) > 1 and _holds_units(row)],
        "totals": [row for row in rows[-1:] if _holds_totals(row, rows[:-1])],
    }
    for what, found in skipped.items():
        if found:
            grid.note(f"{grid.source}: skipped {rows_named(found)} ({what}).")
    gone = {row.number for found in skipped.values() for row in found}
    return [row for row in rows if row.number not in gone]


def _is_remark(row: Row) -> bool:
    first = row.cells[0]
    return isinstance(first, str) and first[:2] == "# " and 0 < row.cells.count(None) == len(row.cells) - 1


def _holds_units(row: Row) -> bool:
    """A dash in every cell is data: an order without any option."""
    words = set(map(fold, row.cells))
    return len(row.cells) > 1 and words != {"-"} and all(map(_UNIT.fullmatch, words - {"", "-"}))


def _holds_totals(row: Row, above: Sequence[Row]) -> bool:
    """A product may be called Total, so a figure must also be the sum of its column."""
    words = [cell for cell in row.cells if cell is not None and not is_number(cell)]
    if len(words) != 1 or not is_total_label(words[0]) or not above:
        return False
    return any(
        math.isclose(_value(cell, mark), math.fsum(_value(other.cells[k], mark) for other in above))
        for k, cell in enumerate(row.cells)
        for mark in MARKS
        if _value(cell, mark)
    )


def _value(cell: Cell, mark: Mark) -> float:
    value = readings(cell).get(mark, 0.0) if isinstance(cell, str) else cell or 0.0
    return float(value) if abs(value) < 1e100 else 0.0
