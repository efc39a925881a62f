"""Rows of totals and subtotals. A product may be called Total, so the figures must bear the name out."""

import math
import re
from collections.abc import Sequence
from itertools import chain

from shopbound.core.wording import Cell
from shopbound.data.cells import MARKS, Mark, Share, fold, is_error, is_number, readings
from shopbound.tables.grid import Grid, Row, rows_named, rows_spanned

_WORD = (
    r"(grand[ _]?|sub-? ?|sous-|overall )?totals?|sum|(zwischen|gesamt)?summe|(ins)?gesamt|(gesamt)?ergebnis"
    r"|total g[eé]n[eé]ral|total[et]|totaal|summ?a|somme|razem"
    r"|celkem|toplam|итого|всего|[合总總小][计計]|합계|σ"
)
_TOTAL = re.compile(rf"({_WORD}) ?:?")
_WHOLE = re.compile(
    r"(all( \w+s)?|overall|(alle|tous|toutes|todos|todas|tutti)( \w+){0,2}"
    r"|total (units|demand|quantity|qty|sales|orders|models|products)):?"
)
# These name a total only where the figures add up exactly.
_EVERYTHING = r"(all|whole|entire|overall) .*|(combined|together|summary|count|anzahl|plant|gesamt\w+):?"
_PHRASE = re.compile(rf"({_WORD})(:? .*|:)?|.* ({_WORD}):?|{_EVERYTHING}")
_SIGN = re.compile(
    "to[tupd]|tutti|sum|somme|gesamt|ergebnis|all|whole|entire|comb|together|count|anzahl|plant|razem|celkem|итого|всего|[计計계σ]",
    re.IGNORECASE,
)
_PARTIAL = re.compile(r"sub|sous|zwischen|小")
_COUNT = re.compile(r"\d+ [^\W\d]+")  # "4 colors"
_MOST_MISSES = 50  # each false alarm costs a sum over the table
_MOST_UNNAMED = 5_000  # rows; in a longer list, adding up every column for so rare a find takes seconds
_STALE = 0.1  # a total that was typed, rounded or not kept up is rarely out by more than this share


def is_total_label(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_TOTAL.fullmatch(fold(cell)))


def mentions_total(cell: Cell) -> bool:
    """Also "Total units", "All models", and Excel's "Sedan Total"."""
    if not isinstance(cell, str) or not _SIGN.search(cell):
        return False
    return bool(_PHRASE.fullmatch(fold(cell)) or _WHOLE.fullmatch(fold(cell)))


def without_totals(grid: Grid, rows: Sequence[Row]) -> tuple[list[Row], Sequence[Row]]:
    """The data, and the rows below the grand total. A total adds up the rows since the last, or all."""
    labels = set(filter(mentions_total, _candidates(rows)))
    totals: list[Row] = []
    data: list[Row] = []
    start = misses = 0
    is_closed = False
    for row in rows:
        is_labelled = labels and data and not labels.isdisjoint(row.cells)
        if is_labelled and (misses < _MOST_MISSES or row is rows[-1]):
            group = data[start:]
            adds_up = _is_total(row, group, data, row is rows[-1], bool(totals))
            if adds_up or _is_stale(grid, row, group or data):
                label = fold(next(filter(mentions_total, row.cells)))
                is_closed = _names_all(label) and not _PARTIAL.match(label) and (not group or not totals)
                misses += not group
                totals.append(row)
                start = len(data)
                continue
            misses += 1
        data.append(row)
    data, below = (data[:start], data[start:]) if is_closed else (data, [])
    if not totals and len(data) > 2:
        if not labels.isdisjoint(data[0].cells) and _is_total(data[0], data[1:], data[1:], False, False):
            totals.append(data.pop(0))
        elif _adds_up_unnamed(data[-1], data[:-1]):
            totals.append(data.pop())
    if totals:
        grid.tell(f"skipped {rows_named(totals)} (totals).")
    return data, below


def _names_all(label: Cell) -> bool:
    return is_total_label(label) or bool(_WHOLE.fullmatch(fold(label)))


def _candidates(rows: Sequence[Row]) -> set[Cell]:
    """The distinct cells, without the codes and figures that a long list is full of."""
    cells = set(chain.from_iterable(row.cells for row in rows))
    return {it for it in cells if isinstance(it, str) and (" " in it or not it[-1:].isdigit())}


def is_sum(cell: Cell, parts: Sequence[Cell], tolerance: float = 1e-9) -> bool:
    return is_number(cell) and any(
        math.isclose(_value(cell, mark), math.fsum(_value(part, mark) for part in parts), rel_tol=tolerance)
        for mark in MARKS
        if not isinstance(cell, str) or isinstance(cell, Share) or mark in readings(cell)
    )


