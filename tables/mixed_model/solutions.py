"""Sequences made elsewhere: a table with a row for each unit or run, or just the models' names."""

import re
from pathlib import Path

from shopbound.data.mixed_model.instance import MOST_UNITS, MixedModel, ModelSequence
from shopbound.tables import Grid, Names, Row, Table, TableReader, fold
from shopbound.tables.headers import best_fit
from shopbound.tables.mixed_model.instance import DEMAND_COLUMNS, MODEL_COLUMNS

_EXPECTED = ("position", MODEL_COLUMNS)
_RUN = re.compile(r"(.+?) ?[×*] ?([0-9]{1,9})")


def read_solution(instance: MixedModel, path: Path, reader: TableReader) -> ModelSequence:
    names = Names("model", instance.demand)
    grid = reader.grid(path, _EXPECTED, "the sequence")
    listed_runs = [] if best_fit(grid, _EXPECTED) > 1 else _runs_in_cells(grid, names)
    runs = listed_runs or _runs_in_table(reader.table_in(grid, _EXPECTED), names, instance)
    if sum(length for _, length in runs) > 2 * MOST_UNITS:
        raise grid.error(f"holds far more than the {MOST_UNITS:,} units of any instance. Check the counts.")
    return ModelSequence(sequence=tuple(model for model, length in runs for _ in range(length)))


def _runs_in_cells(grid: Grid, names: Names) -> list[tuple[str, int]]:
    """A row or a column of names such as `A` or `A×3`, with no header; otherwise nothing."""
    if grid.width > 1 and len(grid.rows) > 1:
        return []
    texts = [text for row in grid.rows for k in range(grid.width) if (text := grid.text(row, k))]
    if len(texts) == 1 and not names.find(texts[0]):
        texts = texts[0].split()
    runs = [
        (names.spelt(run[1]), int(run[2]))
        if not names.find(text) and (run := _RUN.fullmatch(text))
        else (names.spelt(text), 1)
        for text in texts
    ]
    return runs if runs and names.find(runs[0][0]) else []


def _runs_in_table(table: Table, names: Names, instance: MixedModel) -> list[tuple[str, int]]:
    models = table.claim(_model_column(table, instance), "the model")
    positions = table.claim(table.find("position"), "the position")
    # Beside positions, a quantity is the user's own column, as -o wrote it.
    lengths = table.claim(table.find(*DEMAND_COLUMNS), "the length of the run") if positions is None else None
    runs = []
    for row in table.rows if positions is None else _by_position(table, positions):
        name = names.spelt(table.text(row, models) or table.label(row, models))
        runs.append((name, 1 if lengths is None else int(table.number(row, lengths, least=0, whole=True))))
    table.account("the sequence", rest="the instance says all else")
    return runs


def _model_column(table: Table, instance: MixedModel) -> int:
    """By its name; or else, as in the list that the demand came from, by the models that it holds."""
    if table.width == 1:
        return 0
    if table.find(*MODEL_COLUMNS) is None:
        wanted = {fold(name) for name, units in instance.demand.items() if units}
        fitting = [k for k in range(table.width) if table.distinct(k) == wanted]
        if len(fitting) == 1:
            return fitting[0]
    return table.column(*MODEL_COLUMNS)


def _by_position(table: Table, column: int) -> list[Row]:
    rows: dict[float, Row] = {}
    for row in table.rows:
        if (earlier := rows.setdefault(table.number(row, column), row)) is not row:
            fault = f"repeats the position of row {earlier.number}."
            raise table.error(f"{fault} Give each its own.", row, column)
    if list(rows) != sorted(rows):
        table.tell("followed the position column, and not the order of the rows.")
    return [rows[position] for position in sorted(rows)]
