"""An order list: each row's id, its level in each stage, and the orders it must follow; then its batches."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

from shopbound.core.errors import InputError
from shopbound.core.records import did_you_mean
from shopbound.core.wording import counted, listed
from shopbound.data.changeover.instance import MOST_BATCHES, Batch
from shopbound.data.changeover.order_list import PLAN_SHEET, OrderList
from shopbound.tables import Grid, Row, Spellings, Table, TableReader, fold
from shopbound.tables.blocks import best_fit, rows_named
from shopbound.tables.changeover.setups import try_setups
from shopbound.tables.changeover.sources import Source, choose_sheet
from shopbound.tables.limits import Cap
from shopbound.tables.totals import mentions_total

# Within these, a plan can still be written as a page or a workbook in 2 GB.
MOST_ORDERS, MOST_ORDER_CELLS = 200_000, 2_000_000
_TOO_LONG = (
    f"is too large: the limits are {MOST_ORDERS:,} orders and {MOST_ORDER_CELLS:,} cells. "
    "Plan a shorter period, or remove columns."
)


def _order_table(value: object, columns: Sequence[str], reader: TableReader) -> Table:
    if isinstance(value, str | PathLike):
        value = Source.parse(Path(value))
    if not isinstance(value, Source):
        return reader.from_rows(value, "the orders")

    def merit(grid: Grid) -> tuple[int, ...]:
        # A matrix may have its stage's name in the corner, and a written plan repeats its columns.
        fit = best_fit(grid, columns)
        return (fit, try_setups(grid) is None, grid.name == PLAN_SHEET) if fit or not columns else (0,)

    capped = replace(reader, cap=Cap(MOST_ORDERS, MOST_ORDER_CELLS, _TOO_LONG))
    return reader.table_in(choose_sheet(value, capped, merit, "the orders"), columns)


def read_orders(
    source: object, by: Sequence[str], id_name: str | None, after_name: str | None, reader: TableReader
) -> OrderList:
    """From a file, or from Python rows."""
    table = _order_table(source, [*by, *filter(None, (id_name, after_name))], reader)
    if not by:
        raise table.error(
            "name the columns that need a changeover with --by, or, if this is a changeover table, give it "
            f"with --changeovers. Its columns are {listed([name for name in table.columns if name], 40)}."
        )
    if len(table.rows) > MOST_ORDERS or len(table.rows) * table.width > MOST_ORDER_CELLS:
        raise table.error(_TOO_LONG)
    columns = table.matching(*by)
    if len(columns) < len(by):
        raise InputError("--by: names a column twice. Name each stage once.")
    # A stage keeps the name it was asked for by, so that the header's case does not show in a result.
    asked = {table.find(name): name for name in by}
    stages = [asked.get(column, table.columns[column]) for column in columns]
    levels = [levels_in(table, column) for column in columns]
    id_column = None if id_name is None else table.column(id_name)
    after_column = None if after_name is None else table.column(after_name)
    ids = [str(row.number) for row in table.rows] if id_column is None else _ids(table, id_column)
    return OrderList(
        source=table.source,
        columns=table.columns,
        rows=[row.cells for row in table.rows],
        stages=stages,
        key_columns=frozenset(k for k in (*columns, id_column, after_column) if k is not None),
        ids=ids,
        has_ids=id_column is not None,
        levels=list(zip(*levels, strict=True)),
        precedence=[]
        if after_column is None
        else _precedence(table, after_column, ids, id_column is not None),
    )


def _ids(table: Table, column: int) -> list[str]:
    first: dict[str, Row] = {}
    for row in table.rows:
        name = table.label(row, column)
        if (other := first.setdefault(fold(name), row)) is not row:
            mend = "Give each row its own, or leave out --id."
            raise table.error(f"the id {name!r} is already in row {other.number}. {mend}", row, column)
    return [table.label(row, column) for row in table.rows]


def _precedence(table: Table, column: int, ids: Sequence[str], has_ids: bool) -> list[tuple[str, str]]:
    known = {fold(name): name for name in ids}
    pairs = []
    for row, later in zip(table.rows, ids, strict=True):
        for name in _names(row.cells[column], table.text(row, column), known):
            if fold(name) not in known:
                mend = did_you_mean(name, ids[:5000]) if has_ids else " Without --id, ids are row numbers."
                raise table.error(f"no order has the id {name!r}. Correct or remove it.{mend}", row, column)
            pairs.append((known[fold(name)], later))
    if pairs and not has_ids:
        table.note(f"{table.place(None, column)}: was read as row numbers, as there is no --id.")
    return list(dict.fromkeys(pairs))


def _names(cell: object, text: str, known: dict[str, str]) -> list[str]:
    """Ids between commas, semicolons, bars, line breaks or spaces. An id may hold those itself."""
    if fold(text) in known:
        return [text]
    if fold(text) in ("", "-", "none", "n/a"):
        return []
    parts = [part.strip() for part in re.split(r"[,;|\r\n]", cell if isinstance(cell, str) else text)]
    return [name for part in parts for name in ([part] if fold(part) in known else part.split())]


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


def batches_of(orders: OrderList, split: bool, reader: TableReader) -> tuple[Batch, ...]:
    """Orders with the same levels make batches b1, b2… One that must stand alone keeps its own id."""
    alone = set(orders.ids) if split else {name for pair in orders.precedence for name in pair}
    groups: dict[tuple[tuple[str, ...], str | None], list[str]] = {}
    for name, levels in zip(orders.ids, orders.levels, strict=True):
        groups.setdefault((levels, name if name in alone else None), []).append(name)
    if len(groups) > MOST_BATCHES:
        mend = "Leave out --split, or plan" if split else "Plan"
        raise InputError(
            f"{orders.source}: makes {len(groups):,} batches, and the limit is {MOST_BATCHES:,}. "
            f"{mend} a shorter period."
        )
    if len(groups) < len(orders.ids):
        merged = f"{counted(len(orders.ids), 'order')} make {counted(len(groups), 'batch', 'batches')}"
        reader.note(f"{orders.source}: {merged}, as orders with the same levels run together.")
    prefix, taken = "b", set(map(fold, orders.ids))
    while any(f"{prefix}{k + 1}" in taken for k in range(len(groups))):
        prefix += "b"
    return tuple(
        Batch(id=own or f"{prefix}{k}", levels=levels, orders=tuple(names))
        for k, ((levels, own), names) in enumerate(groups.items(), 1)
    )
