"""A stage's column in an order list, with notes on what may not be a level of its own."""

import re
from collections import Counter
from collections.abc import Sequence

from shopbound.core.wording import listed
from shopbound.tables import Spellings, Table, fold
from shopbound.tables.non_data import rows_named
from shopbound.tables.totals import mentions_total

_ROUNDED_CODE = re.compile(r"\d[.,]\d{1,5}E\+[12]\d")
_DITTOS = frozenset({'"', "''", "〃", '-"-', "ditto", "dito", "idem"})


def levels_in(table: Table, column: int) -> list[str]:
    """Each in its commonest spelling."""
    if blank := next((row for row in table.rows if row.cells[column] is None), None):
        raise table.error("is empty. Fill it in (with - for none), or remove the row.", blank, column)
    if ditto := next((row for row in table.rows if fold(row.cells[column]) in _DITTOS), None):
        raise table.error("seems to mean 'as above'. Write the level out.", ditto, column)
    labels = [table.label(row, column) for row in table.rows]
    spelling = Spellings()
    usual = {label: spelling(label) for label, _ in Counter(labels).most_common()}
    levels = [usual[label] for label in labels]
    spelling.report(table.note, table.place(None, column))
    _warn_of_near_twins(table, column, list(dict.fromkeys(levels)))
    _warn_of_strays(table, column, levels)
    return levels


def _warn_of_strays(table: Table, column: int, levels: Sequence[str]) -> None:
    """Headings and totals that could not be told from orders, and codes that a spreadsheet has rounded."""
    place, counts = table.place(None, column), Counter(levels)
    lone = [row for row in table.rows if row.cells.count(None) == table.width - 1]
    headings = {row.number for row in lone} if 2 * len(lone) < len(levels) else set()
    headings |= {table.rows[0].number} if _has_second_header(table) else set()
    if strays := [
        row
        for row, level in zip(table.rows, levels, strict=True)
        if counts[level] == 1 and (row.number in headings or mentions_total(level))
    ]:
        names = listed([table.text(row, column) for row in strays])
        table.note(f"{place}: took {names} for orders ({rows_named(strays)}). Remove any heading or total.")
    if rounded := [level for level in counts if _ROUNDED_CODE.fullmatch(level)]:
        table.note(
            f"{place}: {rounded[0]!r} seems to be a long code that a spreadsheet has rounded, so different "
            "codes may count as one. If so, save the file as xlsx, or format the column as text."
        )


def _has_second_header(table: Table) -> bool:
    """Whether the first row has a word above a column of figures, as a header in another language has."""
    first, *others = table.rows[:20]
    return len(others) > 1 and any(
        table.text(first, column).isalpha() and all(table.is_number(row, column) for row in others)
        for column in range(table.width)
    )


def _warn_of_near_twins(table: Table, column: int, levels: Sequence[str]) -> None:
    """ "white." may be a slip or a level of its own, and 011 may or may not be 11. They are kept apart."""
    first: dict[str, str] = {}
    for level in levels:
        plain = re.sub(r"^(\d+)[.,](\d*?)0*$", r"\1.\2", fold(level)[:200])  # 1,50 is like 1.5
        twin = first.setdefault(re.sub(r"^0+(?=\d)|[\s_-]+|\.$", "", plain), level)
        if twin != level:
            table.note(
                f"{table.place(None, column)}: {twin!r} and {level!r} look alike, but count as two levels."
            )
            return
