"""The periods that some names stand for: in calendar order, and with the gaps between them found.

Names such as 01/02 or 202701 fit several scales. The one that leaves the fewest gaps is taken.
"""

import calendar
import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import partial
from itertools import pairwise
from typing import Literal

from shopbound.core.errors import InputError
from shopbound.data.cells import fold, words_of
from shopbound.tables.dates import DATE_ORDERS, DATES_MEND, MONTHS, WEEKDAYS, DateOrder, date_readings
from shopbound.tables.units import MINUTES_IN

Bucket = Literal["day", "workday", "week", "month"]

_LENGTHS = {
    "days": "d day tag jour día",
    "weeks": "w wk week cw kw woche s sem semaine semana 周 週",
    "months": "m month monat mois mes 月",
    "quarters": "q quarter quartal",
    "years": "y year fy jahr",
}
_LENGTH_OF = {word: length for length, words in _LENGTHS.items() for word in words.split()}
_ANY_LENGTH = frozenset({"p", "t", "period", "periode", "bucket"})
_YEAR, _TAG, _GAP = r"(?P<year>(?:19|20)\d\d)", r"(?P<tag>[^\W\d_]+)\.?", r"[-/., _'年]*"
_IN_YEAR = [
    re.compile(form)
    for form in (
        rf"{_YEAR}{_GAP}(?:{_TAG})?[- ]?(?P<number>\d\d?)?月?",
        rf"(?:{_TAG})?[- ]?(?P<number>\d\d?)?{_GAP}{_YEAR}",
        rf"(?:{_TAG})?[- ]?(?:(?P<number>\d\d?)[-/ '])?{_GAP}(?P<year>\d\d)",
    )
]
_NUMBERED = re.compile(r"(\D*?) ?(\d{1,6})(\D*)")
_COMMON_YEAR = 2001  # for dates without a year


@dataclass(frozen=True)
class Scale:
    """One way to number periods, so that neighbours differ by 1."""

    position: Callable[[str], int | None]
    name: Callable[[int], str]
    length: str | None = None
    """A key of MINUTES_IN."""
    cycle: int | None = None
    """Where names come round again, as those of months do."""
    order: DateOrder | None = None
    """Set where the names are dates."""


@dataclass(frozen=True)
class Calendar:
    names: list[str]
    added: list[str]
    """The periods between the given ones, which are among `names` too."""
    doubt: str = ""
    """What the user should check."""
    minutes: float | None = None
    """A period's length, where the names tell it."""
    scale: Scale | None = None
    by_position: dict[int, str] | None = None

    def find(self, text: str) -> str | None:
        """The period that another spelling, or a date within it, stands for."""
        position = self.scale.position(text) if self.scale else None
        return None if position is None else (self.by_position or {}).get(position)

    def is_outside(self, text: str) -> bool:
        return self.scale is not None and self.scale.position(text) is not None and self.find(text) is None


def period_kind(name: str) -> str | None:
    """What sort of period a heading names, such as "months" or "numbered"; None for any other heading."""
    text = fold(name).removesuffix(".")
    if text in MONTHS or (len(text) > 1 and text in WEEKDAYS):
        return "months" if text in MONTHS else "days"
    ends_in_word = not text[-1:].isdigit()
    if date_readings(name) or (ends_in_word and any(_day_of_year(order, name) for order in DATE_ORDERS)):
        return "days"
    for form in _IN_YEAR:
        if (found := form.fullmatch(text)) and (found["tag"] in MONTHS or found["number"]):
            tag = found["tag"] or "p"
            if tag in MONTHS or tag in _LENGTH_OF or tag in _ANY_LENGTH:
                return "months" if tag in MONTHS else _LENGTH_OF.get(tag, "numbered")
    if found := _NUMBERED.fullmatch(text):
        words = set(words_of(text))
        if words <= {*_LENGTH_OF, *_ANY_LENGTH}:
            return "years" if re.fullmatch(_YEAR, found[2]) else length_in(text) or "numbered"
    return None


def length_in(heading: str) -> str | None:
    return next((_LENGTH_OF[word] for word in words_of(heading) if word in _LENGTH_OF), None)


