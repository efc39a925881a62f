"""Python's values as cells: rows, NumPy arrays and data frames."""

import datetime
import math
import reprlib
from collections.abc import Iterable, Mapping
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from shopbound.core.errors import InputError
from shopbound.core.wording import Cell
from shopbound.data.cells import DateText


def as_cell(value: object) -> Cell:
    """Dates and times become text, so that none is taken for a number."""
    if isinstance(value, str):
        return str(value).strip() or None
    if isinstance(value, float):
        return None if math.isnan(value) else float(value)
    if value is None or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant"):
        return None
    if type(value).__name__ in ("bool", "bool_"):
        return "TRUE" if value else "FALSE"
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real | Decimal):
        return as_cell(float(value))
    if isinstance(value, datetime.date):
        return DateText(str(value).removesuffix(" 00:00:00"))
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds()), 3), 60)
        sign = "-" * (value < datetime.timedelta())
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    if isinstance(value, list | tuple | set | frozenset):
        parts = sorted(value, key=str) if isinstance(value, set | frozenset) else value
        return ", ".join(map(str, parts)) or None
    return str(value)


def is_frame(values: object) -> bool:
    return hasattr(values, "columns") and hasattr(values, "itertuples")


def lines_of(values: Any, source: str) -> tuple[list[Cell] | None, list[list[Cell]]]:
    """The column names, where the values carry their own, and the rows."""
    if is_frame(values):
        # An index of row numbers, such as a filter leaves, is not data.
        is_data = any(values.index.names) or values.index.dtype.kind not in "iu"
        frame = values.reset_index(allow_duplicates=True) if is_data else values
        return _cells(frame.columns), [_cells(row) for row in frame.itertuples(index=False, name=None)]
    if hasattr(values, "to_dicts"):
        values = values.to_dicts()
    if hasattr(values, "tolist"):
        names = getattr(getattr(values, "dtype", None), "names", None)
        values = [dict(zip(names, row, strict=True)) for row in values.tolist()] if names else values.tolist()
    if isinstance(values, Mapping) and all(map(_is_row, values.values())):
        columns = [_cells(column) for column in values.values()]
        if len(set(map(len, columns))) > 1:
            raise InputError(f"{source}: the columns differ in length. Give each a value for every row.")
        return _cells(values), [list(row) for row in zip(*columns, strict=True)]
    rows: list[Any] = list(values) if _is_row(values) else [None]
    rows = [row._asdict() if hasattr(row, "_asdict") else row for row in rows]
    if rows and all(isinstance(row, Mapping) for row in rows):
        keys = list(dict.fromkeys(key for row in rows for key in row))
        return _cells(keys), [_cells(map(row.get, keys)) for row in rows]
    if not all(map(_is_row, rows)):
        raise InputError(
            f"{source}: should be rows (dicts or lists), an array or a DataFrame, not {reprlib.repr(values)}."
        )
    return None, [_cells(row) for row in rows]


def _is_row(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def _cells(values: Any) -> list[Cell]:
    return [as_cell(value) for value in values]
