"""The figures of products, machines and operations. A row that names a period holds for it alone."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import TypeVar

from shopbound.core.records import did_you_mean
from shopbound.core.wording import listed
from shopbound.tables import Row, Table, fold
from shopbound.tables.flow_shop.names import PERIOD, Names

Key = TypeVar("Key", bound=Hashable)
Value = float | list[float | None] | None


@dataclass(frozen=True)
class Figure:
    names: tuple[str, ...]
    absent: float | None = 0
    is_limit: bool = False
    is_needed: bool = False


PRODUCT_FIGURES = {
    "initial_stock": Figure(("initial stock", "opening stock", "initial inventory", "on hand", "stock")),
    "holding_cost": Figure(("holding cost", "inventory cost", "holding")),
    "outside_cost": Figure(("outside cost", "purchase cost", "purchase price", "buying cost"), absent=None),
    "max_stock": Figure(("max stock", "maximum stock", "stock limit"), absent=None, is_limit=True),
}
CAPACITY = Figure(("capacity", "available time"), absent=None, is_limit=True, is_needed=True)
OPERATION_FIGURES = {
    "time": Figure(("time", "unit time", "time per unit", "run time", "processing time"), is_needed=True),
    "cost": Figure(("cost", "unit cost", "cost per unit", "production cost")),
    "setup_time": Figure(("set-up time", "changeover time")),
    "setup_cost": Figure(("set-up cost", "changeover cost")),
}

RowsByPeriod = dict[str | None, Row]
"""None stands for the row that holds in all other periods."""


def rows_by_key(table: Table, key_of: Callable[[Row], Key], periods: Names) -> dict[Key, RowsByPeriod]:
    column, groups = table.find(*PERIOD), dict[Key, RowsByPeriod]()
    for row in table.rows:
        period = None if column is None or row.cells[column] is None else periods.read(table, row, column)
        first = groups.setdefault(key_of(row), {}).setdefault(period, row)
        if first.cells != row.cells:
            raise table.error(f"gives other figures for what row {first.number} has given. Keep one.", row)
    return groups


def columns_of(table: Table, figures: Mapping[str, Figure], others: Iterable[int | None]) -> dict[str, int]:
    """The figures that have a column. One that is neither these nor among `others` is passed over."""
    found = {key: (table.column if it.is_needed else table.find)(*it.names) for key, it in figures.items()}
    missing = [figures[key].names[0] for key, column in found.items() if column is None]
    known = {*found.values(), *others, table.find(*PERIOD)}
    unused = [k for k in range(table.width) if k not in known]
    for k in unused:
        hint = did_you_mean(fold(table.columns[k]), missing)
        if hint and any(table.is_number(row, k) for row in table.rows):
            raise table.error(f"is not a known column.{hint} Rename it, or remove it.", table.header, k)
    if unused:
        also = f" It can also have {listed(missing)}." if missing else ""
        names = listed([table.columns[k] or "(unnamed)" for k in unused])
        table.note(f"{table.source}: took no notice of the columns {names}.{also}")
    return {key: column for key, column in found.items() if column is not None}


def figure_in(table: Table, row: Row, column: int) -> float | None:
    """None for a blank or a dash."""
    return None if fold(row.cells[column]) == "-" else table.optional_number(row, column, least=0)


def value_of(table: Table, rows: RowsByPeriod, column: int, figure: Figure, periods: Names) -> Value:
    given = {period: figure_in(table, row, column) for period, row in rows.items()}
    if None not in rows and len(rows) < len(periods.names):
        lacking = listed([period for period in periods.names if period not in rows])
        mend = "Add the rows, or one with an empty period for all the rest."
        raise table.error(
            f"has no row like it for the periods {lacking}. {mend}", next(iter(rows.values())), column
        )
    return spread(table, next(iter(rows.values())), column, given, figure, periods)


def spread(
    table: Table,
    row: Row,
    column: int,
    given: Mapping[str | None, float | None],
    figure: Figure,
    periods: Names,
) -> Value:
    """One number if all periods agree, or else a list."""
    usual = figure.absent if given.get(None) is None else given[None]
    if given.keys() == {None}:
        return usual
    values = [usual if given.get(period) is None else given[period] for period in periods.names]
    if len(set(values)) == 1:
        return values[0]
    if figure.is_limit and None in values:
        lacking = periods.names[values.index(None)]
        raise table.error(
            f"has a limit in some periods, but none in {lacking!r}. Give each one.", row, column
        )
    return values
