"""From a planner's tables to the JSON form of an instance."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from shopbound.core.errors import InputError, located
from shopbound.core.wording import listed
from shopbound.data.flow_shop.instance import FlowShop
from shopbound.data.flow_shop.sizes import check_size
from shopbound.tables import Expected, Grid, Table, TableReader, fold
from shopbound.tables.flow_shop import figures
from shopbound.tables.flow_shop.demand import product_column, read_demand
from shopbound.tables.flow_shop.figures import PRODUCT_FIGURES, Figure
from shopbound.tables.flow_shop.machines import read_workshops
from shopbound.tables.flow_shop.names import MACHINE, PERIOD, PRODUCT, QUANTITY, WORKSHOP, Names, names_in

_EXPECTED: dict[str, Expected] = {
    "demand": [PRODUCT, PERIOD, QUANTITY],
    "products": [PRODUCT, *(figure.names for figure in PRODUCT_FIGURES.values())],
    "machines": [MACHINE, WORKSHOP, "capacity"],
    "operations": [PRODUCT, MACHINE, "time"],
    "settings": ["setting", "value"],
}
_NEEDED = ("demand", "machines", "operations")
_STORAGE = Figure(("storage",), absent=None, is_limit=True)


Shop = TypeVar("Shop", bound=FlowShop)


def read_plant(kind: type[Shop], path: Path, reader: TableReader | None = None) -> Shop:
    values = plant_in(tables_in(path, reader or TableReader()))
    with located(path):
        return kind.from_dict(values | {"name": path.resolve().stem})


def plant_from(**given: object) -> dict[str, Any]:
    return plant_in(
        {kind: TableReader().from_rows(rows, kind) for kind, rows in given.items() if rows is not None}
    )


def tables_in(path: Path, reader: TableReader) -> dict[str, Table]:
    """The sheets of a workbook, or the files of a folder, by what they hold."""
    grids = reader.grids(path)
    found = {kind: grid for kind in _EXPECTED if (grid := _grid_for(kind, grids, path))}
    if missing := [kind for kind in _NEEDED if kind not in found]:
        raise InputError(
            f"{path}: has no sheet or file called {listed(missing)}. "
            f"It has {listed([grid.name for grid in grids], 20) or 'no tables'}. "
            "`shopbound plan --template plant.xlsx` writes an example to follow."
        )
    if unused := [grid.name for grid in grids if grid.rows and grid not in found.values()]:
        reader.note(f"{path}: took no notice of {listed(unused)}.")
    return {
        kind: reader.table_in(grid, _EXPECTED[kind], may_be_empty=kind == "settings")
        for kind, grid in found.items()
        if grid.rows or kind in _NEEDED
    }


def _grid_for(kind: str, grids: list[Grid], path: Path) -> Grid | None:
    """Called "Machines" or "machine"; failing that, the likes of "3 machines (May)"."""
    stem = kind.removesuffix("s")
    for pattern in (f"{stem}s?", rf"(.*[^a-z])?{stem}s?([^a-z].*)?"):
        named = [grid for grid in grids if re.fullmatch(pattern, fold(grid.name))]
        if len(named) > 1:
            raise InputError(
                f"{path}: both {named[0].source} and {named[1].source} could be the {kind}. Keep one."
            )
        if named and not any(fold(named[0].name).startswith(other) for other in _EXPECTED.keys() - {kind}):
            return named[0]
    return None


def plant_in(tables: Mapping[str, Table]) -> dict[str, Any]:
    listing = tables.get("products", tables["demand"])
    products = names_in(listing, product_column(listing), "product")
    periods, demand = read_demand(tables["demand"], products)
    with located(tables["operations"].source):
        check_size(len(products.names) + _distinct_operations(tables["operations"]), len(periods.names))
    facts = _product_figures(tables, products, periods)
    is_counted = periods.names == [str(t + 1) for t in range(len(periods.names))]
    return {
        "periods": len(periods.names),
        "period_names": None if is_counted else periods.names,
        "products": [{"name": name, "demand": demand[name], **facts[name]} for name in products.names],
        "workshops": read_workshops(tables["machines"], tables["operations"], products, periods),
        **(_settings(tables["settings"], periods) if "settings" in tables else {}),
    }


def _distinct_operations(table: Table) -> int:
    machine, product = table.column(*MACHINE), table.column(*PRODUCT)
    return len({(row.cells[machine], row.cells[product]) for row in table.rows})


def _product_figures(
    tables: Mapping[str, Table], products: Names, periods: Names
) -> dict[str, dict[str, Any]]:
    """They may stand beside the demand, too."""
    facts: dict[str, dict[str, Any]] = {name: {} for name in products.names}
    beside = {
        key: k for key, it in PRODUCT_FIGURES.items() if (k := tables["demand"].find(*it.names)) is not None
    }
    if beside:
        _add_figures(facts, tables["demand"], beside, products, periods)
    if table := tables.get("products"):
        columns = figures.columns_of(table, PRODUCT_FIGURES, [product_column(table)])
        for key in columns.keys() & beside.keys():
            raise table.error("is given beside the demand too. Keep one.", table.header, columns[key])
        _add_figures(facts, table, columns, products, periods)
    return facts


def _add_figures(
    facts: dict[str, dict[str, Any]], table: Table, columns: dict[str, int], products: Names, periods: Names
) -> None:
    named = product_column(table)
    for name, rows in figures.rows_by_key(
        table, lambda row: products.read(table, row, named), periods
    ).items():
        for key, column in columns.items():
            facts[name][key] = figures.value_of(table, rows, column, PRODUCT_FIGURES[key], periods)
        if isinstance(stock := facts[name].get("initial_stock"), list):
            if any(stock[1:]):
                mend = "Give it once, in the row without a period or in the first period's."
                raise table.error(
                    f"changes by period. {mend}", [*rows.values()][-1], columns["initial_stock"]
                )
            facts[name]["initial_stock"] = stock[0]


def _settings(table: Table, periods: Names) -> dict[str, Any]:
    named, column = table.column("setting", "name"), table.column("value")
    known = Names("setting", ["storage", "whole units", "whole_units"])
    groups = figures.rows_by_key(table, lambda row: known.read(table, row, named).replace(" ", "_"), periods)
    settings: dict[str, Any] = {}
    if "storage" in groups:
        settings["storage"] = figures.value_of(table, groups["storage"], column, _STORAGE, periods)
    for period, row in groups.get("whole_units", {}).items():
        if period is not None or row.cells[column] is None:
            raise table.error("should be yes or no, for all periods at once.", row, column)
        settings["whole_units"] = table.flag(row, column)
    return settings
