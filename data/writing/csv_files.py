"""A sheet as CSV."""

import csv
import io
from pathlib import Path

from shopbound.data.files import write_text
from shopbound.data.presentation import Cell, Sheet
from shopbound.data.records import plain_number
from shopbound.data.tables.formulas import guarded


def write_csv(path: Path, sheet: Sheet) -> None:
    buffer = io.StringIO()
    csv.writer(buffer).writerows(map(_field, row) for row in [sheet.columns, *sheet.rows])
    text = buffer.getvalue()
    write_text(path, text if text.isascii() else f"\ufeff{text}")  # Excel needs the mark to see UTF-8


def _field(cell: Cell) -> Cell:
    if isinstance(cell, str):
        return guarded(cell)
    return plain_number(cell) if isinstance(cell, float) else cell
