"""The sheets of xlsx, xls and ods files."""

import os
import pickle
import re
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from shopbound.core.files import LARGEST_FILE
from shopbound.core.wording import Cell
from shopbound.tables.archives import damaged, repacked
from shopbound.tables.grid import Merge, Merges
from shopbound.tables.limits import MOST_CELLS, Cap, too_large
from shopbound.tables.values import as_cell

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")

Lines = list[tuple[int, list[Cell]]]

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_WORKER = Path(__file__).with_name("workbook_worker.py")
_MOST_SECONDS = 120
# The two xls records that hold an error such as #DIV/0!: a constant, and a formula's result.
_XLS_ERROR = re.compile(
    rb"\x05\x02\x08\x00.{6}[\x07\x0f\x17\x1d\x24\x2a]\x01"
    rb"|\x06\x00.{8}\x02\x00[\x07\x0f\x17\x1d\x24\x2a]\x00{3}\xff\xff",
    re.DOTALL,
)


def is_workbook(content: bytes) -> bool:
    """By content, as exports often call text .xls."""
    return content.startswith((_ZIP, _COMPOUND))


class Workbook:
    def __init__(self, content: bytes, source: str, note: Callable[[str], None]) -> None:
        self._source = source
        self._content = repacked(content, source) if content.startswith(_ZIP) else content
        if content.startswith(_COMPOUND) and _XLS_ERROR.search(content):
            note(f"{source}: its errors, such as #DIV/0!, read as blank. To find them, save it as xlsx.")

    def names(self) -> list[str]:
        return self._ask([])[0]

    def sheets(self, names: list[str] | None, cap: Cap | None) -> dict[str, tuple[Lines, Merges]]:
        """The numbered rows and the merged cells of these sheets, or of all that are visible."""
        sheets = self._ask(names)[1]
        filled = [rows for rows, _ in sheets.values() if rows]
        if cap is not None and len(filled) == 1:  # of several, the large one may be another table
            cap.check(self._source, (row for _, row in filled[0]))
        return {
            name: (
                [(k, [*map(as_cell, row)]) for k, row in rows],
                {place: Merge(top, left, as_cell(value)) for place, (top, left, value) in hidden.items()},
            )
            for name, (rows, hidden) in sheets.items()
        }

    def _ask(self, names: list[str] | None) -> tuple[list[str], dict[str, Any]]:
        environment = os.environ | {
            "PYTHONPATH": os.pathsep.join(filter(None, sys.path)),
            "RUST_BACKTRACE": "0",
        }
        request = pickle.dumps((self._content, names, MOST_CELLS))
        try:
            done = subprocess.run(
                [sys.executable, "-P", _WORKER],
                input=request,
                capture_output=True,
                env=environment,
                timeout=_MOST_SECONDS,
            )
        except subprocess.TimeoutExpired:
            raise too_large(self._source) from None
        if len(done.stdout) > LARGEST_FILE:  # a small file can use one long text in many cells
            raise too_large(self._source)
        if done.returncode == 0:
            answer: tuple[list[str], dict[str, Any]] = pickle.loads(done.stdout)
            return answer
        complaint = done.stderr.decode(errors="replace").strip()
        if re.search("MemoryError|memory allocation|capacity overflow|too (many|large)|exceed", complaint):
            raise too_large(self._source)
        raise damaged(self._source, complaint.rpartition("\n")[2].partition(": ")[2])
