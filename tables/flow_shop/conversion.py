"""Brings a plant's figures into one unit of time, one of money, and each product's own unit of quantity."""

from functools import partial

from shopbound.data.cells import tidy
from shopbound.tables import Row, Table, fold
from shopbound.tables.flow_shop.facts import QUANTITIES, TIMES, Fact, Facts
from shopbound.tables.flow_shop.roles import spoken
from shopbound.tables.units import CURRENCIES, MINUTES_IN, NO_UNIT, Measure, Term, Unit, time_name

_NONE = frozenset({"-", "--", "n/a", "none", "unlimited", "no limit", "inf", "∞"})
_PER_PRODUCT = frozenset({"time", "cost", "holding_cost", "outside_cost", "shortage_cost"})
_WORKING_DAYS = "A day may have 8 working hours or 24. Give all times in hours or minutes."


def measure_of(table: Table, row: Row, column: int, figure: str, heading: str) -> Measure | None:
    """A cell with its unit, which must suit the figure. None for a blank."""
    cell = row.cells[column]
    if figure == "whole_units":
        return None if cell is None else Measure(table.flag(row, column))
    if isinstance(cell, str) and (fold(cell) in _NONE or (figure in ("time", "rate") and fold(cell) == "x")):
        return None
    found = table.measure(row, column, table.unit_of(row, column, partial(_suits, figure), heading))
    if found and found.unit != NO_UNIT and not _suits(figure, found.unit):
        fault = f"has a unit that does not suit the {spoken(figure)}. Correct it."
        raise table.error(f"{table.text(row, column)!r} {fault}", row, column)
    return found


def _suits(figure: str, unit: Unit) -> bool:
    kind, is_money = unit.top.kind, unit.top.kind in CURRENCIES
    if figure in QUANTITIES:
        return kind not in ("", "time") and not is_money
    if figure in TIMES:
        may_be_time = kind in ("time", "shift", "share") or bool(unit.per) or figure == "capacity"
        return may_be_time and unit != NO_UNIT and not is_money
    is_scaled = (kind in ("", "count") and bool(unit.per)) or (kind == "count" and unit.top.size > 1)
    return is_money or kind == "share" or is_scaled


def is_rate(fact: Fact) -> bool:
    """A unit such as "pcs/h" or "min/pc" outranks the heading."""
    if fact.measure is None or fact.figure not in ("time", "rate"):
        return False
    return fact.measure.unit.is_rate or (fact.figure == "rate" and not fact.measure.unit.minutes)


