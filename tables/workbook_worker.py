"""Opens a workbook, as a process of its own. It imports nothing of the package, so it starts at once.

Calamine makes room for the whole rectangle that a sheet claims, and aborts its process where that
fails. Here that costs only this process, whose memory is capped where the system allows.
"""

import contextlib
import io
import pickle
import sys
from itertools import islice, product
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_MOST_MEMORY = 1_500_000_000


def _read(content: bytes, wanted: list[str] | None, most_cells: int) -> tuple[list[str], dict[str, Any]]:
    """Every sheet's name; and the numbered rows and merged cells of those wanted, or of those visible."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    found = {}
    for name in visible if wanted is None else wanted:
        sheet = book.get_sheet_by_name(name)
        top, left = sheet.start or (0, 0)
        most_cells -= sheet.height * (left + sheet.width)
        if most_cells < 0:
            raise MemoryError
        rows = enumerate(sheet.to_python() if sheet.start else [], top + 1)
        lines = {number: [""] * left + row for number, row in rows if row.count("") < len(row)}
        found[name] = list(lines.items()), _hidden(sheet.merged_cell_ranges or [], lines, top + sheet.height)
    return [sheet.name for sheet in sheets], found


def _hidden(ranges: list[Any], lines: dict[int, list[Any]], last_row: int) -> dict[tuple[int, int], Any]:
    """Each cell that a filled, merged range hides, with the range's first row, column and value."""
    hidden: dict[tuple[int, int], Any] = {}
    for (top, left), (bottom, right) in ranges:
        line = lines.get(top + 1, [])
        if left < len(line) and line[left] != "" and (top + 1, left + 1) not in hidden:
            cells = product(
                range(top + 1, min(bottom + 1, last_row) + 1), range(left + 1, min(right + 1, len(line)) + 1)
            )
            hidden |= dict.fromkeys(islice(cells, 1, None), (top + 1, left + 1, line[left]))
    return hidden


if __name__ == "__main__":
    with contextlib.suppress(ImportError, OSError, ValueError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    pickle.dump(_read(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
