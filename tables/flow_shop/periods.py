"""The periods of a demand table: its columns, or the names in one column."""

from shopbound.core.wording import listed
from shopbound.tables import Table, fold
from shopbound.tables.flow_shop.figures import PRODUCT_FIGURES
from shopbound.tables.flow_shop.names import QUANTITY, names_in
from shopbound.tables.flow_shop.period_order import gaps, implied_order, looks_dated
from shopbound.tables.totals import is_total_label


def periods_in_columns(table: Table, products: int) -> dict[str, int]:
    """Each period's column, in order. Unless their numbers say otherwise, they run from left to right."""
    taken = {products, *(table.find(*figure.names) for figure in PRODUCT_FIGURES.values())}
    others = [k for k in range(table.width) if k not in taken]
    columns = [k for k in others if k > products and _may_be_period(table, k)]
    columns = columns or [k for k in others if _may_be_period(table, k)]
    _check_period_columns(table, columns, products)
    if skipped := [table.columns[k] or "(unnamed)" for k in others if k not in columns]:
        table.note(f"{table.source}: took no notice of the columns {listed(skipped)}, which are no periods.")
    column_of = {table.label(table.header, k): k for k in columns}
    names = list(column_of)
    order = implied_order(names)
    is_doubtful = order is None or bool(gaps(order))
    order = names if order is None or is_doubtful else order
    if order != names or (is_doubtful and len(names) > 1):
        _note_order(table, order)
    return {name: column_of[name] for name in order}


def periods_in_rows(table: Table, column: int) -> list[str]:
    """By number, month or ISO date where they have one, and otherwise as they first appear."""
    names = names_in(table, column, "period").names
    order = implied_order(names)
    for before, after in gaps(order or []):
        mend = "Add a row with a demand of 0 for each between, or give each period a column."
        raise table.error(f"the periods go from {before!r} to {after!r}. {mend}", column=column)
    if order != names:
        _note_order(table, order or names)
    return order or names


def _note_order(table: Table, names: list[str]) -> None:
    table.note(f"{table.source}: the periods are {listed(names, 24)}, in that order.")


def _may_be_period(table: Table, column: int) -> bool:
    """A column of words is not, unless its name is numbered: its cells may be mistyped figures."""
    name = table.columns[column]
    if any(map(is_total_label, [name, *name.split()])):
        return False
    words = [row for row in table.rows if table.text(row, column) not in ("", "-")]
    if not words:
        return looks_dated(name) or bool(name and any(row.cells[column] for row in table.rows))
    return looks_dated(name) or any(table.is_number(row, column) for row in words)


def _check_period_columns(table: Table, columns: list[int], products: int) -> None:
    if not columns:
        raise table.error("has no periods. Give each a column, or add the columns 'period' and 'demand'.")
    is_list = len({fold(row.cells[products]) for row in table.rows}) < len(table.rows) or len(columns) > 1
    if is_list and (amounts := table.find(*QUANTITY)) in columns:
        mend = "Name a column 'period', or give each period a column of its own."
        raise table.error(f"does not say in which period each amount is due. {mend}", table.header, amounts)
    plain = [k for k in columns if not looks_dated(table.columns[k])]
    first: dict[str, int] = {}
    for k in columns:
        if not table.columns[k]:
            row = next(row for row in table.rows if row.cells[k] is not None)
            raise table.error("has a figure, but no period above it. Name the period, or clear it.", row, k)
        if first.setdefault(fold(table.columns[k]), k) != k:
            raise table.error("names a period a second time. Give each its own name.", table.header, k)
        if k in plain and 2 * len(plain) < len(columns):
            mend = "Name it like them, or remove it."
            raise table.error(f"does not look like the periods. {mend}", table.header, k)
