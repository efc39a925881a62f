"""Sequences made elsewhere: a table with a row for each unit or run, or just the models' names."""

import re
from pathlib import Path

from shopbound.core.wording import Cell
from shopbound.data.mixed_model.instance import MOST_UNITS, MixedModel, ModelSequence
from shopbound.tables import Grid, Row, Table, TableReader, fold
from shopbound.tables.blocks import best_fit
from shopbound.tables.mixed_model.demand_columns import DEMAND_COLUMNS, MODEL_COLUMNS

_EXPECTED = ("position", MODEL_COLUMNS)
_RUN = re.compile(r"(.+?) ?[×*] ?([0-9]{1,9})")


class _Names:
    """Finds the instance's spelling of a name. One that it lacks is left for the scorer to report."""

    def __init__(self, instance: MixedModel) -> None:
        self._exact = instance.demand
        self._folded = {fold(name): name for name in reversed(instance.demand)}

    def __contains__(self, text: str) -> bool:
        return fold(text) in self._folded

    def are_all(self, cells: set[Cell]) -> bool:
        """Whether these are the models in demand, and no others."""
        return set(map(fold, cells)) == {fold(name) for name, units in self._exact.items() if units}

    def __call__(self, text: str) -> str:
        return text if text in self._exact else self._folded.get(fold(text), text)


def read_solution(instance: MixedModel, path: Path, reader: TableReader) -> ModelSequence:
    names = _Names(instance)
    grid = reader.grid(path, lambda grid: best_fit(grid, _EXPECTED))
    listed_runs = [] if best_fit(grid, _EXPECTED) > 1 else _runs_in_cells(grid, names)
    runs = listed_runs or _runs_in_table(reader.table_in(grid, _EXPECTED), names)
    if sum(length for _, length in runs) > 2 * MOST_UNITS:
        raise grid.error(f"holds far more than the {MOST_UNITS:,} units of any instance. Check the counts.")
    return ModelSequence(sequence=tuple(model for model, length in runs for _ in range(length)))


def _runs_in_cells(grid: Grid, names: _Names) -> list[tuple[str, int]]:
    """A row or a column of names such as `A` or `A×3`, with no header; otherwise nothing."""
    if grid.width > 1 and len(grid.rows) > 1:
        return []
    texts = [text for row in grid.rows for k in range(grid.width) if (text := grid.text(row, k))]
    if len(texts) == 1 and texts[0] not in names:
        texts = texts[0].split()
    runs = [
        (names(run[1]), int(run[2]))
        if text not in names and (run := _RUN.fullmatch(text))
        else (names(text), 1)
        for text in texts
    ]
    return runs if runs and runs[0][0] in names else []


def _runs_in_table(table: Table, names: _Names) -> list[tuple[str, int]]:
    models = _model_column(table, names)
    positions = table.find("position")
    # Beside positions, a quantity is the user's own column, as -o wrote it.
    lengths = table.find(*DEMAND_COLUMNS) if positions is None else None
    runs = []
    for row in table.rows if positions is None else _by_position(table, positions):
        name = names(table.text(row, models) or table.label(row, models))
        runs.append((name, 1 if lengths is None else int(table.number(row, lengths, least=0, whole=True))))
    return runs


def _model_column(table: Table, names: _Names) -> int:
    """By its name; or else, as in the list that the demand came from, by the models that it holds."""
    if table.width == 1:
        return 0
    if table.find(*MODEL_COLUMNS) is None:
        fitting = [k for k in range(table.width) if names.are_all({row.cells[k] for row in table.rows})]
        if len(fitting) == 1:
            table.note(f"{table.place(column=fitting[0])}: taken as the model.")
            return fitting[0]
    return table.column(*MODEL_COLUMNS)


def _by_position(table: Table, column: int) -> list[Row]:
    rows: dict[float, Row] = {}
    for row in table.rows:
        if (earlier := rows.setdefault(table.number(row, column), row)) is not row:
            raise table.error(
                f"repeats the position of row {earlier.number}. Give each its own.", row, column
            )
    if list(rows) != sorted(rows):
        table.note(f"{table.source}: followed the position column, and not the order of the rows.")
    return [rows[position] for position in sorted(rows)]
