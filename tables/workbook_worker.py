"""Opens a workbook, as a process of its own. It imports nothing of the package, so it starts at once.

Calamine makes room for the whole rectangle that a sheet claims, and aborts its process where that
fails. Here that costs only this process, whose memory is capped where the system allows.
"""

import contextlib
import gc
import io
import pickle
import sys
from collections.abc import Iterator
from itertools import islice

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_MOST_MEMORY = 1_500_000_000  # the largest table that is allowed needs about half
_ROWS_AT_ONCE = 5_000  # so that neither process holds a second copy of the sheet


def _read(content: bytes, wanted: list[str] | None, most_cells: int) -> Iterator[object]:
    """Whether each sheet is visible. Then, for those wanted or visible: name, merged ranges and some rows."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    is_visible = {sheet.name: sheet.visible == SheetVisibleEnum.Visible for sheet in sheets}
    yield is_visible
    for name in filter(is_visible.get, is_visible) if wanted is None else wanted:
        sheet = book.get_sheet_by_name(name)
        _, left = sheet.start or (0, 0)
        most_cells -= sheet.height * (left + sheet.width)
        if most_cells < 0:
            raise MemoryError
        yield name, sheet.merged_cell_ranges or [], []
        rows = enumerate(sheet.iter_rows() if sheet.start else [], 1)
        lines = (
            (k, [""] * (left + sheet.width - len(row)) + row) for k, row in rows if row.count("") < len(row)
        )
        while some := list(islice(lines, _ROWS_AT_ONCE)):
            yield name, [], some


def _pickled(piece: object) -> bytes:
    pickler = pickle.Pickler(file := io.BytesIO())
    pickler.fast = True  # no value stands twice, so it need not remember them
    pickler.dump(piece)
    return file.getvalue()


if __name__ == "__main__":
    with contextlib.suppress(ImportError, OSError, ValueError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    gc.disable()  # rows hold no cycles
    *request, room = pickle.load(sys.stdin.buffer)
    for piece in _read(*request):
        room -= sys.stdout.buffer.write(_pickled(piece))
        if room < 0:  # a small file can use one long text in many cells
            raise MemoryError
