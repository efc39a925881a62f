"""Demand from a table: a row for each model or order, or a column for each model."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

from shopbound.data.files import located
from shopbound.data.presentation import Cell, listed
from shopbound.data.tables import Row, Spellings, Table, TableReader, fold

MODEL_COLUMNS = ("model", "product", "variant", "item", "sku", "article", "part", "name")
DEMAND_COLUMNS = ("demand", "quantity", "qty", "units", "count", "volume")
_ID = re.compile(r"\b(id|no|nr|number|order|position|row|serial|vin)\b|#")


@dataclass(frozen=True)
class DemandRow:
    model: str
    units: int
    cells: tuple[Cell, ...] = ()


@dataclass(frozen=True)
class DemandTable:
    """The demand, with the user's own columns and cells for the files that are written."""

    rows: list[DemandRow]
    columns: tuple[str, ...] = ()

    @property
    def demand(self) -> dict[str, int]:
        totals: dict[str, int] = {}
        for row in self.rows:
            totals[row.model] = totals.get(row.model, 0) + row.units
        return totals


def table_of(values: Any, model: str | None, quantity: str | None) -> Table:
    """Python's values as a table. Pairs, and a mapping from models to demand, need no header."""
    if hasattr(values, "items") and not any(isinstance(value, Collection) for _, value in values.items()):
        values = list(values.items())
    reader = TableReader()
    grid = reader.grid_from(values)
    first = grid.rows[0] if grid.width == 2 else None
    if first is None or first.number == 0 or not grid.is_number(first, 1):
        return reader.table_in(grid, [model or MODEL_COLUMNS, quantity or DEMAND_COLUMNS])
    return reader.from_rows([("model", "demand"), *(row.cells for row in grid.rows)])


def read_demand(
    table: Table, model: str | None = None, quantity: str | None = None, count_rows: bool = False
) -> DemandTable:
    """`model` and `quantity` name the columns. With `count_rows`, each row is one unit."""
    models = _column(table, model, MODEL_COLUMNS)
    amounts = None if count_rows else _column(table, quantity, DEMAND_COLUMNS)
    if models is None and amounts is None and not count_rows:
        if _is_sideways(table):
            return _read_sideways(table)
        table = _with_header_as_data(table)
    if models is None:
        models = _guess(table, amounts, figures=False)
    if amounts is None and not count_rows:
        amounts = _guess(table, models, figures=True)
    if models == amounts:
        raise table.error("cannot hold both the models and their demand. Name another.", column=models)
    return _read_rows(table, models, amounts)


def _read_rows(table: Table, models: int, amounts: int | None) -> DemandTable:
    spell, rows = Spellings(), []
    for row in table.rows:
        name = spell(table.label(row, models))
        units = 1 if amounts is None else _units(table, row, amounts, name)
        cells = tuple(units if k == amounts else cell for k, cell in enumerate(row.cells))
        rows.append(DemandRow(name, units, cells))
    spell.report(table.note, table.source)
    if amounts is not None:
        _note_repeats(table, rows)
    return DemandTable(rows, tuple(table.columns))


def _units(table: Table, row: Row, column: int, model: str) -> int:
    with located(f"Demand for {model!r}"):
        return int(table.number(row, column, least=0, whole=True))


def _note_repeats(table: Table, rows: list[DemandRow]) -> None:
    seen: dict[str, bool] = {}
    for row in rows:
        seen[row.model] = row.model in seen
    if repeated := [model for model, again in seen.items() if again]:
        table.note(f"{table.source}: added up the demand for {listed(repeated)}, listed more than once.")


def _column(table: Table, chosen: str | None, usual: tuple[str, ...]) -> int | None:
    if chosen is not None:
        return table.column(chosen)
    found = [column for name in usual if (column := table.find(name)) is not None]
    if len(found) > 1:
        others = listed([table.columns[column] for column in found[1:]])
        table.note(f"{table.source}: took {table.columns[found[0]]!r} as the {usual[0]}, and not {others}.")
    return found[0] if found else None


def _guess(table: Table, taken: int | None, *, figures: bool) -> int:
    """Only where a single column could be meant."""
    left = [k for k, name in enumerate(table.columns) if k != taken and (name or table.width <= 2)]
    fitting = [k for k in left if _holds_figures(table, k) == figures]
    if not fitting and not figures and len(left) == 1:
        fitting = left  # models may be numbers
    what = "demand" if figures else "model"
    if len(fitting) != 1 or (figures and (len(left) > 1 or _ID.search(fold(table.columns[fitting[0]])))):
        mend = "--quantity, or give --count-rows if each row is one unit" if figures else "--model"
        present = listed([name for name in table.columns if name], 40)
        raise table.error(f"has no column {what!r}. Its columns are {present}. Name one with {mend}.")
    table.note(f"{table.place(column=fitting[0])}: taken as the {what}.")
    return fitting[0]


def _holds_figures(table: Table, column: int) -> bool:
    return 2 * sum(table.is_number(row, column) for row in table.rows) > len(table.rows)


def _with_header_as_data(table: Table) -> Table:
    """A first row such as `A, 6` is no header."""
    if table.width != 2 or table.is_number(table.header, 0) or not table.is_number(table.header, 1):
        return table
    table.note(
        f"{table.source}: found no header, and read row {table.header.number} as a model and its demand."
    )
    return replace(table, rows=[table.header, *table.rows], columns=["", ""])


def _is_sideways(table: Table) -> bool:
    return len(table.rows) == 1 and all(
        name and table.is_number(table.rows[0], k) for k, name in enumerate(table.columns)
    )


def _read_sideways(table: Table) -> DemandTable:
    table.note(f"{table.source}: read the header as the models, and the row below it as their demand.")
    spell = Spellings()
    names = [spell(table.label(table.header, k)) for k in range(table.width)]
    rows = [DemandRow(name, _units(table, table.rows[0], k, name)) for k, name in enumerate(names)]
    _note_repeats(table, rows)
    return DemandTable(rows)
