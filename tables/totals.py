"""Rows of totals and subtotals. A product may be called Total, so the figures must add up too."""

import math
import re
from collections.abc import Sequence

from shopbound.core.wording import Cell
from shopbound.data.cells import MARKS, Mark, fold, is_number, readings
from shopbound.tables.grid import Row

_WORD = (
    r"(grand |sub-? ?)?totals?|sum|(zwischen|gesamt)?summe|gesamt|(gesamt)?ergebnis"
    r"|totale|totaal|totalt|suma|somme"
)
_TOTAL = re.compile(rf"({_WORD}):?")
_PHRASE = re.compile(rf"({_WORD})(:? .*|:)?|.* ({_WORD}):?")
_SIGN = re.compile("tota|sum|somme|gesamt|ergebnis", re.IGNORECASE)
_MOST_MISSES = 50


def is_total_label(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_TOTAL.fullmatch(fold(cell)))


def mentions_total(cell: Cell) -> bool:
    """Also "Total units", and Excel's "Sedan Total"."""
    return isinstance(cell, str) and bool(_SIGN.search(cell) and _PHRASE.fullmatch(fold(cell)))


def total_rows(rows: Sequence[Row]) -> list[Row]:
    """Each adds up the rows since the last total, or all the rows before it."""
    totals: list[Row] = []
    data: list[Row] = []
    start = misses = 0
    labels = set(filter(mentions_total, {cell for row in rows for cell in row.cells}))
    for row in rows if labels else ():
        if data and not labels.isdisjoint(row.cells) and (misses < _MOST_MISSES or row is rows[-1]):
            if _is_total(row, data[start:], data, row is rows[-1], bool(totals)):
                misses += start == len(data)  # adding up all the rows again takes time
                totals.append(row)
                start = len(data)
                continue
            misses += 1
        data.append(row)
    return totals


def _is_total(row: Row, group: Sequence[Row], data: Sequence[Row], is_last: bool, has_peers: bool) -> bool:
    label = next(filter(mentions_total, row.cells))
    figures = [k for k, cell in enumerate(row.cells) if is_number(cell)]
    words = [k for k, cell in enumerate(row.cells) if cell not in (None, label) and k not in figures]
    # Any other word is a unit, which is the same all the way down.
    if words and not (
        len(data) > 1 and all(other.cells[k] == row.cells[k] for k in words for other in group)
    ):
        return False
    is_plain = is_total_label(label) and not words
    is_sparse = any(
        own is None and other is not None for own, other in zip(row.cells, data[-1].cells, strict=True)
    )
    for above in filter(None, (group, data)):
        sums = [k for k in figures if _is_sum(row, k, above)]
        if is_plain and (is_last or is_sparse):  # beside its sums, it may hold a count or a mean
            if any(_value(row.cells[k], mark) for k in sums for mark in MARKS):
                return True
        elif sums and sums == figures and not _is_numbered_row(row, sums, above, is_plain):
            is_named = is_sparse and any(fold(label).startswith(f"{fold(own)} ") for own in data[-1].cells)
            is_borne_out = is_plain or is_named or has_peers or len(above) > 1
            return is_borne_out and any(_value(row.cells[k], mark) for k in sums for mark in MARKS)
    return False


def _is_sum(row: Row, column: int, above: Sequence[Row]) -> bool:
    cell = row.cells[column]
    return any(
        math.isclose(_value(cell, mark), math.fsum(_value(r.cells[column], mark) for r in above))
        for mark in MARKS
        if not isinstance(cell, str) or mark in readings(cell)
    )


def _is_numbered_row(row: Row, sums: Sequence[int], above: Sequence[Row], is_plain: bool) -> bool:
    """Under a plain "Total", a lone 3 below 1 and 2 is a sum. Beside another figure it is a position."""
    return any(_counts_on(row, k, above) for k in sums) and (len(sums) > 1 or not is_plain)


def _counts_on(row: Row, column: int, above: Sequence[Row]) -> bool:
    """The ids 1, 2 and 3 add up by chance."""
    return [fold(other.cells[column]) for other in (*above[-3:], row)] in (
        ["1", "2", "3"],
        ["0", "1", "2", "3"],
    )


def _value(cell: Cell, mark: Mark) -> float:
    value = readings(cell).get(mark, 0.0) if isinstance(cell, str) else cell or 0.0
    return float(value) if abs(value) < 1e100 else 0.0
