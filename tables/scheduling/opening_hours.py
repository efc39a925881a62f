"""Shifts and holidays, as the spans in which a line is closed."""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import count, pairwise

from shopbound.core.errors import InputError
from shopbound.data.cells import fold
from shopbound.data.scheduling.clock_times import WallClock
from shopbound.tables.dates import WEEKDAYS, DateOrder, date_readings
from shopbound.tables.scheduling.times import DAY, moment_in

Shift = tuple[int, int]
"""From and to, in minutes after Monday 00:00. It may run into the next week."""
Closure = tuple[datetime, datetime]

_DAY, _WEEK = 1440, 10_080
_HOUR = r"(\d\d?)(?:[:.h](\d\d)(?::00)?)? ?([ap]m)?"
_UNTIL = r" ?(?:-|\.\.|to\b|bis\b) ?"
_PIECE = re.compile(
    rf"[ ,;/&+:]*(?:and )?(?:{_HOUR}{_UNTIL}{_HOUR}|([^\W\d]+)\.?(?:{_UNTIL}([^\W\d]+)\.?)?)[ ,;]*"
)
_SHORTHANDS = {"24/7": "mon-sun", "24/5": "mon-fri", "daily": "mon-sun", "weekdays": "mon-fri"}
_SPAN = re.compile(r" ?\.\. ?| (?:to|until|bis|-) |(?<=:\d\d)-|(?<=\.\d{4})-|(?<=/\d{4})-|(?<=-\d\d-\d\d)/")


def shifts_in(text: str) -> list[Shift]:
    """Hours belong to the days named last, or to every day. Days without hours are open throughout."""
    rest = re.sub("|".join(_SHORTHANDS), lambda found: _SHORTHANDS[found[0]], fold(text.replace("\n", ",")))
    if not re.search(r"\blu", rest):  # without a French or Spanish Monday, these two are German
        rest = re.sub(r"\bdo\b", "thu", re.sub(r"\bdi\b", "tue", rest))
    form = "Write them as 'Mon-Fri 06:00-22:00, Sat 06:00-12:00'."
    fault = InputError(f"{text!r} cannot be read as open hours. {form}")
    groups: list[tuple[list[int], list[Shift]]] = []
    while rest or not groups:
        if not (piece := _PIECE.match(rest)) or not {piece[7], piece[8]} <= {None, *WEEKDAYS}:
            raise fault
        rest = rest[piece.end() :]
        if piece[7]:
            first, last = WEEKDAYS[piece[7]] - 1, WEEKDAYS[piece[8] or piece[7]] - 1
            groups += [([], [])] if not groups or groups[-1][1] else []
            groups[-1][0].extend((first + k) % 7 for k in range((last - first) % 7 + 1))
            continue
        opens, closes = _minute(*piece.group(1, 2, 3)), _minute(*piece.group(4, 5, 6))
        if max(opens, closes) > _DAY or max(int(piece[2] or 0), int(piece[5] or 0)) > 59:
            raise fault
        groups = groups or [([], [])]
        groups[-1][1].append((opens % _DAY, opens % _DAY + ((closes - opens) % _DAY or _DAY)))
    if len(groups) > 1 and not groups[0][0] and not groups[-1][1]:  # the days follow their hours
        groups = [(after[0], before[1]) for before, after in pairwise(groups)]
    return [
        (_DAY * day + opens, _DAY * day + closes)
        for days, hours in groups
        for day in days or range(7)
        for opens, closes in hours or [(0, _DAY)]
    ]


def _minute(hour: str, minute: str | None, half: str | None) -> int:
    return 60 * (int(hour) % 12 + 12 * (half == "pm") if half else int(hour)) + int(minute or 0)


def closures_in(text: str, order: DateOrder | None) -> list[Closure]:
    """Days or spans, between commas. A span takes in its last day."""
    found = []
    for part in filter(None, map(fold, re.split(r"[;\n]|,(?! ?\d{4}(?![-/.\d])| ?\d\d?:)", text))):
        first, *rest = _SPAN.split(part, maxsplit=1)
        begins = moment_in(first, order)
        last = rest[0] if rest else first
        is_hour = ":" in last and not date_readings(last)
        ends = moment_in(f"{begins.when:%F} {last}" if is_hour else last, order)
        until = ends.when + DAY * (not ends.has_time or (is_hour and ends.when < begins.when))
        if until <= begins.when:
            raise InputError(
                f"{part!r} does not end after it begins. Write it as '2027-12-24 to 2027-12-26'."
            )
        found.append((begins.when, until))
    return found


def closed_spans(
    shifts: Sequence[Shift], closures: Sequence[Closure], clock: WallClock
) -> Iterator[tuple[float, float]]:
    """From time 0, in order and apart. With shifts they never end."""
    assert clock.begin is not None
    waiting = sorted(closures, reverse=True)
    nights = _between_shifts(shifts, clock.begin)
    night, begins, ends = next(nights, None), clock.begin, clock.begin
    while waiting or night:
        if night and not (waiting and waiting[-1] < night):
            span, night = night, next(nights, None)
        else:
            span = waiting.pop()
        if span[0] > ends:
            if begins < ends:
                yield clock.time_of(begins), clock.time_of(ends)
            begins = span[0]
        ends = max(ends, span[1])
    if begins < ends:
        yield clock.time_of(begins), clock.time_of(ends)


def _between_shifts(shifts: Sequence[Shift], begin: datetime) -> Iterator[Closure]:
    gaps, reached = [], max([0, *(closes - _WEEK for _, closes in shifts)])
    for opens, closes in [*sorted(shifts), (_WEEK, _WEEK)]:
        gaps += [(reached, opens)] if opens > reached else []
        reached = max(reached, closes)
    monday = datetime.combine(begin.date(), datetime.min.time()) - DAY * begin.weekday()
    for week in count() if shifts and gaps else ():
        for closes, opens in gaps:
            begins = monday + timedelta(weeks=week)
            yield begins + timedelta(minutes=closes), begins + timedelta(minutes=opens)
