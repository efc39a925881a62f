"""The sheets of xlsx, xls and ods files."""

import io
from collections.abc import Iterator
from contextlib import contextmanager

from shopbound.data.errors import InputError
from shopbound.data.presentation import Cell
from shopbound.data.tables.grid import check_size
from shopbound.data.tables.values import as_cell

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    """By content, as exports often call text .xls."""
    return content.startswith((_ZIP, _COMPOUND))


class Workbook:
    def __init__(self, content: bytes, source: str) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self._source = source
        with _opening(source):
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        self.visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]

    def lines(self, name: str) -> list[tuple[int, list[Cell]]]:
        with _opening(self._source):
            sheet = self._book.get_sheet_by_name(name)
            if sheet.start is None:
                return []
            top, left = sheet.start
            check_size(f"{self._source}, sheet {name!r}", sheet.height * (left + sheet.width))
            margin: list[Cell] = [None] * left
            rows = sheet.to_python()
        return [(top + k, margin + [as_cell(value) for value in row]) for k, row in enumerate(rows, 1)]


@contextmanager
def _opening(source: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        raise InputError(
            f"{source}: cannot be opened as a workbook ({str(error)[:80]}). "
            "If it is damaged, cut short or has a password, save it again as plain xlsx."
        ) from None
