"""Which of a planner's tables, and which of their columns, seem to play which part. The planner decides."""

import re
from collections.abc import Mapping
from contextlib import suppress

from shopbound.core.errors import InputError
from shopbound.tables import Grid, Table, TableReader, fold
from shopbound.tables.changeover.setups import is_setup_table, setup_table
from shopbound.tables.products import keys_in
from shopbound.tables.scheduling.columns import likely_columns
from shopbound.tables.scheduling.request import Request

Tables = Mapping[str, Grid]
"""By their names as a flag takes them, such as `week.xlsx:Orders`. Of two equal ones, the first wins."""

# The first that fits a table's name wins, so "line rates" are rates.
_NAMES = {
    "changeovers": r"change ?over|set ?up|rüst",
    "orders": r"order|auftr|\bjobs?\b",
    "rates": r"\b(rate|speed)s?\b",
    "shifts": r"\bshifts?\b",
    "closed": r"\b(closed|holidays?)\b",
    "products": r"\b(product|item|sku|artikel)s?\b",
    "lines": r"\b(line|machine|resource)s?\b",
}


def _part_named(grid: Grid) -> str | None:
    words = re.sub(r"[\W\d_]+", " ", fold(grid.name))
    return next((part for part, pattern in _NAMES.items() if re.search(pattern, words)), None)


def likely_orders(tables: Tables, reader: TableReader) -> str:
    def merit(name: str) -> tuple[int, ...]:
        grid, roles = tables[name], 0
        with suppress(InputError):
            roles = len(likely_columns(reader.table_in(grid), Request()))
        return _part_named(grid) == "orders", not is_setup_table(grid), roles, _part_named(grid) is None

    return max(tables, key=merit)


def likely_table(part: str, tables: Tables) -> str | None:
    """The rates, shifts, closed days, products or lines, by the name of the sheet or file."""
    return next((name for name, grid in tables.items() if _part_named(grid) == part), None)


def likely_changeovers(orders: Table, tables: Tables, reader: TableReader) -> dict[str, str]:
    """For each column whose values a changeover table mostly names, that table."""
    found: dict[str, str] = {}
    values = {name: own for k, name in enumerate(orders.columns) if name and (own := keys_in(orders, k))}
    for name, grid in tables.items():
        if values and _part_named(grid) in (None, "changeovers", "products") and is_setup_table(grid):
            with suppress(InputError):
                levels = set(map(fold, setup_table(name, "", (), reader).levels))
                column = max(values, key=lambda it: len(values[it] & levels) / len(values[it] | levels))
                if 2 * len(values[column] & levels) > len(values[column]):
                    found.setdefault(column, name)
    return found
