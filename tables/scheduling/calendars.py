"""Each line's calendar, from the flags, from tables of shifts and holidays, and from the table of lines."""

from collections.abc import Iterator, Sequence
from datetime import date

from shopbound.core.errors import located
from shopbound.data.cells import fold, text_of
from shopbound.data.scheduling.instance import MOST_CLOSED_SPANS
from shopbound.tables import Names, Row, Table, TableReader
from shopbound.tables.dates import is_date, read_dates
from shopbound.tables.headings import ALL_LINES, names_lines
from shopbound.tables.lists import known_names
from shopbound.tables.products import side_table
from shopbound.tables.scheduling.opening_hours import Closure, Shift, closed_spans, closures_in, shifts_in
from shopbound.tables.scheduling.request import Request
from shopbound.tables.scheduling.times import DAY, NONE, Times
from shopbound.tables.values import as_cell

_FROM, _TO = ("from", "start", "begin", "von"), ("to", "end", "until", "bis")


class Calendars:
    def __init__(
        self, names: Names, lines: Table | None, request: Request, times: Times, reader: TableReader
    ) -> None:
        self._names, self._times, self._reader = names, times, reader
        self._shifts: dict[str, list[Shift]] = {name: [] for name in names.names}
        self._closures: dict[str, list[Closure]] = {name: [] for name in names.names}
        if isinstance(request.shifts, str):
            with located("--shifts"):
                self._shifts = dict.fromkeys(names.names, shifts_in(request.shifts))
        elif request.shifts is not None:
            self._read_shifts(request.shifts)
        for closed in request.closed:
            if isinstance(closed, str | date):
                with located("--closed"):
                    self._close(names.names, closures_in(text_of(as_cell(closed)), times.order))
            else:
                self._read_closures(closed)
        if lines is not None:
            self._read_own(lines)

    def closed(self, line: str, ready: float, work: float) -> tuple[tuple[float, float], ...] | None:
        """As far as the line needs for so much work after it is ready, so that no schedule runs beyond."""
        if not (self._shifts[line] or self._closures[line]):
            return None
        spans: list[tuple[float, float]] = []
        done = ready + work
        for begins, ends in closed_spans(self._shifts[line], self._closures[line], self._times.dated()):
            if begins > done:
                break
            if len(spans) == MOST_CLOSED_SPANS:
                fault = f"Closed hours are heeded only until {self._times.clock.cell(begins)} on {line!r}."
                self._reader.warn(f"{fault} Check that its work ends by then.")
                break
            spans.append((begins, ends))
            done += max(0, ends - max(begins, ready))
        return tuple(spans) or None

    def _close(self, lines: Sequence[str], closures: Sequence[Closure]) -> None:
        for line in lines:
            self._closures[line] += closures

    def _read_own(self, lines: Table) -> None:
        shifts, closed = lines.find("shifts", "shift", "open hours"), lines.find("closed", "holidays")
        for name, row in zip(self._names.names, lines.rows, strict=True):
            if shifts is not None and fold(row.cells[lines.claim(shifts, "its shifts")]) not in NONE:
                with located(lines.place(row, shifts)):
                    self._shifts[name] = shifts_in(str(row.cells[shifts]))
            if closed is not None and fold(row.cells[lines.claim(closed, "its closed days")]) not in NONE:
                with located(lines.place(row, closed)):
                    self._close([name], closures_in(str(row.cells[closed]), self._times.order))

    def _read_shifts(self, source: object) -> None:
        expected = [("days", "day", "weekday"), _FROM, _TO]
        table = side_table(source, "the shifts", ("shift", "calendar"), expected, self._reader)
        days, opens, closes = table.find(*expected[0]), table.column(*_FROM), table.column(*_TO)
        for k in (days, opens, closes):
            table.claim(k, "the open hours")
        for row, lines in self._rows_by_line(table):
            hours = f"{table.label(row, opens)}-{table.label(row, closes)}"
            with located(table.place(row)):
                shifts = shifts_in(hours if days is None else f"{table.text(row, days)} {hours}")
            for line in lines:
                self._shifts[line] += shifts
        if always := [name for name, own in self._shifts.items() if not own]:
            table.warn(
                f"has no shift for {always[0]!r}, which is taken as always open unless it has its own."
            )
        table.account("the shifts")

    def _read_closures(self, source: object) -> None:
        expected = [(*_FROM, "date", "day"), _TO]
        table = side_table(source, "the closed days", ("closed", "holiday"), expected, self._reader)
        if any(map(is_date, table.header.cells)):
            raise table.error("has no header. Put a row above the dates that says: from, to.")
        dated = [k for k in range(table.width) if any(map(is_date, table.sample(k)))]
        first = table.claim(dated[0] if dated else table.column(*expected[0]), "the closed days")
        last = table.claim(dated[1], "their end") if len(dated) > 1 else first
        moments = (read_dates(table, table.rows, k, self._times.order) for k in (first, last))
        for (row, lines), begins, ends in zip(self._rows_by_line(table), *moments, strict=True):
            if begins is None:
                raise table.error("is empty. Write a date, or remove the row.", row, first)
            ends = ends or begins
            if (until := ends.when + DAY * (not ends.has_time)) <= begins.when:
                raise table.error("does not end after it begins. Give it a later end.", row)
            self._close(lines, [(begins.when, until)])
        for k in table.unclaimed():
            if table.sample(k) and k in (table.find(*_FROM), table.find(*_TO)):
                table.pass_over(k, "write the date and the time in one cell", matters=True)
        table.account("the closed days")

    def _rows_by_line(self, table: Table) -> Iterator[tuple[Row, Sequence[str]]]:
        column = next((k for k in table.unclaimed() if names_lines(table.columns[k])), None)
        for row in table.rows:
            if column is None or fold(row.cells[table.claim(column, "the lines")]) in ALL_LINES:
                yield row, self._names.names
            else:
                yield row, known_names(table, row, column, self._names)
