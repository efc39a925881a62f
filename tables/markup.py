"""What a workbook holds and Calamine leaves out: errors, uncalculated formulas, percentages, hidden rows.

A zipped workbook is unpacked within bounds, and such cells are rewritten as text that tells what they are.
"""

import io
import posixpath
import re
import struct
import zipfile
import zlib
from collections import defaultdict
from dataclasses import dataclass, field
from xml.etree import ElementTree

from shopbound.core.errors import InputError
from shopbound.core.files import LARGEST_FILE
from shopbound.data.cells import UNCALCULATED
from shopbound.data.spreadsheets import MOST_COLUMNS, MOST_ROWS
from shopbound.tables.limits import check_size

SHARE_MARK = "\ue000"
"""Stands before the value of a percentage. It is a private character, which no text uses."""

Range = tuple[tuple[int, int], tuple[int, int]]
"""The first and the last cell, as row and column from 0."""

_MOST_PARTS = 5_000
_NEEDED = (".xml", ".rels", ".bin", "mimetype")
_BUILT_IN_PERCENTAGES = ("9", "10")
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, SyntaxError)  # the last is XML's
_ODD_CONTENT = (OverflowError, RuntimeError, ValueError, LookupError)

_ERROR = re.compile(rb'(<(?:\w+:)?c\s[^<>]{0,200}?\bt=)"e"')
_FORMULA = re.compile(
    rb"<(\w+:|)c( [^<>]{0,200})><\1f\b[^<>]*?(?:/>|>[^<]*</\1f>)(?:<\1v ?/>|<\1v>([^<]*)</\1v>)?</\1c>"
)
_HIDDEN = re.compile(rb'<(?:\w+:)?(row|col) ([^<>]{0,300}?\bhidden="(?:1|true)"[^<>]*)>')
_ODS_CELL = re.compile(rb'<table:table-cell\s[^<>]*?(?:"error"|"percentage"|table:formula=)[^<>]*?(?=/?>)')
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
# An xls file's records: a sheet's start; an error such as #DIV/0!; and a formula that ended in one.
_XLS_RECORD = re.compile(
    rb"(\x09\x08\x10\x00\x00\x06\x10\x00)|\x05\x02\x08\x00(.{4})..[\x07\x0f\x17\x1d\x24\x2a]\x01"
    rb"|\x06\x00..(.{4})..\x02\x00[\x07\x0f\x17\x1d\x24\x2a]\x00{3}\xff\xff",
    re.DOTALL,
)


@dataclass
class Markup:
    """Of one sheet. Rows and columns count from 1."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merges: list[Range] = field(default_factory=list)


def damaged(source: str, reason: str) -> InputError:
    return InputError(
        f"{source}: cannot be opened as a workbook ({reason[:80] or 'no reason given'}). "
        "If it is damaged, cut short, far too large or has a password, save its table again as plain xlsx."
    )


def unpacked(content: bytes, source: str) -> tuple[bytes, dict[str, Markup]]:
    """An xlsx, xlsb or ods file with its cells rewritten; and its sheets' markup, by their names."""
    markup: dict[str, Markup] = defaultdict(Markup)
    try:
        parts = _parts(content, source)
        mended = _mended_xlsx(parts, markup) if "xl/workbook.xml" in parts else _mended_ods(parts, markup)
    except InputError:
        raise
    except _DAMAGE + _ODD_CONTENT as error:
        raise damaged(source, str(error)) from None
    if mended:
        with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
            for name, part in (parts | mended).items():
                copy.writestr(name, part)
        content = packed.getvalue()
    return content, markup


def xls_errors(content: bytes) -> dict[int, list[tuple[int, int]]]:
    """The row and column, from 1, of each error value, by its sheet's place from 0."""
    errors, sheet = defaultdict(list), -1
    for found in _XLS_RECORD.finditer(content):
        sheet += bool(found[1])
        if place := found[2] or found[3]:
            row, column = struct.unpack("<HH", place)
            errors[sheet].append((row + 1, column + 1))
    return errors


def _parts(content: bytes, source: str) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        listing = {it.filename: it for it in archive.infolist() if it.filename.lower().endswith(_NEEDED)}
        if len(listing) > _MOST_PARTS or sum(it.file_size for it in listing.values()) > LARGEST_FILE:
            raise InputError(
                f"{source}: unpacks to more than the {LARGEST_FILE // 10**6} MB that can be read. "
                "Copy the table to a new file."
            )
        parts = {}
        for name, it in listing.items():
            if it.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile("packed in a way that no spreadsheet uses")
            with archive.open(it) as file:
                parts[name] = file.read(it.file_size)
            check_size(source, cells=parts[name].count(b"</c>"))
    return parts


def _mended_xlsx(parts: dict[str, bytes], markup: dict[str, Markup]) -> dict[str, bytes]:
    book = ElementTree.fromstring(parts["xl/workbook.xml"])
    links = ElementTree.fromstring(parts["xl/_rels/workbook.xml.rels"])
    targets = {
        it.get("Id"): posixpath.normpath(posixpath.join("/xl", it.get("Target", "")))[1:] for it in links
    }
    awaits_calculation = any(it.get("fullCalcOnLoad") in ("1", "true") for it in book.iterfind("{*}calcPr"))
    styles = _percentage_styles(parts.get("xl/styles.xml", b"<none/>"))
    mended = {}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        name = targets.get(next((value for key, value in sheet.items() if key.endswith("}id")), None), "")
        part = original = parts.get(name, b"")
        if b'hidden="1"' in part or b'hidden="true"' in part:
            _find_hidden(part, markup[sheet.get("name", "")])
        if b' t="e"' in part:
            part = _ERROR.sub(rb'\1"str"', part)
        if b"</f>" in part or b":f>" in part:
            part = _with_formulas_marked(part, awaits_calculation)
        if styles:
            part = _with_shares_marked(part, styles)
        if part != original:
            mended[name] = part
    return mended


