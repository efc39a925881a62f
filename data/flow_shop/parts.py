"""The parts of a flow-shop instance and of a plan, and the largest plant that is taken."""

from typing import Annotated

from pydantic import BeforeValidator, Discriminator, Field, Tag

from shopbound.core.errors import InputError
from shopbound.core.records import Amount, Count, Name, Number, Record
from shopbound.core.wording import counted

# Every figure is held for every period, so a small file could otherwise ask for all the memory.
MOST_PERIODS = 1_000
MOST_CELLS = 500_000
MOST_ROWS = 100_000


def _as_plain(value: object) -> object:
    """NumPy's and pandas' vectors become lists."""
    return value.tolist() if hasattr(value, "tolist") else value


# Picking the branch first makes an error speak of the list or of the number, not of both.
_SHAPE = Discriminator(lambda value: "list" if isinstance(value, list | tuple) else "number")
_Constant = Annotated[Amount, Tag("number")]

ByPeriod = Annotated[
    _Constant | Annotated[tuple[Amount, ...], Tag("list")], _SHAPE, BeforeValidator(_as_plain)
]
"""One number, or one for each period."""
Prices = Annotated[
    _Constant | Annotated[tuple[Amount | None, ...], Tag("list")], _SHAPE, BeforeValidator(_as_plain)
]
"""The same, with None for a period in which nothing can be bought, or no sale lost."""
_OMITTED_IF_NONE = Field(exclude_if=lambda value: value is None)  # so that what lacks it is stored as ever


class Product(Record):
    name: Name
    demand: ByPeriod
    initial_stock: Amount = 0
    holding_cost: ByPeriod = 0
    outside_cost: Prices | None = None
    max_stock: ByPeriod | None = None
    min_stock: Annotated[ByPeriod | None, _OMITTED_IF_NONE] = None
    shortage_cost: Annotated[Prices | None, _OMITTED_IF_NONE] = None


class Operation(Record):
    """What one product takes on one machine: for each unit, and once in each period that it runs."""

    time: ByPeriod = 0
    cost: ByPeriod = 0
    setup_time: ByPeriod = 0
    setup_cost: ByPeriod = 0


class Machine(Record):
    name: Name
    capacity: ByPeriod | None = None
    operations: dict[Name, Operation] = Field(default_factory=dict)


class Workshop(Record):
    name: Name
    machines: tuple[Machine, ...]


class Lot(Record):
    period: Count
    machine: Name
    product: Name
    quantity: Number


class Purchase(Record):
    period: Count
    product: Name
    quantity: Number


class LostSale(Record):
    period: Count
    product: Name
    quantity: Number


class Plan(Record):
    make: tuple[Lot, ...]
    buy: tuple[Purchase, ...]
    short: Annotated[tuple[LostSale, ...] | None, _OMITTED_IF_NONE] = None
    """The demand that goes unmet. None where no product has a shortage cost."""


def check_size(rows: int, periods: int) -> None:
    """`rows` counts products, machines and operations together."""
    if periods > MOST_PERIODS or rows > MOST_ROWS or rows * periods > MOST_CELLS:
        raise InputError(
            f"too large: {rows:,} products, machines and operations over {counted(periods, 'period')}. "
            f"The limits are {MOST_ROWS:,} of those, {MOST_PERIODS:,} periods, and {MOST_CELLS:,} for "
            "the two multiplied. Plan by product family, or in longer periods."
        )
