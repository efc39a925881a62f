"""A sheet as CSV."""

import csv
import io
from pathlib import Path

from shopbound.core.files import write_text
from shopbound.core.records import plain_number
from shopbound.core.wording import Cell
from shopbound.data.spreadsheets import guarded
from shopbound.views.presentation import Sheet


def write_csv(path: Path, sheet: Sheet) -> None:
    buffer = io.StringIO()
    csv.writer(buffer).writerows(map(_field, row) for row in [sheet.columns, *sheet.rows])
    text = buffer.getvalue()
    write_text(path, text if text.isascii() else f"\ufeff{text}")  # Excel needs the mark to see UTF-8


def _field(cell: Cell) -> Cell:
    if isinstance(cell, str):
        return guarded(cell)
    return plain_number(cell) if isinstance(cell, float) else cell
