"""A product master, joined to an order list so that its columns serve as the orders' own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

from shopbound.core.errors import Place
from shopbound.core.wording import Cell, counted, listed
from shopbound.data.cells import fold, fold_name
from shopbound.tables.grid import Grid, Row, rows_named
from shopbound.tables.headers import best_fit
from shopbound.tables.names import Names
from shopbound.tables.reader import TableReader
from shopbound.tables.table import Expected, Table, columns_named
from shopbound.tables.units import NO_UNIT, Measure, Unit, is_figure


@dataclass(frozen=True, kw_only=True, eq=False)
class JoinedTable(Table):
    """A product's cell is read, and named in messages, where it stands in the master."""

    master: Table
    master_rows: Mapping[int, Row]
    """By the number of the order's row."""
    master_columns: Mapping[int, int]

    def place(self, row: Row | None = None, column: int | None = None) -> Place:
        if column is None or column not in self.master_columns:
            return super().place(row, column)
        return self.master.place(row and self.master_rows.get(row.number), self.master_columns[column])

    def column_name(self, column: int) -> str:
        is_joined = column in self.master_columns
        return f"{self.columns[column]!r} of the products" if is_joined else super().column_name(column)

    def measure(self, row: Row, column: int, unit: Unit = NO_UNIT, least: float | None = 0) -> Measure | None:
        if column not in self.master_columns:
            return super().measure(row, column, unit, least)
        return self.master.measure(self.master_rows[row.number], self.master_columns[column], unit, least)


def side_table(
    source: object, what: str, names: Sequence[str], expected: Expected, reader: TableReader
) -> Table:
    """In a workbook, the sheet whose name holds one of `names`, or else the one with the expected columns."""

    def merit(grid: Grid) -> tuple[int, ...]:
        is_named, fit = any(name in fold_name(grid.name) for name in names), best_fit(grid, expected)
        return is_named or fit > 0, is_named, fit

    return reader.table(source, expected, what, merit)


def keys_in(table: Table, column: int) -> set[str]:
    return table.distinct(column) - {""}


def with_products(orders: Table, source: object, wanted: Sequence[str], reader: TableReader) -> Table:
    """`wanted` are the columns that flags name, which help to find the master's header."""
    expected = [*wanted, *filter(None, orders.columns)]
    master = side_table(source, "the products", ("product", "item", "sku", "artikel"), expected, reader)
    own, key = _shared_column(orders, master)
    added = [k for k, name in enumerate(master.columns) if k != key and name and orders.find(name) is None]
    matches = _matches(orders, own, master, key, added)
    master.claim(key, f"the key to the orders' {orders.columns[own]!r}")
    # Only labels that a flag names fill the orders' blanks: a product's "quantity" may be its stock.
    asked = {k for name in wanted for k in columns_named(orders.columns, name)}
    twins = {twin: k for k, it in enumerate(master.columns) if it and (twin := orders.find(it)) is not None}
    twins = {it: k for it, k in twins.items() if it in asked and not any(map(is_figure, master.sample(k)))}
    for k in {*added, *twins.values()} - {key}:
        master.claim(k, "columns of the orders")
    for twin, k in twins.items():
        usual = {number: ("", fold(row.cells[k])) for number, row in matches.items()}
        if odd := [row for row in orders.rows if fold(row.cells[twin]) not in usual[row.number]]:
            orders.warn(
                f"differs from the products in {rows_named(odd)}. The orders' own counts.", None, twin
            )

    def cells_of(row: Row) -> tuple[Cell, ...]:
        product = matches[row.number].cells
        filled = (product[twins[k]] if it is None and k in twins else it for k, it in enumerate(row.cells))
        return (*filled, *(product[k] for k in added))

    master.account(counted(len(master.rows), "product"), rest="the orders have their own")
    joined = dict(enumerate(added, orders.width))
    first = 1 + max((*orders.column_numbers, *orders.hidden_columns, *(k for _, k in orders.merged)))
    given: dict[str, Any] = {it.name: getattr(orders, it.name) for it in fields(Table) if it.init} | {
        "rows": [row._replace(cells=cells_of(row)) for row in orders.rows],
        "columns": [*orders.columns, *(master.columns[k] for k in added)],
        "column_numbers": [*orders.column_numbers, *range(first, first + len(added))],
        "unit_row": {k: master.unit_row[it] for k, it in joined.items() if it in master.unit_row}
        | dict(orders.unit_row),
    }
    table = JoinedTable(**given, master=master, master_rows=matches, master_columns=joined)
    table.claim(own, "the product")
    return table


def _shared_column(orders: Table, master: Table) -> tuple[int, int]:
    """Of those with one name, the one that tells the products apart; else the one with the same values."""
    ours, theirs = ([keys_in(table, k) for k in range(table.width)] for table in (orders, master))
    named = [
        (own, k)
        for k, name in enumerate(master.columns)
        if name and (own := orders.find(name)) is not None and ours[own] & theirs[k]
    ]
    alike = [
        (own, k)
        for k in range(master.width)
        for own in range(orders.width)
        if ours[own] and ours[own] <= theirs[k] and len(theirs[k]) == len(master.rows)
    ]
    if named:
        return max(named, key=lambda it: (len(theirs[it[1]]), len(ours[it[0]] & theirs[it[1]])))
    if len(alike) != 1:
        raise master.error(
            f"shares no column of products with the orders. Its columns are {master.listing()}, and theirs "
            f"{orders.listing()}. Give the products' column the same name and the same codes in both."
        )
    return alike[0]


def _matches(orders: Table, own: int, master: Table, key: int, added: Sequence[int]) -> dict[int, Row]:
    needed, first = keys_in(orders, own), dict[str, Row]()
    for row in master.rows:
        other = first.setdefault(name := fold(row.cells[key]), row)
        differing = [master.columns[k] for k in added if fold(other.cells[k]) != fold(row.cells[k])]
        if differing and name in needed:
            fault = f"is in row {other.number} too, with another {listed(differing)}."
            raise master.error(f"{master.text(row, key)!r} {fault} Keep one of them.", row, key)
    known = Names("product", (master.text(row, key) for name, row in first.items() if name), master.source)
    return {row.number: first[fold(known.read(orders, row, own))] for row in orders.rows}
