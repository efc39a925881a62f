"""The plant's lines: their names, and how long each takes for each order."""

from dataclasses import dataclass
from numbers import Integral

from shopbound.core.errors import InputError
from shopbound.core.wording import listed
from shopbound.data.cells import fold
from shopbound.data.scheduling.instance import MOST_LINES
from shopbound.tables import Names, Row, Table, TableReader
from shopbound.tables.headings import names_lines
from shopbound.tables.lists import known_names, read_lists
from shopbound.tables.names import each_once
from shopbound.tables.products import side_table
from shopbound.tables.scheduling.line_times import among, times_in
from shopbound.tables.scheduling.rates import Rate, Rates, names_rate, rate_at, read_rates
from shopbound.tables.scheduling.request import Request
from shopbound.tables.scheduling.times import NONE, Times
from shopbound.tables.units import Measure, unit_in

_ANY = NONE | {"*", "any", "all"}
_AMOUNTS = ("count", "mass", "volume", "case", "pallet", "batch")


@dataclass(frozen=True)
class Lines:
    names: Names
    table: Table | None
    rates: Rates | None
    time_columns: dict[str, int]
    """Where the orders have a column of run times for each line."""


def read_lines(
    orders: Table, allowed: int | None, time_columns: dict[str, int], request: Request, reader: TableReader
) -> Lines:
    """`allowed` is the orders' column of lines."""
    table, names = None, []
    if isinstance(request.lines, Integral):
        if not 1 <= int(request.lines) <= MOST_LINES:
            raise InputError(f"--lines: should be from 1 to {MOST_LINES}, or a table, not {request.lines}.")
        names = [str(k + 1) for k in range(int(request.lines))]
    elif request.lines is not None:
        expected = [("line", "machine", "name"), "speed", "available", "shifts", *request.by]
        table = side_table(request.lines, "the lines", ("line", "machine", "resource"), expected, reader)
        names = _names_in(table)
    known = Names("line", names) if names else None
    rates = None if request.rates is None else read_rates(request.rates, orders, known, reader)
    names = names or list(time_columns or (rates.lines if rates else ()))
    if not names and allowed is not None:
        listed_lines = (it for own in read_lists(orders, allowed, guess=False) for it in own)
        names = sorted(each_once(it for it in listed_lines if fold(it) not in _ANY), key=_by_number)
    known = Names("line", names or ["1"], table.source if table else "")
    return Lines(known, table, rates, among(known, time_columns, orders))


def _by_number(name: str) -> tuple[int, str]:
    """Line 2 comes before line 10."""
    return len(name), name


def _names_in(table: Table) -> list[str]:
    headed = [k for k in range(table.width) if names_lines(table.columns[k])]
    distinct = [k for k in headed if len(table.distinct(k)) == len(table.rows)]
    column = table.claim([*distinct, table.find("name") or 0][0], "the name")
    first: dict[str, Row] = {}
    for row in table.rows:
        if (other := first.setdefault(fold(table.label(row, column)), row)) is not row:
            raise table.error(f"is in row {other.number} too. Give each line one row.", row, column)
    return [table.label(row, column) for row in table.rows]


def run_times(orders: Table, columns: dict[str, int], lines: Lines, times: Times) -> list[dict[str, float]]:
    """Each order's time on each line that can run it. A run time wins over a quantity.

    An order whose quantity is 0 has none.
    """
    duration, quantity, allowed = (columns.get(flag) for flag in ("duration", "quantity", "line"))
    speeds = _speeds(lines) if quantity is not None and lines.rates is None else {}
    found: list[dict[str, float]] = []
    for row in orders.rows:
        names = lines.names.names
        if allowed is not None and fold(row.cells[allowed]) not in _ANY:
            names = known_names(orders, row, allowed, lines.names)
        amount = None if quantity is None else _quantity(orders, row, quantity)
        time = None if duration is None else times.length(orders, row, duration)
        by_line = times_in(orders, row, {it: k for it, k in lines.time_columns.items() if it in names}, times)
        if by_line or (amount is not None and not amount.value and not time):
            found.append(by_line)
        elif lines.time_columns and not (amount and (speeds or lines.rates)):
            raise orders.error(f"has no run time on {listed(names)}. Write one.", row)
        elif time is not None and duration is not None and _is_per_piece(orders, duration):
            if amount is None:
                mend = "Give the order's quantity with --quantity, or take 'per' out of the heading."
                raise orders.error(f"is a time for each piece. {mend}", row, duration)
            time = rate_at(orders, row, duration).time_for(amount, times.clock.minutes)
            found.append(dict.fromkeys(names, time or 0.0))
        elif time is not None:
            found.append(dict.fromkeys(names, time))
        elif amount is None:
            raise orders.error("is empty. Write a figure.", row, duration if quantity is None else quantity)
        elif not (speeds or lines.rates):
            mend = "Give --rates, or --lines with a column 'speed'; or name run times with --duration."
            raise orders.error(f"is a quantity, and no line has a speed. {mend}", row, quantity)
        else:
            rates = {name: lines.rates.of(row, name) if lines.rates else speeds[name] for name in names}
            own = {name: rate and rate.time_for(amount, times.clock.minutes) for name, rate in rates.items()}
            found.append({name: time for name, time in own.items() if isinstance(time, float)})
            if not found[-1]:
                what = repr(orders.text(row, lines.rates.product)) if lines.rates else "it"
                home = lines.rates.table if lines.rates else lines.table
                mend = f"Give it one in {home and home.source}."
                fault = f"no line can run {what}, as it has no rate on {listed(names)}."
                raise orders.error(f"{fault} {mend}", row)
    return found


def _is_per_piece(orders: Table, column: int) -> bool:
    """A time per batch is taken as the order's."""
    unit = unit_in(orders.unit_row.get(column) or orders.columns[column])
    return bool(unit.minutes) and any(term.kind in _AMOUNTS[:-1] for term in unit.per)


def _quantity(orders: Table, row: Row, column: int) -> Measure | None:
    found = orders.measure(row, column, orders.unit_of(row, column, lambda it: it.top.kind in _AMOUNTS))
    if found is not None and found.unit.top.kind not in ("", *_AMOUNTS):
        raise orders.error(f"{orders.text(row, column)!r} is no quantity. Write a number.", row, column)
    return found


def _speeds(lines: Lines) -> dict[str, Rate]:
    if (table := lines.table) is None:
        return {}
    found = [k for k in table.unclaimed() if names_rate(table.columns[k])]
    if len(found) > 1 and (exact := table.find("speed")) is not None:
        found = [exact]
    if len(found) > 1:
        raise table.error(f"each of {table.listing(found)} could be the speed. Call one 'speed'.")
    return {
        name: rate_at(table, row, table.claim(k, "the speed"))
        for k in found
        for name, row in zip(lines.names.names, table.rows, strict=True)
    }
