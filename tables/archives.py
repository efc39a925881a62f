"""Unpacks a zipped workbook within bounds, and keeps its failed formulas from reading as blanks."""

import io
import re
import zipfile
import zlib

from shopbound.core.errors import InputError
from shopbound.core.files import LARGEST_FILE
from shopbound.tables.limits import check_size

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
