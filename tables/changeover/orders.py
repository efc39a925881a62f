"""An order list: each row's id, its level in each stage, and the orders it must follow."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from shopbound.core.errors import InputError
from shopbound.core.records import did_you_mean
from shopbound.core.wording import listed
from shopbound.tables import Grid, Row, Table, TableReader, fold
from shopbound.tables.changeover.order_levels import levels_in
from shopbound.tables.changeover.setups import try_setups
from shopbound.tables.changeover.sources import Source, choose_sheet
from shopbound.tables.headers import best_fit
from shopbound.tables.limits import Cap
from shopbound.views.changeover.plan_table import PLAN_SHEET

# Within these, a plan can still be written as a page or a workbook in 2 GB.
MOST_ORDERS, MOST_ORDER_CELLS = 200_000, 2_000_000
_TOO_LONG = (
    f"is too large: the limits are {MOST_ORDERS:,} orders and {MOST_ORDER_CELLS:,} cells. "
    "Plan a shorter period, or remove columns."
)


@dataclass(frozen=True, kw_only=True)
class OrderList:
    """Everything is in the order of the table's rows."""

    table: Table
    stages: Sequence[str]
    key_columns: frozenset[int]
    """The columns that hold ids and levels."""
    ids: Sequence[str]
    has_ids: bool
    """Else its ids are row numbers."""
    levels: Sequence[tuple[str, ...]]
    precedence: Sequence[tuple[str, str]]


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
        table=table,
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
