"""How fast each line makes each product: a matrix either way round, or a list."""

import re
from collections.abc import Sequence, Set
from dataclasses import dataclass
from typing import NamedTuple

from shopbound.core.wording import listed
from shopbound.data.cells import fold, is_error, label_of, words_of
from shopbound.tables import Names, Row, Table, TableReader
from shopbound.tables.headings import names_lines
from shopbound.tables.names import each_once
from shopbound.tables.products import keys_in, side_table
from shopbound.tables.scheduling.times import NONE
from shopbound.tables.units import NO_UNIT, Measure, Term, Unit, is_figure, unit_in

ANY_LINE = ""

CANNOT = NONE | {"x", "no"}
_RATE_WORDS = frozenset({"rate", "speed", "throughput", "output", "cycle", "leistung"})


class Rate(NamedTuple):
    """A rate, or a time for each piece, where it stands."""

    table: Table
    row: Row
    column: int
    unit: Unit

    def time_for(self, quantity: Measure, minutes: float) -> float | None:
        """In a unit of this length; None where the line cannot run it."""
        if fold(self.row.cells[self.column]) in CANNOT:
            return None
        rate = self.table.measure(self.row, self.column, self.unit)
        if rate is None or not rate.value:
            return None
        is_time = rate.unit.minutes is not None
        counted, asked = next(iter(rate.unit.per), Term()) if is_time else rate.unit.top, quantity.unit.top
        kinds = {counted.kind, asked.kind} - {"", "count"}
        if len(kinds) > 1 or counted.kind == "share":
            fault = f"is no rate for a quantity by {asked.kind or 'number'}. Give both in one unit."
            text = self.table.text(self.row, self.column)
            raise self.table.error(f"{text!r} {fault}", self.row, self.column)
        is_alike = counted.kind == asked.kind
        sizes = [it.size if is_alike or it.kind == "count" else 1 for it in (asked, counted)]
        amount = quantity.value * sizes[0] / sizes[1]
        if is_time:
            return amount * rate.time_in(minutes)
        return amount * (rate.unit.per_minutes or minutes) / (rate.value * minutes)


@dataclass(frozen=True)
class Rates:
    table: Table
    product: int
    """The orders' column."""
    lines: Sequence[str]
    rates: dict[tuple[str, str], Rate]
    """By folded product and folded line."""

    def of(self, order: Row, line: str) -> Rate | None:
        product = fold(order.cells[self.product])
        return self.rates.get((product, fold(line))) or self.rates.get((product, ANY_LINE))


def rate_at(table: Table, row: Row, column: int, heading: str | None = None) -> Rate:
    """`heading` is a matrix's corner. A line called "Mixer H" says nothing of hours."""
    unit = table.unit_of(row, column, lambda it: it.is_rate or bool(it.minutes and it.per))
    if unit == NO_UNIT:
        unit = table.unit_of(row, column, lambda it: it.is_rate or bool(it.minutes), heading)
    said = unit_in(table.columns[column] if heading is None else heading)
    if any(term.kind == "shift" for term in said.per):
        raise table.error("is per shift, whose length is not known. Give it per hour.", None, column)
    return Rate(table, row, column, unit)


def read_rates(source: object, orders: Table, known: Names | None, reader: TableReader) -> Rates:
    """`known` are the lines, if they are named elsewhere."""
    table = side_table(source, "the rates", ("rate", "speed"), (), reader)
    product, down = _product_columns(table, orders)
    cells = _lines_down(table, orders, product) if down is None else _products_down(table, down, known)
    rates: dict[tuple[str, str], Rate] = {}
    for name, line, rate in cells:
        other = rates.setdefault((fold(name), fold(line)), rate)
        if fold(other.row.cells[other.column]) != fold(rate.row.cells[rate.column]):
            fault = f"{name!r} has another rate in row {other.row.number}. Keep one."
            raise table.error(fault, rate.row, rate.column)
    lines = each_once(line for _, line, _ in cells if line)
    if known and (strange := [line for line in lines if not known.find(line)]):
        table.warn(f"the rates on {listed(strange)} are not used, as the lines are {listed(known.names)}.")
    pers = {rate.unit.per_minutes or rate.unit.minutes for rate in rates.values()}
    if None in pers:
        table.warn(
            "a rate without a unit is per --unit, which is a minute by default. Else head it as in cases/h."
        )
    table.account("the rates")
    orders.claim(product, "the product")
    return Rates(table, product, lines, rates)