def calendar_of(
    names: Sequence[str],
    most: int,
    *,
    heading: str = "",
    are_due_dates: bool = False,
    bucket: Bucket | None = None,
    order: DateOrder | None = None,
) -> Calendar:
    """`heading` is the column's. Due dates come in any order and at any distance; `bucket` groups them."""
    if not names:
        return Calendar([], [])
    scales = [*_date_scales(names, are_due_dates, bucket, order)] or [*_other_scales(names, heading, order)]
    fits = [(scale, own) for scale in scales if (own := _positions(scale, names, are_due_dates))]
    if not fits:
        return Calendar(list(names), [])

    def step(scale: Scale, positions: list[int]) -> int:
        even = math.gcd(*(position - positions[0] for position in positions)) or 1
        if scale.length == "days" and even % 7 == 0 and bucket is None:
            return 7 if are_due_dates else even
        return even if len(positions) > 2 and not are_due_dates else 1  # two periods show no rhythm

    def span(fit: tuple[Scale, list[int]]) -> int:
        return (max(fit[1]) - min(fit[1])) // step(*fit) + 1

    def ranks(fit: tuple[Scale, list[int]]) -> list[int]:
        return [(position - min(fit[1])) // step(*fit) for position in fit[1]]

    best = scale, positions = min(fits, key=span)
    count, stride = span(best), step(*best)
    rivals = [fit for fit in fits if fit[0].order != scale.order and ranks(fit) != ranks(best)]
    if scale.order and any(count > len(names) or span(fit) == count for fit in rivals):
        raise InputError(f"dates such as {names[0]!r} can be read in two ways. {DATES_MEND}")
    given = dict(zip(reversed(positions), reversed(names), strict=True))
    if bucket or (scale.order and len(given) < len(names)):
        given = {position: scale.name(position) for position in given}
    minutes = MINUTES_IN[scale.length] * stride if scale.length else None
    doubt = f"are {stride} apart, and no period was put between them" * (stride > 1 and not scale.order)
    wanted: Sequence[int] = range(min(positions), max(positions) + 1, stride)
    if count > 2 * len(given) and not are_due_dates:  # more gaps than periods: these differ in length
        wanted, minutes, doubt = sorted(given), None, "are unevenly spaced, but each counts as one period"
    if len(wanted) > most:
        first, last = given[wanted[0]], given[wanted[-1]]
        mend = "Correct a stray date, or group dates with --bucket week or --bucket month."
        raise InputError(
            f"from {first!r} to {last!r} are {count:,} periods, and the limit is {most:,}. {mend}"
        )
    keys = [(position - 1) % scale.cycle + 1 if scale.cycle else position for position in wanted]
    found = [given.get(position) or scale.name(key) for position, key in zip(wanted, keys, strict=True)]
    added = [name for position, name in zip(wanted, found, strict=True) if position not in given]
    return Calendar(found, added, doubt, minutes, scale, dict(zip(keys, found, strict=True)))


def _positions(scale: Scale, names: Sequence[str], may_repeat: bool) -> list[int] | None:
    """On a cycle, from the start that spans the least: December comes before January."""
    positions = [position for name in names if (position := scale.position(name)) is not None]
    if len(positions) < len(names) or (len(set(positions)) < len(names) and scale.order and not may_repeat):
        return None
    if not (cycle := scale.cycle):
        return positions
    ring = sorted(set(positions))
    before = {b: (b - a) % cycle for a, b in pairwise([ring[-1], *ring])}
    in_turn = not may_repeat and sum(b < a for a, b in pairwise([*positions, positions[0]])) == 1
    start = max(ring, key=lambda position: (before[position], in_turn and position == positions[0]))
    return [position + cycle * (position < start) for position in positions]


def _date_scales(
    names: Sequence[str], are_due_dates: bool, bucket: Bucket | None, order: DateOrder | None
) -> Iterator[Scale]:
    for own in [order] if order else DATE_ORDERS:
        days = [found.when.date() for name in names if (found := date_readings(name).get(own))]
        if len(days) < len(names):
            continue
        on_one_day = {day.day for day in days} == {1 if are_due_dates else days[0].day}
        is_monthly = len(days) > 1 and (on_one_day or all((day + timedelta(1)).day == 1 for day in days))
        on_workdays = not are_due_dates and all(day.weekday() < 5 for day in days)
        usual: list[Bucket] = ["month"] if is_monthly else ["day", "workday"] if on_workdays else ["day"]
        for kind in [bucket] if bucket else usual:
            position, name, length = _BUCKETS[kind]
            yield Scale(partial(_date_position, position, own), name, length, order=own)


def _date_position(position: Callable[[date], int], order: DateOrder, text: str) -> int | None:
    found = date_readings(text).get(order)
    return position(found.when.date()) if found else None


def _week(day: date) -> int:
    return (day.toordinal() - 1) // 7  # day 1 was a Monday


def _week_name(position: int) -> str:
    return "{}-W{:02}".format(*date.fromordinal(7 * position + 1).isocalendar())


def _month_name(position: int) -> str:
    return f"{position // 12}-{position % 12 + 1:02}"


_BUCKETS: dict[Bucket, tuple[Callable[[date], int], Callable[[int], str], str]] = {
    "day": (date.toordinal, lambda position: str(date.fromordinal(position)), "days"),
    "workday": (  # what is due at the weekend must be made by Friday
        lambda day: 5 * _week(day) + min(day.weekday(), 4),
        lambda position: str(date.fromordinal(7 * (position // 5) + position % 5 + 1)),
        "days",
    ),
    "week": (_week, _week_name, "weeks"),
    "month": (lambda day: 12 * day.year + day.month - 1, _month_name, "months"),
}


def _other_scales(names: Sequence[str], heading: str, order: DateOrder | None) -> Iterator[Scale]:
    said = length_in(heading)
    namers = {"months": _month_name, "weeks": _week_name, "quarters": lambda k: f"{k // 4}-Q{k % 4 + 1}"}
    for length in sorted(namers, key=lambda length: length != said):
        for first in range(2):  # 202027 is a week of 2020 or of 2027
            forms = [_IN_YEAR[first], _IN_YEAR[1 - first], _IN_YEAR[2]]
            yield Scale(partial(_in_year, forms, length), namers[length], length)
    yield Scale(
        lambda text: MONTHS.get(fold(text).removesuffix(".")), calendar.month_abbr.__getitem__, "months", 12
    )
    for days in (7, 5):
        yield Scale(partial(_weekday, days), lambda k: calendar.day_abbr[k - 1], "days", days)
    for own in [order] if order else DATE_ORDERS:
        yield Scale(partial(_day_of_year, own), _day_name, "days", 365, own)
    if not (first_name := _NUMBERED.fullmatch(names[0])):
        return
    before, after = names[0][: first_name.start(2)], first_name[3]
    unit = length_in(before + after) or said
    plain = Scale(partial(_number, words_of(before + after)), lambda k: f"{before}{k}{after}", unit)
    numbers = [plain.position(name) or 0 for name in names]
    last = max(numbers)
    # Without a word for their length, numbers turn the year only where its last is followed by 1.
    cycle = {"weeks": max(52, last), "months": 12, "quarters": 4}.get(unit or "")
    cycle = cycle or (last if last in (12, 13, 52, 53) and 1 in numbers and unit is None else None)
    if cycle and min(numbers) > 0 and last <= min(cycle, 53):
        scale = replace(plain, cycle=cycle)
        turned = _positions(scale, names, may_repeat=False) or []
        if max(turned) - min(turned) < max(len(names), cycle // 2 if unit else 0):
            yield scale
    yield plain


def _in_year(forms: Sequence[re.Pattern[str]], length: str, text: str) -> int | None:
    for form in forms:
        if not (found := form.fullmatch(fold(text))):
            continue
        tag, year = found["tag"], int(found["year"]) + 2000 * (len(found["year"]) == 2)
        number = int(found["number"]) if found["number"] else MONTHS.get(tag or "", 0)
        said = "months" if tag in MONTHS else _LENGTH_OF.get(tag, length)
        if said != length or (tag in MONTHS and found["number"]) or number < 1:
            continue
        if length == "weeks" and number <= date(year, 12, 28).isocalendar().week:
            return _week(date.fromisocalendar(year, number, 1))
        if length != "weeks" and number <= (count := 12 if length == "months" else 4):
            return count * year + number - 1
    return None


def _weekday(days: int, text: str) -> int | None:
    number = WEEKDAYS.get(fold(text).removesuffix("."))
    return number if number and number <= days else None


def _day_of_year(order: DateOrder, text: str) -> int | None:
    """Such as "4 Jan", "Jan-04" or "4.1."."""
    for gap in ("", "/", " "):
        if found := date_readings(f"{text}{gap}{_COMMON_YEAR}").get(order):
            return found.when.timetuple().tm_yday
    return None


def _day_name(position: int) -> str:
    day = date(_COMMON_YEAR, 1, 1) + timedelta(position - 1)
    return f"{day.day} {calendar.month_abbr[day.month]}"


def _number(words: list[str], text: str) -> int | None:
    """Names that differ in a number alone. Another table may leave the words out."""
    found = _NUMBERED.fullmatch(fold(text))
    return int(found[2]) if found and words_of(text) in (words, []) else None
