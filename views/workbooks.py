"""Sheets as an xlsx workbook, in which text is never a formula, a link or a number."""

import datetime
import io
import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from shopbound.core.errors import InputError
from shopbound.core.files import writing
from shopbound.core.wording import Cell, show_cell
from shopbound.data.cells import DateText
from shopbound.data.spreadsheets import MOST_COLUMNS, MOST_ROWS
from shopbound.views.presentation import Sheet

_LONGEST_TEXT, _LONGEST_NAME = 32_767, 31  # Excel's limits
_WIDEST_COLUMN = 70  # letters; a wider one pushes the others off the screen
_PLAIN_DATE = re.compile(r"(19[1-9]|[2-9]\d\d)\d-[\d :.-]+")  # Excel has no time zones, nor early years
_STYLES = {
    "heading": {"bold": True, "bottom": 1, "bg_color": "#E8ECF1"},
    "day": {"num_format": "yyyy-mm-dd"},
    "moment": {"num_format": "yyyy-mm-dd hh:mm"},
}


def write_workbook(path: Path, sheets: Sequence[Sheet]) -> None:
    """A worksheet for each sheet, named by its title, with the columns' names in row 1."""
    import xlsxwriter

    content = io.BytesIO()
    book = xlsxwriter.Workbook(content, {"in_memory": True})
    styles = {name: book.add_format(style) for name, style in _STYLES.items()}
    for name, sheet in zip(_names(sheets), sheets, strict=True):
        _check_fits(path, sheet)
        _fill(book.add_worksheet(name), sheet, styles)
    book.close()
    with writing(path) as scratch:
        scratch.write_bytes(content.getvalue())


def _names(sheets: Sequence[Sheet]) -> list[str]:
    """Titles as Excel allows them: short, distinct, and without some signs."""
    names: list[str] = []
    for sheet in sheets:
        base = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", sheet.title)[:_LONGEST_NAME].strip("' ") or "Sheet"
        name, copies = base, 1
        while name.lower() in map(str.lower, names):
            copies += 1
            name = f"{base[: _LONGEST_NAME - 4]} {copies}"
        names.append(name)
    return names


def _check_fits(path: Path, sheet: Sheet) -> None:
    texts = (cell for row in [sheet.columns, *sheet.rows] for cell in row if isinstance(cell, str))
    longest = max(map(len, texts), default=0)
    if len(sheet.rows) >= MOST_ROWS or len(sheet.columns) > MOST_COLUMNS or longest > _LONGEST_TEXT:
        raise InputError(f"{path}: {sheet.title!r}, or a cell of it, is too large for Excel. Write a .csv.")


def _fill(worksheet: Any, sheet: Sheet, styles: dict[str, Any]) -> None:
    widths: dict[int, int] = {}
    for i, row in enumerate([sheet.columns, *sheet.rows]):
        for j, cell in enumerate(row):
            if i and isinstance(cell, DateText) and _PLAIN_DATE.fullmatch(cell):
                moment = datetime.datetime.fromisoformat(cell)
                worksheet.write_datetime(i, j, moment, styles["moment" if " " in cell else "day"])
            else:
                _write(worksheet, i, j, cell, None if i else styles["heading"])
            if i < 500:  # enough rows to choose a width
                widths[j] = max(widths.get(j, 6), len(show_cell(cell)))
    for j, width in widths.items():
        worksheet.set_column(j, j, min(width + 2, _WIDEST_COLUMN))
    worksheet.freeze_panes(1, 0)
    worksheet.repeat_rows(0)
    worksheet.fit_to_pages(1, 0)
    if sum(widths.values()) > 90:  # about the letters across an upright page
        worksheet.set_landscape()


def _write(worksheet: Any, i: int, j: int, cell: Cell, style: Any) -> None:
    if cell is None or cell == "":
        return
    if not isinstance(cell, str) and math.isfinite(cell):
        worksheet.write_number(i, j, cell, style)
    elif (text := str(cell)).startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy this into the file as markup. In pieces, it is escaped.
        worksheet.write_rich_string(i, j, text[0], text[1], text[2:])
    else:
        worksheet.write_string(i, j, text, style)
