"""Every figure of a plant's tables, by whose it is and for which period."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from shopbound.core.errors import InputError
from shopbound.tables import Names, Row, Table
from shopbound.tables.periods import Calendar
from shopbound.tables.units import NO_UNIT, Measure, Unit

ONLY_PRODUCT = "Product"
"""The name of the product, where the tables name none."""

QUANTITIES = frozenset({"demand", "initial_stock", "min_stock", "max_stock", "closing_stock", "storage"})
TIMES = frozenset({"time", "rate", "setup_time", "capacity"})


class Fact(NamedTuple):
    figure: str
    measure: Measure | None
    """None for a blank."""
    table: Table
    row: Row
    column: int

    @property
    def unit(self) -> Unit:
        return self.measure.unit if self.measure else NO_UNIT

    def error(self, message: str) -> InputError:
        return self.table.error(message, self.row, self.column)

    def tell(self, message: str) -> None:
        """Of its whole column, so that it is said once."""
        self.table.tell(message, None, self.column)

    def warn(self, message: str) -> None:
        self.table.warn(message, None, self.column)


Owner = tuple[str | None, str | None]
"""A product and a machine. None stands for all, and so it does for a period."""
ByPeriod = dict[str | None, Fact]


@dataclass
class Facts:
    calendar: Calendar
    products: Names
    demand_table: Table
    lists_products: bool
    """Whether a table other than the demand's lists every product."""
    lists_machines: bool = False
    """Whether a table lists every machine. Else each is known from where it is first named."""
    machines: Names = field(default_factory=lambda: Names("machine", []))
    workshops: dict[str, str] = field(default_factory=dict)
    """Each machine's, where a table says."""
    demand: dict[str, list[tuple[str, Fact]]] = field(default_factory=dict)
    """Each product's orders, with their periods."""
    figures: dict[str, dict[Owner, ByPeriod]] = field(default_factory=dict)
    pairs: dict[Owner, None] = field(default_factory=dict)
    """The products and machines that some row names together."""

    @cached_property
    def periods(self) -> Names:
        return Names("period", self.calendar.names)

    def period(self, text: str) -> str | None:
        return self.periods.find(text) or self.calendar.find(text)

    def machine(self, name: str) -> str:
        """Its first spelling. A new name becomes a machine."""
        if not self.machines.find(name):
            self.machines = Names("machine", [*self.machines.names, name])
        return self.machines.spelt(name)

    def of(self, *figures: str) -> list[Fact]:
        return [fact for it in figures for own in self.figures.get(it, {}).values() for fact in own.values()]


def stored(figure: str) -> str:
    """Rates are kept among the times."""
    return "time" if figure == "rate" else figure