def _is_total(row: Row, group: Sequence[Row], data: Sequence[Row], is_last: bool, has_peers: bool) -> bool:
    label = next(filter(mentions_total, row.cells))
    figures = [k for k, cell in enumerate(row.cells) if is_number(cell)]
    words = _words(row, label)
    if row.filled[0] == label and len(data) > 1:  # it may have a remark where the data has names
        words = [k for k in words if any(fold(other.cells[k]) == fold(row.cells[k]) for other in data)]
    # Any other word is a unit, which is the same all the way down.
    are_units = len(data) > 1 and all(other.cells[k] == row.cells[k] for k in words for other in group)
    if words and not are_units:
        return False
    is_plain = is_total_label(label) and not words
    is_sparse = _is_sparse(row, data[-1])
    for above in filter(None, (group, data)):
        sums = [k for k in figures if is_sum(row.cells[k], [other.cells[k] for other in above])]
        is_positive = any(_value(row.cells[k], mark) for k in sums for mark in MARKS)
        if is_plain and (is_last or is_sparse):  # beside its sums, it may hold a count or a mean
            if is_positive:
                return True
        elif (
            sums
            and sums == [k for k in figures if k in sums or not _is_count(row, k, above)]
            and not _is_numbered_row(row, sums, above, is_plain)
        ):
            is_named = is_sparse and any(fold(label).startswith(f"{fold(own)} ") for own in data[-1].cells)
            return is_positive and (is_plain or is_named or has_peers or len(above) > 1)
    return False


def _is_stale(grid: Grid, row: Row, above: Sequence[Row]) -> bool:
    """A row that starts with "Total", and whose figures are absent, failed or out of date."""
    label = row.filled[0]
    if not _names_all(label) or _words(row, label) or grid.width < 2:
        return False
    figures = {k: [other.cells[k] for other in above] for k, cell in enumerate(row.cells) if is_number(cell)}
    is_close = len(above) > 1 and any(is_sum(row.cells[k], parts, _STALE) for k, parts in figures.items())
    is_count = any(_is_count(row, k, above) for k in figures)
    if is_total_label(label) and (not figures or is_count):
        return True
    if is_close or (is_total_label(label) and _is_sparse(row, above[-1])):
        grid.warn(f"took {label!r} for a total, though it is not the sum of {rows_spanned(above)}.", row)
        return True
    for k, parts in figures.items():
        if len(above) > 1 and _value(row.cells[k], "point") > max(_value(part, "point") for part in parts):
            mend = "If it is a total, correct or remove it. If not, give it another name."
            raise grid.error(f"is called {label!r}, but is not the sum of the rows above. {mend}", row, k)
    return False


def _adds_up_unnamed(row: Row, above: Sequence[Row]) -> bool:
    """A last row of sums under no name, or under any name if three columns rule out chance."""
    figures = [k for k, cell in enumerate(row.cells) if is_number(cell)]
    is_nameless = len(figures) == len(row.filled) and row.cells[0] is None and above[-1].cells[0] is not None
    if len(above) > _MOST_UNNAMED and not is_nameless:
        return False
    if not figures or not all(is_sum(row.cells[k], [other.cells[k] for other in above]) for k in figures):
        return False
    telling = [k for k in figures if sum(bool(_value(other.cells[k], "point")) for other in above) > 1]
    if is_nameless:
        return bool(telling)
    return len(telling) >= 3 and not any(_counts_on(row, k, above) for k in figures)


def _words(row: Row, label: Cell) -> list[int]:
    return [
        k
        for k, cell in enumerate(row.cells)
        if cell not in (None, label, "-")
        and not (is_number(cell) or is_error(cell) or _COUNT.fullmatch(fold(cell)))
    ]


def _is_count(row: Row, column: int, above: Sequence[Row]) -> bool:
    """A number under names counts them."""
    return is_number(row.cells[column]) and not any(is_number(other.cells[column]) for other in above)


def _is_sparse(row: Row, other: Row) -> bool:
    return any(own is None and theirs is not None for own, theirs in zip(row.cells, other.cells, strict=True))


def _is_numbered_row(row: Row, sums: Sequence[int], above: Sequence[Row], is_plain: bool) -> bool:
    """Under a plain "Total", a lone 3 below 1 and 2 is a sum. Beside another figure it is a position."""
    return any(_counts_on(row, k, above) for k in sums) and (len(sums) > 1 or not is_plain)


def _counts_on(row: Row, column: int, above: Sequence[Row]) -> bool:
    """The ids 1, 2 and 3 add up by chance."""
    return "".join(fold(other.cells[column]) + " " for other in (*above[-3:], row)) in ("1 2 3 ", "0 1 2 3 ")


def _value(cell: Cell, mark: Mark) -> float:
    value = cell.value if isinstance(cell, Share) else cell
    value = readings(value).get(mark) if isinstance(value, str) else value
    return float(value) if value and abs(value) < 1e100 else 0.0  # so that no sum overflows
