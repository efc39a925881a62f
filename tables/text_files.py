"""CSV, TSV and other text, split into cells."""

import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING

from shopbound.core.errors import InputError
from shopbound.core.wording import Cell
from shopbound.data.cells import is_number
from shopbound.data.spreadsheets import unguarded
from shopbound.tables.limits import check_size

if TYPE_CHECKING:
    from _csv import Reader

Line = tuple[int, list[Cell]]

_SEPARATORS = "\t;|,"  # on a tie the comma loses, as it may be a decimal mark
_NO_SEPARATOR = "\x1f"
_HINT = re.compile(r'"?sep=([^\w"\r\n])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_FENCE = re.compile(r"\A\s*```\w*[ \t]*(?=[\r\n])|(?<=[\r\n])```\s*\Z")
_SAMPLE_ROWS, _SAMPLE_CHARACTERS = 200, 500_000  # enough to get past any title


def split_text(text: str, source: str, is_csv: bool) -> tuple[list[Line], str]:
    """The numbered lines, and the separator that was found."""
    text = text.rstrip("\x1a\x00")
    if len(re.findall(r"[\x01-\x08\x0e-\x1a]", text[:2000])) > 20:  # text has a stray one at most
        raise InputError(f"{source}: is neither text nor a workbook. Save it as CSV or xlsx.")
    if "```" in text[:100]:
        text = _FENCE.sub("", text)
    hint = _HINT.match(text)
    text = text[hint.end() :] if hint else text
    separator = hint[1] if hint else _separator(text[:_SAMPLE_CHARACTERS], is_csv)
    rows = max(text.count("\n"), text.count("\r"))
    check_size(source, cells=text.count(separator) + rows, rows=rows)
    lines = _lines(text, separator, source)
    if not text.endswith(("\n", "\r")):
        _check_last(lines, source)
    return lines, separator


def _records(text: str, separator: str) -> "Reader":
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _separator(sample: str, is_csv: bool) -> str:
    """The one that splits the most rows, and splits them most evenly."""

    def split(separator: str) -> list[list[str]]:
        try:
            return list(islice((row for row in _records(sample, separator) if any(row)), _SAMPLE_ROWS))
        except csv.Error:
            return [[""] * (line.count(separator) + 1) for line in sample.splitlines()[:_SAMPLE_ROWS]]

    def merit(separator: str) -> float:
        rows = split(separator)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return (widths.total() + max(widths.values(), default=0)) / max(1, 2 * len(rows))

    best = max(_SEPARATORS, key=merit)
    if merit(best) > 0.25:  # titles and remarks may be most of a short file
        return best
    spaced = split(" ")
    ends_in_figure = sum(is_number(next(filter(None, reversed(row)))) for row in spaced if any(row))
    fewest = 3 if is_csv else 2  # in a .csv, "RAL 9010" is likelier one cell than two
    is_spaced = merit(" ") > 0.8 and len(spaced[0]) >= fewest and ends_in_figure >= max(2, len(spaced) - 1)
    return " " if is_spaced else _NO_SEPARATOR


def _lines(text: str, separator: str, source: str) -> list[Line]:
    records = _records(f"{text}\n.", separator)  # an unclosed quote swallows the added line
    lines: list[Line] = []
    number = 1
    with suppress(csv.Error):
        for record in records:
            if records.line_num > number and _swallows_rows(record, separator):
                break
            lines.append((number, [_cell(field) for field in record]))
            number = records.line_num + 1
        else:
            number, last = lines.pop()
            if last == ["."] and number == records.line_num:
                return lines
    raise InputError(
        f"{source}, row {number}: a quote is opened and not closed in its cell, or the cell is too long. "
        "Close or remove the quote; if the file is cut short, save it again."
    )


def _check_last(lines: list[Line], source: str) -> None:
    """Without a line end, a last row that is shorter than all before it was cut off."""
    filled = [(number, cells) for number, cells in lines[-20:] if any(cells)]
    if len(filled) < 3:
        return
    *before, (number, last) = filled
    if len(last) > 1 and all(any(cells[len(last) :]) for _, cells in before):
        raise InputError(
            f"{source}, row {number}: stops early, so the file seems cut short. "
            "Save it again; or, if it is whole, add the row's empty cells."
        )


def _swallows_rows(record: list[str], separator: str) -> bool:
    """Two stray quotes make one cell of the whole rows between them."""
    inner_lines = (line for field in record for line in field.splitlines()[1:-1])
    return len(record) > 2 and any(line.count(separator) == len(record) - 1 for line in inner_lines)


def _cell(field: str) -> Cell:
    field = field.strip()
    if field[:1] in "'=":
        field = unguarded(field)
    return field or None
