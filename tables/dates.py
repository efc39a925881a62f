"""Dates and times of day, as text or as a workbook's dates. Times are the wall clock's, without zones."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Literal, NamedTuple

from shopbound.core.wording import Cell
from shopbound.data.cells import fold
from shopbound.tables.grid import Grid, Row

DateOrder = Literal["dmy", "mdy"]
DATE_ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy")
DATES_MEND = "Say which comes first, the day or the month, with --dates dmy or --dates mdy."


class Moment(NamedTuple):
    when: datetime
    has_time: bool
    """Else it names a whole day, and `when` is that day's start."""


def _numbered(*names: str, shortest: int) -> dict[str, int]:
    """Each name and its abbreviations, by its place from 1."""
    return {
        name[:length]: number
        for number, same in enumerate(names, 1)
        for name in same.split()
        for length in range(min(shortest, len(name)), len(name) + 1)
    }


# In English, German, French, Spanish, Italian, Portuguese and Dutch.
MONTHS = _numbered(
    "january januar jänner janvier enero gennaio janeiro januari",
    "february februar février fevrier febrero febbraio fevereiro februari",
    "march märz maerz mrz mars marzo março maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre decembre diciembre dicembre dezembro",
    shortest=3,
)
WEEKDAYS = _numbered(
    "monday montag lundi lunes",
    "tuesday dienstag mardi martes",
    "wednesday mittwoch mercredi miércoles",
    "thursday donnerstag jeudi jueves",
    "friday freitag vendredi viernes",
    "saturday samstag samedi sábado",
    "sunday sonntag dimanche domingo",
    shortest=2,
)

_TIME = re.compile(
    r"(?:t|,? )(\d\d?)(?::(\d\d)(?::(\d\d)(?:\.\d+)?)?|(?= ?[ap]m)) ?([ap]m)?(?:z|[+-]\d\d:?\d\d)?$"
)
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/.年] ?(\d\d?)[-/.月] ?(\d\d?)日?|(\d\d)(\d\d))")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_DAY, _NAME = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?", r"(?P<month>[^\W\d]+)\.?"
_NAMED = [
    re.compile(rf"{a}[-/ ]?{b},?[-/ ](?P<year>\d{{4}}|\d\d)") for a, b in ((_DAY, _NAME), (_NAME, _DAY))
]
_YEARS = range(1900, 2200)  # outside these, eight digits are an id


@lru_cache(maxsize=2**14)
def date_readings(cell: Cell) -> dict[DateOrder, Moment]:
    """The moment under each order that fits: none for other text, and two unequal ones for 1/8/2027."""
    text, clock = fold(cell), None
    if time := _TIME.search(text):
        text, (hour, minute, second) = text[: time.start()], (int(part or 0) for part in time.groups()[:3])
        hour = hour % 12 + 12 * (time[4] == "pm") if time[4] else hour
        clock = timedelta(hours=hour, minutes=minute, seconds=second)
        if clock > timedelta(days=1) or max(minute, second) > 59:
            return {}
    first, _, rest = text.partition(" ")
    days = _days(text) or (_days(rest) if first.rstrip(".,") in WEEKDAYS else {})
    moments = {}
    for order, (year, month, day) in days.items():
        year += 2000 * (year < 100)
        try:
            if year in _YEARS:
                when = datetime(year, month, day) + (clock or timedelta())
                moments[order] = Moment(when, clock is not None)
        except ValueError:
            continue
    return moments


def _days(text: str) -> dict[DateOrder, tuple[int, int, int]]:
    if found := _YEAR_FIRST.fullmatch(text):
        year, month, day = map(int, filter(None, found.groups()))
        return dict.fromkeys(DATE_ORDERS, (year, month, day))
    if found := _YEAR_LAST.fullmatch(text):
        a, b, year = int(found[1]), int(found[3]), int(found[4])
        # Wherever dates are written with points, the day comes first.
        return {"dmy": (year, b, a), "mdy": (year, b, a) if found[2] == "." and b <= 12 else (year, a, b)}
    for form in _NAMED:
        if (found := form.fullmatch(text)) and found["month"] in MONTHS:
            return dict.fromkeys(DATE_ORDERS, (int(found["year"]), MONTHS[found["month"]], int(found["day"])))
    return {}


def is_date(cell: Cell) -> bool:
    """Eight digits alone could as well be an id."""
    return isinstance(cell, str) and not cell.isdigit() and bool(date_readings(cell))


def read_dates(grid: Grid, rows: Sequence[Row], column: int, order: DateOrder | None) -> list[Moment | None]:
    """A column's dates, with None for a blank. Without `order`, a date such as 13/1/2027 must settle it."""
    orders = [order] if order else list(DATE_ORDERS)
    filled = {row.cells[column]: row for row in reversed(rows) if row.cells[column] is not None}
    for row in sorted(filled.values()):
        text, found = grid.label(row, column), date_readings(row.cells[column])
        orders = [it for it in orders if it in found]
        if not orders:
            fault = "has its day and month the other way round from the rest" if found else "is not a date"
            raise grid.error(f"{text[:40]!r} {fault}. Write it as 2027-01-31.", row, column)
    for cell, row in filled.items():
        if len({date_readings(cell)[it] for it in orders}) > 1:
            raise grid.error(f"{cell!r} could be either of two days. {DATES_MEND}", row, column)
    return [date_readings(row.cells[column]).get(orders[0]) for row in rows]