def _find_hidden(part: bytes, markup: Markup) -> None:
    for kind, attributes in _HIDDEN.findall(part):
        numbers = {key: int(value) for key, value in re.findall(rb'\b(r|min|max)="(\d{1,7})"', attributes)}
        if kind == b"row":
            markup.hidden_rows.add(numbers.get(b"r", 0))
        else:
            last = min(numbers.get(b"max", 0), MOST_COLUMNS)
            markup.hidden_columns.update(range(numbers.get(b"min", 0), last + 1))


def _as_text(prefix: bytes, attributes: bytes, text: bytes) -> bytes:
    kept = re.sub(rb' t="\w+"', b"", attributes)
    return b'<%bc%b t="str"><%bv>%b</%bv></%bc>' % (prefix, kept, prefix, text, prefix, prefix)


def _with_formulas_marked(part: bytes, awaits_calculation: bool) -> bytes:
    """A program that writes formulas stores nothing for them, or 0 for each with a request to calculate."""
    values = (it[3] for it in _FORMULA.finditer(part))
    are_zeros_unreal = awaits_calculation and all(value in (None, b"", b"0") for value in values)

    def marked(cell: re.Match[bytes]) -> bytes:
        if are_zeros_unreal or not (cell[3] or b't="str"' in cell[2]):  # a formula may yield empty text
            return _as_text(cell[1], cell[2], UNCALCULATED.encode())
        return cell[0]

    return _FORMULA.sub(marked, part)


def _percentage_styles(part: bytes) -> list[int]:
    styles = ElementTree.fromstring(part)
    formats = {*_BUILT_IN_PERCENTAGES}
    for it in styles.iterfind("{*}numFmts/{*}numFmt"):
        if "%" in re.sub(r'"[^"]*"|\\.', "", it.get("formatCode", "")):  # a % in quotes is mere text
            formats.add(it.get("numFmtId", ""))
    return [k for k, it in enumerate(styles.iterfind("{*}cellXfs/{*}xf")) if it.get("numFmtId") in formats]


def _with_shares_marked(part: bytes, styles: list[int]) -> bytes:
    numbers = "|".join(map(str, styles)).encode()
    cell = (
        rb'<(\w+:|)c((?: r="\w+")?(?: t="n")? s="(?:%b)"(?: t="n")?)>(?:<\1f\b[^<>]*?(?:/>'
        rb"|>[^<]*</\1f>))?<\1v>([^<]+)</\1v></\1c>"
    )
    return re.sub(cell % numbers, lambda it: _as_text(it[1], it[2], SHARE_MARK.encode() + it[3]), part)


def _mended_ods(parts: dict[str, bytes], markup: dict[str, Markup]) -> dict[str, bytes]:
    part = parts.get("content.xml", b"")
    if b"-spanned=" in part or b"table:visibility=" in part:
        _find_ods_markup(part, markup)

    def marked(cell: re.Match[bytes]) -> bytes:
        value = re.search(rb'office:value="([^"]*)"', cell[0])
        if b'value-type="error"' in cell[0]:  # stored as an empty string, or as 0
            text = b"#ERROR!"
        elif b'value-type="percentage"' in cell[0] and value:
            text = SHARE_MARK.encode() + value[1]
        elif b"table:formula=" in cell[0] and b"value-type=" not in cell[0] and b"calcext" not in part[:5000]:
            text = UNCALCULATED.encode()  # LibreOffice, which declares calcext, stores "" in this way
        else:
            return cell[0]
        extent = b"".join(re.findall(rb' table:number-[\w-]+="\d+"', cell[0]))
        return b'<table:table-cell%b office:value-type="string" office:string-value="%b"' % (extent, text)

    mended = _ODS_CELL.sub(marked, part)
    return {} if mended == part else {"content.xml": mended}


def _find_ods_markup(part: bytes, markup: dict[str, Markup]) -> None:
    sheet, row, column, declared = Markup(), 0, 0, 0
    for event, element in ElementTree.iterparse(io.BytesIO(part), ("start", "end")):
        tag = element.tag.removeprefix(_ODS)

        def count(name: str, element: ElementTree.Element = element) -> int:
            return int(element.get(f"{_ODS}number-{name}", 1))

        is_hidden = element.get(f"{_ODS}visibility", "visible") != "visible"
        if event == "start":
            if tag == "table":
                sheet, row, declared = markup[element.get(f"{_ODS}name", "")], 0, 0
        elif tag == "table-column":
            first, declared = declared, min(declared + count("columns-repeated"), MOST_COLUMNS)
            sheet.hidden_columns.update(range(first + 1, declared + 1) if is_hidden else ())
        elif tag == "table-row":
            first, row, column = row, min(row + count("rows-repeated"), MOST_ROWS), 0
            sheet.hidden_rows.update(range(first + 1, row + 1) if is_hidden else ())
            element.clear()
        elif tag in ("table-cell", "covered-table-cell"):
            last = (row + count("rows-spanned") - 1, column + count("columns-spanned") - 1)
            if last != (row, column):
                sheet.merges.append(((row, column), last))
            column += count("columns-repeated")
