"""The sheets of xlsx, xlsb, xls and ods files."""

import io
import os
import pickle
import re
import subprocess
import sys
from itertools import islice, product
from pathlib import Path
from typing import Any, NamedTuple

from shopbound.core.files import LARGEST_FILE
from shopbound.core.wording import Cell
from shopbound.data.cells import Share, is_number, readings, text_of, tidy
from shopbound.tables.grid import Merge
from shopbound.tables.limits import MOST_CELLS, too_large
from shopbound.tables.markup import SHARE_MARK, Markup, Range, damaged, unpacked, xls_errors
from shopbound.tables.values import as_cell

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")

Lines = dict[int, tuple[Cell, ...]]

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_WORKER = Path(__file__).with_name("workbook_worker.py")
_MOST_SECONDS = 120  # several times what the largest table that is allowed takes
_PLAIN = frozenset({float, int})  # not bool, which would share its key with 1 or 0
_XLS_COLUMNS = 256


class Worksheet(NamedTuple):
    lines: list[tuple[int, tuple[Cell, ...]]]
    merged: dict[tuple[int, int], Merge]
    hidden_rows: frozenset[int]
    hidden_columns: frozenset[int]


def is_workbook(content: bytes) -> bool:
    """By content, as exports often call text .xls."""
    return content.startswith((_ZIP, _COMPOUND))


class Workbook:
    """Each sheet is read once, however many tables are looked for in it."""

    def __init__(self, content: bytes, source: str) -> None:
        is_zipped = content.startswith(_ZIP)
        self._source, self._errors = source, {} if is_zipped else xls_errors(content)
        self._content, self._markup = unpacked(content, source) if is_zipped else (content, {})
        self._is_visible: dict[str, bool] = {}
        self._sheets: dict[str, Worksheet] = {}

    @property
    def hidden(self) -> list[str]:
        return [name for name in self.names() if not self._is_visible[name]]

    def names(self) -> list[str]:
        if not self._is_visible:
            self._read([])
        return list(self._is_visible)

    def sheets(self, name: str | None) -> dict[str, Worksheet]:
        """This sheet, or all that are visible."""
        if name is None and not self._is_visible:
            self._read(None)
        names = [own for own, is_shown in self._is_visible.items() if is_shown] if name is None else [name]
        if unread := [own for own in names if own not in self._sheets]:
            self._read(unread)
        return {own: self._sheets[own] for own in names}

    def _read(self, names: list[str] | None) -> None:
        answer = self._ask(names)
        pieces, cells = io.BytesIO(answer), _Cells()
        self._is_visible = pickle.load(pieces)
        found: dict[str, tuple[Lines, list[Range]]] = {}
        while pieces.tell() < len(answer):
            name, ranges, rows = pickle.load(pieces)
            lines, _ = found.setdefault(name, ({}, ranges))
            for number, row in rows:
                lines[number] = tuple([it if type(it) in _PLAIN else cells[it] for it in row])
        for name, (lines, ranges) in found.items():
            for number, column in self._errors.get(list(self._is_visible).index(name), []):
                line = lines.get(number, ())
                line += (None,) * min(column - len(line), _XLS_COLUMNS)
                if column <= len(line) and line[column - 1] is None:
                    lines[number] = (*line[: column - 1], "#ERROR!", *line[column:])
            markup = self._markup.get(name, Markup())
            merged = _merged([*ranges, *markup.merges], lines)
            hidden = frozenset(markup.hidden_rows), frozenset(markup.hidden_columns)
            self._sheets[name] = Worksheet(sorted(lines.items()), merged, *hidden)

    def _ask(self, names: list[str] | None) -> bytes:
        path = os.pathsep.join(filter(None, sys.path))
        environment = os.environ | {"PYTHONPATH": path, "RUST_BACKTRACE": "0"}
        request = pickle.dumps((self._content, names, MOST_CELLS, LARGEST_FILE))
        command = [sys.executable, "-P", str(_WORKER)]
        try:
            done = subprocess.run(
                command, input=request, capture_output=True, env=environment, timeout=_MOST_SECONDS
            )
        except subprocess.TimeoutExpired:
            raise too_large(self._source) from None
        if done.returncode == 0:
            return done.stdout
        complaint = done.stderr.decode(errors="replace").strip()
        if re.search("MemoryError|memory allocation|capacity overflow|too (many|large)|exceed", complaint):
            raise too_large(self._source)
        raise damaged(self._source, complaint.rpartition("\n")[2].partition(": ")[2])


class _Cells(dict[Any, Cell]):
    """Each distinct value is converted once, and then shared by all its cells."""

    def __missing__(self, value: Any) -> Cell:
        cell = value.strip() or None if type(value) is str else as_cell(value)
        if isinstance(cell, str) and cell[0] == SHARE_MARK and is_number(cell[1:]):
            cell = Share(f"{text_of(tidy(100 * min(readings(cell[1:]).values())))}%")
        self[value] = cell
        return cell


def _merged(ranges: list[Range], lines: Lines) -> dict[tuple[int, int], Merge]:
    """Each cell that a filled, merged range hides."""
    hidden: dict[tuple[int, int], Merge] = {}
    last_row = max(lines, default=0)
    for (top, left), (bottom, right) in ranges:
        line = lines.get(top + 1, ())
        if left < len(line) and line[left] is not None and (top + 1, left + 1) not in hidden:
            rows = range(top + 1, min(bottom + 1, last_row) + 1)
            columns = range(left + 1, min(right + 1, len(line)) + 1)
            if len(hidden) + len(rows) * len(columns) <= MOST_CELLS:
                first = Merge(top + 1, left + 1, line[left])
                hidden |= dict.fromkeys(islice(product(rows, columns), 1, None), first)
    return hidden