def _product_columns(table: Table, orders: Table) -> tuple[int, int | None]:
    """The orders' column and the table's that share most names. None stands for the table's header."""
    sides: dict[int | None, set[str]] = {k: keys_in(table, k) for k in range(table.width)}
    sides[None] = set(map(fold, table.columns[1:]))
    own = {k: keys for k in range(orders.width) if (keys := keys_in(orders, k))}

    def merit(pair: tuple[int, int | None]) -> tuple[float, ...]:
        k, side = pair
        shared = own[k] & sides[side]
        is_named = side is not None and fold(table.columns[side]) == fold(orders.columns[k])
        is_label = side in (0, None) or not all(map(is_figure, shared))  # quantities may equal rates
        needed = bool(shared), not names_lines(orders.columns[k]), is_named or is_label
        return *needed, len(shared) / len(own[k]), is_named, len(shared)

    best = max(((k, side) for k in own for side in sides), key=merit)
    if not all(merit(best)[:3]):
        raise table.error(
            f"names no product that a column of the orders holds ({orders.listing()}). "
            "Use the same names in both, or join them with --products."
        )
    return best


def _holds_rates(table: Table, column: int) -> bool:
    cells = [it for it in table.sample(column) if fold(it) not in CANNOT]
    return 2 * sum(is_figure(it) or is_error(it) for it in cells) >= len(cells)


def _lines_down(table: Table, orders: Table, product: int) -> list[tuple[str, str, Rate]]:
    table.claim(0, "the line")
    products, corner = keys_in(orders, product), table.columns[0]
    return [
        (table.columns[k], table.label(row, 0), rate_at(table, row, table.claim(k, "rates"), corner))
        for k in range(1, table.width)
        if fold(table.columns[k]) in products
        for row in table.rows
    ]


def _products_down(table: Table, down: int, known: Names | None) -> list[tuple[str, str, Rate]]:
    table.claim(down, "the product")
    others = [k for k in table.unclaimed() if k not in table.unit_columns and table.columns[k]]
    figures = [k for k in others if _holds_rates(table, k)]
    is_list = len(keys_in(table, down)) < len(table.rows) or len(figures) <= 2

    def lists_lines(k: int) -> bool:
        if k in figures:  # "Line" may hold numbers, but "Line 1" holds rates
            return is_list and table.columns[k].isalpha() and names_lines(table.columns[k])
        return names_lines(table.columns[k]) or bool(known and all(map(known.find, table.sample(k))))

    line = next(filter(lists_lines, others), None)
    if line is None and len(keys_in(table, down)) < len(table.rows) and len(figures) == 1:
        line = next((k for k in others if k not in figures), None)
    figures = [k for k in figures if k != line]
    named = [k for k in figures if names_rate(table.columns[k], _RATE_WORDS)]
    is_one_rate = len(named) == 1 and not (known and known.find(_line_name(table.columns[named[0]])))
    if line is None and not is_one_rate:
        if not known and any(names_lines(table.columns[k]) for k in figures):
            for k in [k for k in figures if not (k in named or names_lines(table.columns[k]))]:
                table.pass_over(k, "it seems to be no line. If it is one, list it with --lines", matters=True)
                figures.remove(k)
        lines = {table.claim(k, "a line's rates"): _line_name(table.columns[k]) for k in figures}
        return [
            (table.label(row, down), name, rate_at(table, row, k, table.columns[down]))
            for k, name in lines.items()
            for row in table.rows
        ]
    if len(named or figures) != 1:
        raise table.error(f"has no one column of rates. Call it 'rate'. Its columns are {table.listing()}.")
    rate = table.claim((named or figures)[0], "the rate")
    table.claim(line, "the line")
    return [
        (table.label(it, down), ANY_LINE if line is None else table.label(it, line), rate_at(table, it, rate))
        for it in table.rows
    ]


def names_rate(heading: str, words: Set[str] = frozenset({"speed", "rate"})) -> bool:
    return not words.isdisjoint(words_of(heading)) or unit_in(heading).is_rate


def _line_name(heading: str) -> str:
    """Without a unit in brackets."""
    found = re.fullmatch(r"(.+?) ?[(\[](.*)[)\]]", heading)
    return label_of(found[1] if found and unit_in(found[2]).per else heading)
