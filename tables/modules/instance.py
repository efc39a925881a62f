"""A sales history: a row an order, or a row a product with its quantity."""

import math
from collections import Counter
from collections.abc import Sequence
from fnmatch import fnmatchcase

import numpy as np
from numpy.typing import ArrayLike

from shopbound.core.errors import InputError, located
from shopbound.core.wording import Cell, counted, listed
from shopbound.data.modules.instance import MOST_COMPONENTS, MOST_PRODUCTS, Product
from shopbound.data.modules.sales import Sales
from shopbound.tables import Spellings, Table, TableReader, fold
from shopbound.tables.blocks import rows_named
from shopbound.tables.modules.columns import SalesColumns, flag_columns, list_column, quantity_column
from shopbound.tables.modules.lists import read_lists

Components = tuple[str, ...]


def read_sales(table: Table, named: SalesColumns) -> Sales:
    quantity, lists = quantity_column(table, named), list_column(table, named)
    if lists is None:
        sold = _flagged(table, flag_columns(table, named, quantity))
    else:
        sold = _listed(table, lists, named.components)
    quantities = [1.0 if quantity is None else table.number(row, quantity, least=0) for row in table.rows]
    demand: dict[Components, list[float]] = {}
    for components, units in zip(sold, quantities, strict=True):
        demand.setdefault(components, []).append(units)
    demand.pop((), None)
    _check_size(table, list(demand))
    if bare := [row for row, components in zip(table.rows, sold, strict=True) if not components]:
        table.note(
            f"{table.source}: left out {counted(len(bare), 'row')} with no component ({rows_named(bare)})."
        )
    if len(demand) > 1 and all(len(components) == 1 for components in demand):
        table.note(f"{table.source}: no row has two components. If an order takes several rows, join them.")
    if unsold := sum(not any(units) for units in demand.values()):
        table.note(
            f"{table.source}: {counted(unsold, 'product')} sold nothing, yet must be possible to make."
        )
    with located(table.source):
        products = tuple(Product(components=own, demand=math.fsum(units)) for own, units in demand.items())
    return Sales(table.columns, [row.cells for row in table.rows], sold, quantities, quantity, products)


def rows_sales(
    rows: object, components: str | Sequence[str], quantity: str | None, lists: str | None
) -> Sales:
    named = SalesColumns([components] if isinstance(components, str) else components, quantity, lists)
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


def _listed(table: Table, column: int, patterns: Sequence[str]) -> list[Components]:
    spelling, sold = Spellings(), []
    for row, names in zip(table.rows, read_lists(table, column), strict=True):
        counts = Counter(map(spelling, names))
        if len(counts) < len(names):
            twice = counts.most_common(1)[0][0]
            raise table.error(
                f"lists {twice!r} twice. A product has each component once at most.", row, column
            )
        sold.append(sorted(counts))
    spelling.report(table.note, table.source)
    known = {name for names in sold for name in names}
    wanted = set() if patterns else known
    for pattern in patterns:
        fitting = {name for name in known if fnmatchcase(fold(name), fold(pattern).replace("[", "[[]"))}
        if not fitting:
            raise table.error(
                f"no list has {pattern!r}. They have {listed(sorted(known), 40)}.", None, column
            )
        wanted |= fitting
    if wanted:
        table.note(f"{table.source}: took {listed(sorted(wanted), 12)} as the components.")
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
