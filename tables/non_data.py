"""Rows below a header that hold no data: units, remarks, ruled lines, the header again, and totals."""

import re
from collections.abc import Sequence

from shopbound.tables.grid import Grid, Row
from shopbound.tables.labels import fold
from shopbound.tables.numbers import is_number
from shopbound.tables.totals import is_total_label, total_rows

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
