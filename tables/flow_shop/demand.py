"""Demand, with a column for each period or a row for each product and period. It names the periods."""

from collections import Counter
from typing import NamedTuple

from shopbound.core.errors import located
from shopbound.core.wording import listed
from shopbound.data.flow_shop.sizes import check_size
from shopbound.tables import Row, Table
from shopbound.tables.flow_shop.figures import figure_in
from shopbound.tables.flow_shop.names import PERIOD, PRODUCT, QUANTITY, Names
from shopbound.tables.flow_shop.periods import periods_in_columns, periods_in_rows


class Demand(NamedTuple):
    periods: Names
    units: dict[str, list[float]]


def product_column(table: Table) -> int:
    """The corner of a grid of products by periods is often left empty."""
    is_cornered = table.find(*PRODUCT) is None and not table.columns[0]
    return 0 if is_cornered else table.column(*PRODUCT, "name")


def read_demand(table: Table, products: Names) -> Demand:
    """Rows for the same product add up."""
    column, dated = product_column(table), table.find(*PERIOD)
    column_of = periods_in_columns(table, column) if dated is None else {}
    periods = Names("period", column_of if dated is None else periods_in_rows(table, dated))
    with located(table.source):
        check_size(len(products.names), len(periods.names))
    amounts = table.column(*QUANTITY) if dated is not None else 0
    units = {name: dict.fromkeys(periods.names, 0.0) for name in products.names}
    rows: Counter[tuple[str, str | None]] = Counter()
    for row in table.rows:
        name = products.read(table, row, column)
        due = None if dated is None else periods.read(table, row, dated)
        for period, k in (column_of if due is None else {due: amounts}).items():
            units[name][period] += _units(table, row, k, len(periods.names))
        rows[name, due] += 1
    if repeated := list(dict.fromkeys(name for (name, _), count in rows.items() if count > 1)):
        table.note(f"{table.source}: added up the demand for {listed(repeated)}, listed more than once.")
    if unlisted := sorted(units.keys() - {name for name, _ in rows}):
        table.note(f"{table.source}: has no row for {listed(unlisted)}, so their demand is 0.")
    return Demand(periods, {name: list(own.values()) for name, own in units.items()})


def _units(table: Table, row: Row, column: int, periods: int) -> float:
    if row.cells[column] is None:
        raise table.error(
            f"is empty. Each of the {periods} periods needs a demand: write 0 for none.", row, column
        )
    return figure_in(table, row, column) or 0.0
