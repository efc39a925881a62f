"""Moments in cells and flags, as times from the plan's beginning."""

import re
from datetime import date, datetime, timedelta

from shopbound.core.errors import InputError
from shopbound.core.wording import Cell
from shopbound.data.cells import fold, text_of
from shopbound.data.scheduling.clock_times import WallClock
from shopbound.tables import Row, Table, TableReader
from shopbound.tables.dates import DATES_MEND, WEEKDAYS, DateOrder, Moment, date_readings, read_dates
from shopbound.tables.scheduling.request import Request
from shopbound.tables.units import Unit, is_figure, time_name
from shopbound.tables.values import as_cell

DAY = timedelta(days=1)
NONE = frozenset({"", "-", "--", "n/a", "none"})

_SERIAL_DATES = (43_831, 54_789)  # how a spreadsheet stores the days of 2020 to 2049


class Times:
    """The plan gets a wall clock once a beginning is given, or a date or a shift needs one."""

    def __init__(self, request: Request, reader: TableReader) -> None:
        self.order, self._note = request.dates, reader.note
        begin = None if request.begin is None else _beginning(as_cell(request.begin), self.order)
        self.clock = WallClock(request.unit or "minutes", begin)

    def dated(self) -> WallClock:
        if self.clock.begin is None:
            self.clock = WallClock(self.clock.unit, datetime.now().replace(second=0, microsecond=0))
            self._note(f"The plan begins now, at {self.clock.cell(0)}. Name another time with --begin.")
        return self.clock

    def column(self, table: Table, column: int, role: str, *, is_end: bool) -> list[float | None]:
        """A day without a time stands for its end or its start."""
        dated = [row for row in table.rows if _is_dated(row.cells[column])]
        dates = read_dates(table, dated, column, self.order)
        moments = {row.number: it for row, it in zip(dated, dates, strict=True) if it}
        plain = [it for it in table.rows if it.number not in moments and fold(it.cells[column]) not in NONE]
        found = {row.number: self.length(table, row, column, least=None) for row in plain}
        if plain:
            unit = table.unit_of(plain[0], column, is_time).minutes or self.clock.minutes
            role += f" (figures count {time_name(unit)} from the beginning)"
            if dated or all(_SERIAL_DATES[0] <= (it or 0) <= _SERIAL_DATES[1] for it in found.values()):
                fault = f"{table.text(plain[0], column)!r} was read as {time_name(unit)} from the beginning."
                table.warn(f"{fault} If it is a date, format it as one.", plain[0], column)
        table.claim(column, role)
        for number, moment in moments.items():
            found[number] = self.dated().time_of(moment.when + DAY * (is_end and not moment.has_time))
        return [found.get(row.number) for row in table.rows]

    def length(self, table: Table, row: Row, column: int, least: float | None = 0) -> float | None:
        measure = table.measure(row, column, table.unit_of(row, column, is_time), least)
        if measure is not None and measure.unit.top.kind not in ("", "time"):
            text = table.text(row, column)
            raise table.error(f"{text!r} is no time. Write one, such as 45 min.", row, column)
        return None if measure is None else measure.time_in(self.clock.minutes)


def is_time(unit: Unit) -> bool:
    return unit.minutes is not None


def moment_in(cell: Cell, order: DateOrder | None) -> Moment:
    found = {it for own, it in date_readings(cell).items() if order in (None, own)}
    if len(found) > 1:
        raise InputError(f"{text_of(cell)!r} could be either of two days. {DATES_MEND}")
    if not found:
        raise InputError(f"{text_of(cell)!r} is not a date. Write it as 2027-01-31, or as 2027-01-31 06:00.")
    return found.pop()


def _is_dated(cell: Cell) -> bool:
    """Text that is no figure counts too, so that it is refused as a date."""
    return bool(date_readings(cell)) or not (is_figure(cell) or fold(cell) in NONE)


def _beginning(cell: Cell, order: DateOrder | None) -> datetime:
    """A weekday is the next such day, from today, so that saved settings serve every week."""
    if (found := re.fullmatch(r"([^\W\d]+)( \d\d?:\d\d)?", fold(cell))) and found[1] in WEEKDAYS:
        today = date.today()
        cell = f"{today + DAY * ((WEEKDAYS[found[1]] - today.isoweekday()) % 7)}{found[2] or ''}"
    try:
        return moment_in(cell, order).when
    except InputError as error:
        raise InputError(f"--begin: {error}") from None
