"""A sales history: a row for each order, for each product, or for each product and component."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase

import numpy as np
from numpy.typing import ArrayLike

from shopbound.core.errors import InputError, located
from shopbound.core.wording import Cell, counted, listed
from shopbound.data.cells import tidy
from shopbound.data.modules.instance import MOST_COMPONENTS, MOST_PRODUCTS, Product
from shopbound.data.modules.sales import Sales
from shopbound.tables import Row, Spellings, Table, TableReader, fold
from shopbound.tables.grid import rows_named
from shopbound.tables.lists import read_lists
from shopbound.tables.modules import bill
from shopbound.tables.modules.columns import SalesColumns, flag_columns, list_column, quantity_column
from shopbound.tables.names import warn_of_near_twins

Components = tuple[str, ...]


def read_sales(table: Table, named: SalesColumns) -> Sales:
    lists = list_column(table, named)
    if lists is None and named.product is not None:
        raise table.error(
            f"--product needs the column of components too. Name one of {table.listing()} with --list."
        )
    groups = None if lists is None else bill.products_in(table, lists, named)
    quantity = quantity_column(table, named) if groups is None else bill.demand_column(table, groups, named)
    if lists is None:
        sold = _flagged(table, flag_columns(table, named, quantity))
    else:
        if groups is None:
            entries = list(zip(table.rows, read_lists(table, lists), strict=True))
        else:
            entries = [(rows[0], [table.label(row, lists) for row in rows]) for rows in groups]
        sold = _listed(table, table.claim(lists, "the components"), entries, named.components)
    groups = groups or [[row] for row in table.rows]
    quantities = [1.0 if quantity is None else _quantity(table, rows, quantity) for rows in groups]
    products = _products(table, groups, sold, quantities)
    table.claim(quantity, "the quantity sold")
    table.account(f"the sales of {counted(len(products), 'product')}", "it is only carried into the plan")
    each = sorted((row, k) for k, rows in enumerate(groups) for row in rows)
    sold, quantities = [sold[k] for _, k in each], [quantities[k] for _, k in each]
    return Sales(table.columns, [row.cells for row, _ in each], sold, quantities, quantity, products)


def _quantity(table: Table, rows: Sequence[Row], column: int) -> float:
    """Shares of the sales weigh products as well as units do."""
    is_share = len(rows) == 1 and str(rows[0].cells[column]).endswith("%")
    if is_share and (share := table.measure(rows[0], column)):
        return tidy(share.value / 100)
    return bill.demand_of(table, rows, column)


def _products(
    table: Table, groups: Sequence[Sequence[Row]], sold: Sequence[Components], quantities: Sequence[float]
) -> tuple[Product, ...]:
    demand: dict[Components, list[float]] = {}
    for components, units in zip(sold, quantities, strict=True):
        demand.setdefault(components, []).append(units)
    demand.pop((), None)
    _check_size(table, list(demand))
    if bare := [rows[0] for rows, components in zip(groups, sold, strict=True) if not components]:
        table.tell(f"left out {counted(len(bare), 'row')} with no component ({rows_named(bare)}).")
    if len(demand) > 1 and all(len(components) == 1 for components in demand):
        table.warn(
            "no row has two components. If a product takes several rows, name its column with --product."
        )
    if unsold := sum(not any(units) for units in demand.values()):
        table.tell(f"{counted(unsold, 'product')} sold nothing, yet must be possible to make.")
    with located(table.source):
        return tuple(Product(components=own, demand=math.fsum(units)) for own, units in demand.items())


def rows_sales(rows: object, components: str | Sequence[str], *columns: str | None) -> Sales:
    """`columns` are those of the quantity, the lists and the product."""
    named = SalesColumns([components] if isinstance(components, str) else components, *columns)
    return read_sales(TableReader().from_rows(rows), named)


def matrix_sales(matrix: ArrayLike, components: Sequence[str], demand: ArrayLike | None) -> Sales:
    rows = np.asarray(matrix, dtype=object)
    if rows.ndim != 2 or rows.shape[1] != len(components):
        raise InputError(f"matrix: should be rows of {counted(len(components), 'value')}, one a component.")
    units = np.ones(len(rows)) if demand is None else np.asarray(demand, dtype=object)
    if units.shape != (len(rows),):
        raise InputError(f"demand: should be {counted(len(rows), 'number')}, one a row of the matrix.")
    names, quantity = [str(name) for name in components], "demand of the row"
    lines = [[*names, quantity], *np.column_stack([rows, units]).tolist()]
    return read_sales(TableReader().from_rows(lines, "matrix"), SalesColumns(names, quantity))


def _flagged(table: Table, columns: Sequence[int]) -> list[Components]:
    meaning: dict[Cell, bool] = {}
    for row in table.rows:
        for k in columns:
            if row.cells[k] not in meaning:
                meaning[row.cells[k]] = table.flag(row, k)
    return [tuple(table.columns[k] for k in columns if meaning[row.cells[k]]) for row in table.rows]


def _listed(
    table: Table, column: int, lists: Iterable[tuple[Row, list[str]]], patterns: Sequence[str]
) -> list[Components]:
    spelling, sold = Spellings(), []
    for row, names in lists:
        counts = Counter(map(spelling, names))
        if len(counts) < len(names):
            twice = counts.most_common(1)[0][0]
            rule = "A product has each component once at most."
            raise table.error(f"lists {twice!r} twice. {rule}", row, column)
        sold.append(sorted(counts))
    spelling.report(table.note, table.source)
    known = {name for names in sold for name in names}
    warn_of_near_twins(table, column, sorted(known), "component")
    wanted = set() if patterns else known
    for pattern in patterns:
        fitting = {name for name in known if fnmatchcase(fold(name), fold(pattern).replace("[", "[[]"))}
        if not fitting:
            theirs = listed(sorted(known), 40)
            raise table.error(f"no list has {pattern!r}. They have {theirs}.", None, column)
        wanted |= fitting
    if wanted:
        table.tell(f"took {listed(sorted(wanted), 12)} as the components.")
    return [tuple(name for name in names if name in wanted) for names in sold]


def _check_size(table: Table, products: Sequence[Components]) -> None:
    if not products:
        raise table.error("no row has a component. Check the columns given to --components or --list.")
    if (count := len({name for product in products for name in product})) > MOST_COMPONENTS:
        mend = "Choose among them with --components."
        raise table.error(f"has {count:,} components, and the most is {MOST_COMPONENTS}. {mend}")
    if len(products) > MOST_PRODUCTS:
        mend = "Choose fewer components with --components, or take a shorter period."
        raise table.error(
            f"has {len(products):,} different products, and the most is {MOST_PRODUCTS:,}. {mend}"
        )
