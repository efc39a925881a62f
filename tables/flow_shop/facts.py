"""Every figure of a plant's tables, by whose it is and for which period."""

from dataclasses import dataclass, field
from typing import NamedTuple

from shopbound.core.errors import InputError
from shopbound.tables import Names, Row, Table
from shopbound.tables.periods import Calendar
from shopbound.tables.units import Measure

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

    def error(self, message: str) -> InputError:
        return self.table.error(message, self.row, self.column)


Owner = tuple[str | None, str | None]
"""A product and a machine. None stands for all, and so it does for a period."""
ByPeriod = dict[str | None, Fact]


@dataclass
class Facts:
    calendar: Calendar
    products: Names
    machines: Names = field(default_factory=lambda: Names("machine", []))
    workshops: dict[str, str] = field(default_factory=dict)
    """Each machine's, where a table says."""
    demand: dict[str, list[tuple[str, Fact]]] = field(default_factory=dict)
    """Each product's orders, with their periods."""
    figures: dict[str, dict[Owner, ByPeriod]] = field(default_factory=dict)
    """Rates are among the times."""
    pairs: dict[Owner, None] = field(default_factory=dict)
    """The products and machines that some row names together."""
    demand_table: Table | None = None
