"""The sheets of xlsx, xls and ods files, unpacked within bounds."""

import io
import os
import pickle
import re
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from shopbound.core.errors import InputError
from shopbound.core.files import LARGEST_FILE
from shopbound.core.wording import Cell
from shopbound.tables.grid import Merge, Merges
from shopbound.tables.limits import MOST_CELLS, Cap, check_size, too_large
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


_MOST_PARTS = 5_000
_NEEDED = (".xml", ".rels", ".bin", "mimetype")

_MENDS = (
    # xlsx: an error becomes its text.
    (b' t="e"', re.compile(rb'(<(?:\w+:)?c\s[^<>]{0,200}?\bt=)"e"'), rb'\1"str"'),
    # xlsx: a formula that a program wrote, and no spreadsheet has worked out.
    (
        b"</f>",
        re.compile(rb'<c( r="\w+")(?: s="\d+")?(?: t="n")?><f[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'),
        rb'<c\1 t="str"><v>#UNCALCULATED!</v></c>',
    ),
    # ods: an error is stored as an empty string, or as 0.
    (
        b'calcext:value-type="error"',
        re.compile(rb'<table:table-cell\s[^<>]*calcext:value-type="error"'),
        rb'<table:table-cell office:value-type="string" office:string-value="#ERROR!"',
    ),
)


def repacked(content: bytes, source: str) -> bytes:
    """Without compression, so that it can hold no more than it says."""
    plain = io.BytesIO()
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, zipfile.ZipFile(plain, "w") as copy:
            parts = {
                part.filename: part for part in archive.infolist() if part.filename.lower().endswith(_NEEDED)
            }
            if len(parts) > _MOST_PARTS or sum(part.file_size for part in parts.values()) > LARGEST_FILE:
                raise InputError(
                    f"{source}: unpacks to more than the {LARGEST_FILE // 10**6} MB that can be read. "
                    "Copy the table to a new file."
                )
            for name, part in parts.items():
                if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise zipfile.BadZipFile("packed in a way that no spreadsheet uses")
                with archive.open(part) as file:
                    unpacked = file.read(part.file_size)
                check_size(source, cells=unpacked.count(b"</c>"))
                copy.writestr(name, _mended(unpacked))
    except InputError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        OSError,
        OverflowError,
        RuntimeError,
        ValueError,
    ) as error:
        raise damaged(source, str(error)) from None
    return plain.getvalue()


def damaged(source: str, reason: str) -> InputError:
    return InputError(
        f"{source}: cannot be opened as a workbook ({reason[:80] or 'no reason given'}). "
        "If it is damaged, cut short, far too large or has a password, save its table again as plain xlsx."
    )


def _mended(part: bytes) -> bytes:
    for sign, pattern, replacement in _MENDS:
        if sign in part:
            part = pattern.sub(replacement, part)
    return part