class Conversion:
    def __init__(self, facts: Facts) -> None:
        given = [(fact, fact.measure) for fact in facts.of(*facts.figures) if fact.measure]
        self._period = facts.calendar.minutes
        self._bases = {
            name: next((it.unit.top for _, it in own if it.unit.top.kind), Term())
            for name, own in facts.demand.items()
        }
        self._adopted: dict[str, Term] = {}
        self.minutes = _unit_of_time([it for it in given if it[0].figure in TIMES])
        money = {measure.unit.top: fact for fact, measure in given if measure.unit.top.kind in CURRENCIES}
        if len(kinds := sorted({term.kind.upper() for term in money})) > 1:
            fault = f"the costs are in both {kinds[0]} and {kinds[1]}."
            raise [*money.values()][-1].error(f"{fault} Give all in one currency.")
        self._money = next(iter(money)).size if len(money) == 1 else 1

    @property
    def summary(self) -> str:
        return f" Times are in {time_name(self.minutes)}." if self.minutes else ""

    def value(self, fact: Fact, product: str | None, unit_cost: float | None = None) -> float | None:
        """`unit_cost` is what a share refers to."""
        if (measure := fact.measure) is None:
            return None
        unit, figure, value = measure.unit, fact.figure, measure.value
        if not unit.top.kind and not unit.per and figure != "rate":
            return value
        if unit.top.kind == "share":
            if figure != "holding_cost" or not unit_cost:
                plain = f"Give the {spoken(figure)} as a figure"
                mend = "Add the product's unit cost" if figure == "holding_cost" else plain
                raise fact.error(f"is a percentage, but of nothing that is known. {mend}.")
            value *= unit.top.size * unit_cost
        elif is_rate(fact):
            made = measure.rate_in(self.minutes or 1) * self._quantity(fact, unit.top, product)
            return tidy(1 / made) if made else None
        elif unit.minutes:
            value = measure.time_in(self.minutes or 1)
        elif unit.top.kind in CURRENCIES:
            value *= unit.top.size / self._money
        elif figure in QUANTITIES or figure == "capacity":
            value *= self._quantity(fact, unit.top, product)
        elif unit.top.size > 1:  # a cost "in thousands"
            value *= unit.top.size
        for term in unit.per:
            if term.kind == "time":
                value *= self._per_period(fact, term.size)
            elif term.kind == "shift":
                fact.warn("is for a shift, so each period was taken to be one.")
            elif figure in _PER_PRODUCT or figure == "rate":
                value /= self._quantity(fact, term, product)
        return tidy(value)

    def _quantity(self, fact: Fact, term: Term, product: str | None) -> float:
        """How many of the demand's units one `term` is. "Unit" or "piece" may stand for any of them."""
        base = self._bases.get(product or "", next(iter(self._bases.values()), Term()))
        if not term.kind or (term.kind == "count" and base.kind != "count"):
            return term.size
        if base.kind in ("", "count") and term.kind not in ("count", "batch"):
            is_plain = not self._bases.get(product or "", Term()).kind
            scaled = Term(term.kind, base.size)
            base = self._adopted.setdefault(product or "", term) if base.size == 1 else scaled
            if is_plain and base.kind == term.kind and base.size != term.size:
                raise fact.error(
                    "is in another unit than other figures, and the demand has none. Name one in its header."
                )
        if base.kind != term.kind:
            fault = f"counts by {term.kind}, which cannot be converted to the demand's unit."
            raise fact.error(f"{fault} Give the {spoken(fact.figure)} in that unit.")
        return term.size / base.size

    def _per_period(self, fact: Fact, minutes: float) -> float:
        is_price = fact.figure in ("cost", "setup_cost", "outside_cost", "shortage_cost")
        if is_price and minutes < MINUTES_IN["days"]:
            raise fact.error(f"is a rate. Give the {spoken(fact.figure)} of one unit of the product.")
        if fact.figure not in ("holding_cost", "capacity") or minutes == self._period:
            return 1
        per = time_name(minutes).removesuffix("s")
        if self._period is None and minutes < MINUTES_IN["years"]:
            fact.tell(f"is per {per}, so each period was taken to be one.")
            return 1
        counts_days = fact.figure == "capacity" and MINUTES_IN["days"] in (minutes, self._period)
        if self._period is None or counts_days:
            mend = "Give it for one period; or, if the demand has dates, group them with --bucket."
            raise fact.error(f"is per {per}, and it is not known how that compares with a period. {mend}")
        factor = self._period / minutes
        fact.tell(f"is per {per}, and was multiplied by {factor:.4g} to fit a period.")
        return factor


def _unit_of_time(timed: list[tuple[Fact, Measure]]) -> float | None:
    """The one that all times share, or else the minute. Only in the first case may some have no unit."""
    sizes: dict[float | None, Fact] = {}
    counts = None
    for fact, measure in timed:
        size = measure.unit.per_minutes if is_rate(fact) else measure.unit.minutes
        if measure.unit.top.kind == "shift":
            sizes.setdefault(-1, fact)
        elif fact.figure == "capacity" and measure.unit.top.kind not in ("", "time", "share"):
            counts = fact
        elif measure.value or size:
            sizes.setdefault(0 if measure.is_duration else size, fact)
    plain, shifts = sizes.pop(None, None), sizes.pop(-1, None)
    if sizes and (other := counts or shifts):
        raise other.error("is not a time, though other figures are. Give the capacity in hours or minutes.")
    if len(sizes) == 1 and 0 not in sizes:
        return next(iter(sizes))
    if plain and sizes:
        raise plain.error(
            "has no unit, and other times have different ones. Name it in the header, as in 'time (min)'."
        )
    for size, fact in sizes.items():
        if (size or 0) >= MINUTES_IN["days"]:
            raise fact.error(f"is in {time_name(size or 0)}, and other times are not. {_WORKING_DAYS}")
    return 1.0 if sizes else None
