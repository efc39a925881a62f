"""Finds a stage's changeover table, in a file or a Python value, whatever its layout."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from shopbound.data.changeover.stage import Stage
from shopbound.data.changeover.tables.bare_matrices import bare_matrix
from shopbound.data.changeover.tables.matrices import labelled_matrix
from shopbound.data.changeover.tables.pair_lists import named_pair_list, unnamed_pair_list
from shopbound.data.changeover.tables.setup_table import SetupTable
from shopbound.data.changeover.tables.sources import Source, choose_sheet
from shopbound.data.errors import InputError
from shopbound.data.presentation import counted
from shopbound.data.tables import Grid, TableReader, fold, fold_name
from shopbound.data.tables.values import is_frame


def setup_table(
    value: object,
    stage: str,
    levels: Collection[str],
    reader: TableReader,
    labels: Sequence[object] | None = None,
) -> SetupTable:
    """`levels` are those that the orders use; `labels` name the rows of a plain square of costs."""
    wanted = frozenset(map(fold, levels))
    if isinstance(value, str | PathLike):
        value = Source.parse(Path(value))
    if not isinstance(value, Source):
        return parse_setups(
            reader.grid_from(_as_rows(value, labels), f"the changeovers of {stage!r}"), wanted
        )
    if labels is not None:
        raise InputError("levels: a file has its own labels. Leave levels out.")

    def merit(grid: Grid) -> tuple[int, ...]:
        table = try_setups(grid, wanted)
        if table is None:
            return (0,)
        return 1, len(wanted.intersection(map(fold, table.levels))), fold_name(stage) in fold_name(grid.name)

    return parse_setups(choose_sheet(value, reader, merit, f"the changeovers of {stage!r}"), wanted)


def parse_setups(grid: Grid, wanted: Collection[str]) -> SetupTable:
    if not grid.rows:
        raise grid.error("is empty. It needs a matrix, or a list of from, to and cost.")
    table = (
        named_pair_list(grid, wanted)
        or labelled_matrix(grid, wanted)
        or bare_matrix(grid, wanted)
        or unnamed_pair_list(grid)
    )
    if table is None:
        raise grid.error(
            f"with {counted(len(grid.rows), 'row')} and {counted(grid.width, 'column')}, it is neither "
            "a matrix nor a list of pairs. Give a matrix the same labels along its top and its side, or "
            "head a list from, to, cost. If the file is cut short, save it again."
        )
    return table


def try_setups(grid: Grid, wanted: Collection[str] = ()) -> SetupTable | None:
    """Without notes or errors, to tell the sheets of a workbook apart."""
    try:
        return parse_setups(replace(grid, note=lambda message: None), wanted)
    except InputError:
        return None


def _as_rows(value: Any, labels: Sequence[object] | None) -> object:
    """Python's ways to hold a matrix, as labelled rows, so that nothing is left to guess."""
    if isinstance(value, Stage):
        value, labels = value.setup, value.levels
    if is_frame(value) and labels is None:
        is_default = list(value.index) == list(range(len(value)))
        if set(value.index).isdisjoint(value.columns) or (is_default and value.shape[0] != value.shape[1]):
            return value
        return _labelled(value.index, value.columns, value.to_numpy(dtype=object).tolist())
    if isinstance(value, Mapping) and all(isinstance(key, tuple) and len(key) == 2 for key in value):
        return [["from", "to", "cost"], *([*pair, _cell(cost)] for pair, cost in value.items())]
    if isinstance(value, Mapping) and all(isinstance(row, Mapping) for row in value.values()):
        return _as_rows({(a, b): cost for a, row in value.items() for b, cost in row.items()}, None)
    rows = value.to_numpy() if is_frame(value) else value
    rows = rows.tolist() if hasattr(rows, "tolist") else rows
    is_square = isinstance(rows, list | tuple) and all(
        hasattr(row, "__len__") and not isinstance(row, str | Mapping) and len(row) == len(rows)
        for row in rows
    )
    if labels is not None and not (is_square and len(labels) == len(rows)):
        raise InputError(f"levels: {len(labels)} are named, so the matrix needs that many rows and columns.")
    if labels is None and is_square and not any(isinstance(cost, str) for row in rows for cost in row):
        return [[_cell(cost) if i != j else 0 for j, cost in enumerate(row)] for i, row in enumerate(rows)]
    return value if labels is None else _labelled(labels, labels, rows)


def _labelled(sources: Any, targets: Any, rows: Any) -> list[list[object]]:
    return [
        ["from/to", *targets],
        *([label, *map(_cell, row)] for label, row in zip(sources, rows, strict=True)),
    ]


def _cell(cost: object) -> object:
    """None forbids a change, as null does in JSON, and so does infinity. NaN is a blank."""
    return "x" if cost is None or (isinstance(cost, float) and cost == math.inf) else cost
