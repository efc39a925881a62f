"""Python's ways to hold changeovers, as rows that leave nothing to guess."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from shopbound.core.errors import InputError
from shopbound.data.changeover.stage import MOST_MATRIX_LEVELS, Stage
from shopbound.tables import fold
from shopbound.tables.values import as_cell, is_frame


def setup_rows(value: Any, labels: Sequence[object] | None) -> tuple[object, bool]:
    """The rows, and whether they are a plain square of costs."""
    if isinstance(value, Stage):
        value, labels = value.setup, value.levels
    shape = getattr(value, "shape", ())
    if len(shape) == 2 and min(shape) > MOST_MATRIX_LEVELS:
        raise InputError(f"the matrix has {min(shape):,} levels, and the limit is {MOST_MATRIX_LEVELS:,}.")
    if labels is None and is_frame(value):
        return _from_frame(value), False
    if labels is None and hasattr(value, "items"):  # a dict, or a Series with (from, to) as its index
        return _from_mapping(dict(value.items())), False
    rows = value.to_numpy() if is_frame(value) else value
    rows = rows.tolist() if hasattr(rows, "tolist") else rows
    is_lines = isinstance(rows, list | tuple) and all(map(_is_line, rows))
    is_square = is_lines and all(len(row) == len(rows) for row in rows)
    if labels is not None:
        if not (is_square and len(labels) == len(rows)):
            raise InputError(
                f"levels: {len(labels)} are named, so the matrix needs that many rows and columns."
            )
        if None in map(as_cell, labels):
            raise InputError("levels: one is blank. Name each.")
        return _labelled(labels, labels, rows), False
    if not (is_lines and rows) or any(isinstance(cost, str) for row in rows for cost in row):
        return value, False
    if not is_square:
        raise InputError("the matrix is not square. Give it a row and a column for each level.")
    return [[_cell(cost) if i != j else 0 for j, cost in enumerate(row)] for i, row in enumerate(rows)], True


def _is_line(row: Any) -> bool:
    return hasattr(row, "__len__") and not isinstance(row, str | Mapping)


def _from_frame(frame: Any) -> object:
    """A matrix if its index and columns share labels; else a table as a file would hold it."""
    down, across = ({fold(as_cell(label)) for label in side} for side in (frame.index, frame.columns))
    is_default = list(frame.index) == list(range(len(frame)))
    if down.isdisjoint(across) or (is_default and down != across):
        return frame
    return _labelled(frame.index, frame.columns, frame.to_numpy(dtype=object).tolist())


def _from_mapping(costs: Mapping[Any, Any]) -> object:
    if all(isinstance(row, Mapping) for row in costs.values()):
        costs = {(source, target): cost for source, row in costs.items() for target, cost in row.items()}
    if all(isinstance(key, tuple) and len(key) == 2 for key in costs):
        return [["from", "to", "cost"], *([*pair, _cell(cost)] for pair, cost in costs.items())]
    return costs


def _labelled(sources: Any, targets: Any, rows: Any) -> list[list[object]]:
    body = ([label, *map(_cell, row)] for label, row in zip(sources, rows, strict=True))
    return [["from/to", *targets], *body]


def _cell(cost: object) -> object:
    """None forbids a change, as null does in JSON, and so does infinity. NaN is a blank."""
    return "x" if cost is None or (isinstance(cost, float) and cost == math.inf) else cost
