"""Demand from a table: a row for each model or order, or a column for each model."""

from collections.abc import Collection
from typing import Any

from shopbound.core.errors import located
from shopbound.core.wording import listed
from shopbound.data.mixed_model.demand_table import PLAN_COLUMNS, DemandRow, DemandTable
from shopbound.tables import Row, Spellings, Table, TableReader
from shopbound.tables.mixed_model.demand_columns import (
    DEMAND_COLUMNS,
    MODEL_COLUMNS,
    guessed_column,
    is_sideways,
    named_column,
    with_header_as_data,
)
from shopbound.tables.totals import is_total_label, mentions_total


def demand_from(rows: object, model: str | None, quantity: str | None) -> dict[str, int]:
    """For `MixedModel.from_rows`."""
    return read_demand(_table_of(rows, model, quantity), model, quantity).demand


def _table_of(values: Any, model: str | None, quantity: str | None) -> Table:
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
    if tuple(table.columns[: len(PLAN_COLUMNS)]) == PLAN_COLUMNS and not count_rows:
        raise table.error("is a plan, with a row for each unit. To level it again, give --count-rows.")
    models = named_column(table, model, MODEL_COLUMNS)
    amounts = None if count_rows else named_column(table, quantity, DEMAND_COLUMNS)
    if models is None and amounts is None:
        if is_sideways(table) and not count_rows:
            return _read_sideways(table)
        table = with_header_as_data(table, count_rows)
    if models is None:
        models = guessed_column(table, amounts, figures=False)
    if amounts is None and not count_rows:
        amounts = guessed_column(table, models, figures=True)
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
        rows = _without_totals(table, rows)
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


def _without_totals(table: Table, rows: list[DemandRow]) -> list[DemandRow]:
    """A model may be called Total, so a total must also be the sum of what stands before it."""
    kept, sums, overall, since_last = [], [], 0, 0
    for row in rows:
        if is_total_label(row.model) and row.units in (overall, since_last):
            sums.append(row.model)
            since_last = 0
        else:
            kept.append(row)
            overall, since_last = overall + row.units, since_last + row.units
    if sums:
        table.note(f"{table.source}: skipped {listed(sums)}, for adding up the demand before it.")
    if doubtful := list(dict.fromkeys(row.model for row in kept if mentions_total(row.model))):
        table.note(f"{table.source}: read {listed(doubtful)} as a model. If it is a total, remove it.")
    return kept


def _read_sideways(table: Table) -> DemandTable:
    table.note(f"{table.source}: read the header as the models, and the row below it as their demand.")
    spell = Spellings()
    names = [spell(table.label(table.header, k)) for k in range(table.width)]
    rows = [DemandRow(name, _units(table, table.rows[0], k, name)) for k, name in enumerate(names)]
    rows = _without_totals(table, rows)
    _note_repeats(table, rows)
    return DemandTable(rows)
