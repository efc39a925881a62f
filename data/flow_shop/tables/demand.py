"""Demand, with a column for each period or a row for each product and period. It names the periods."""

import itertools
import re
from typing import NamedTuple

from shopbound.data.files import located
from shopbound.data.flow_shop.sizes import check_size
from shopbound.data.flow_shop.tables.figures import PRODUCT_FIGURES, figure_in
from shopbound.data.flow_shop.tables.names import PERIOD, PRODUCT, QUANTITY, Names, names_in
from shopbound.data.presentation import listed
from shopbound.data.tables import Row, Table, fold
from shopbound.data.tables.non_data import is_total_label

_NUMBERED = re.compile(r"(\D*)(\d{1,9})")
_ISO_DATE = re.compile(r"\d{4}-(\d\d(-\d\d)?|w\d\d)")


class Demand(NamedTuple):
    periods: Names
    units: dict[str, list[float]]


def product_column(table: Table) -> int:
    """The corner of a grid of products by periods is often left empty."""
    is_cornered = table.find(*PRODUCT) is None and not table.columns[0]
    return 0 if is_cornered else table.column(*PRODUCT, "name")


def read_demand(table: Table, products: Names) -> Demand:
    """Rows for the same product add up."""
    column, dated = product_column(table), table.find(*PERIOD)
    if dated is None:
        columns = _period_columns(table, column)
        periods = [table.label(table.header, k) for k in columns]
    else:
        periods = _periods_in_order(table, dated)
    with located(table.source):
        check_size(len(products.names), len(periods))
    known, position = Names("period", periods), {period: t for t, period in enumerate(periods)}
    units = {name: [0.0] * len(periods) for name in products.names}
    seen: dict[tuple[str, int], bool] = {}
    amounts = None if dated is None else table.column(*QUANTITY)
    for row in table.rows:
        name = products.read(table, row, column)
        first = 0 if dated is None else position[known.read(table, row, dated)]
        for t, k in enumerate(columns if amounts is None else [amounts], first):
            units[name][t] += _units(table, row, k, len(periods))
        seen[name, first] = (name, first) in seen
    if repeated := list(dict.fromkeys(name for (name, _), again in seen.items() if again)):
        table.note(f"{table.source}: added up the demand for {listed(repeated)}, listed more than once.")
    if unlisted := sorted(units.keys() - {name for name, _ in seen}):
        table.note(f"{table.source}: has no row for {listed(unlisted)}, so their demand is 0.")
    return Demand(known, units)


def _units(table: Table, row: Row, column: int, periods: int) -> float:
    if row.cells[column] is None:
        raise table.error(
            f"is empty. Each of the {periods} periods needs a demand: write 0 for none.", row, column
        )
    return figure_in(table, row, column) or 0.0


def _period_columns(table: Table, products: int) -> list[int]:
    taken = {products, *(table.find(*figure.names) for figure in PRODUCT_FIGURES.values())}
    others = [k for k in range(table.width) if k not in taken]
    columns = [k for k in others if k > products and _is_period(table, k)]
    if skipped := [table.columns[k] or "(unnamed)" for k in others if k not in columns]:
        table.note(f"{table.source}: took no notice of the columns {listed(skipped)}, which are no periods.")
    if not columns:
        raise table.error("has no periods. Give each a column, or add the columns 'period' and 'demand'.")
    plain = [k for k in columns if not _has_digit(table.columns[k])]
    first: dict[str, int] = {}
    for k in columns:
        if not table.columns[k]:
            row = next(row for row in table.rows if row.cells[k] is not None)
            raise table.error("has a figure, but no period above it. Name the period, or clear it.", row, k)
        if first.setdefault(fold(table.columns[k]), k) != k:
            raise table.error("names a period a second time. Give each its own name.", table.header, k)
        if k in plain and 2 * len(plain) < len(columns):
            raise table.error(
                "does not look like the periods. Number it like them, or remove it.", table.header, k
            )
    if plain:
        table.note(f"{table.source}: the periods are {listed([table.columns[k] for k in columns], 24)}.")
    return columns


def _has_digit(name: str) -> bool:
    return any(map(str.isdigit, name))


def _is_period(table: Table, column: int) -> bool:
    """A column of words is not, unless its name is numbered: its cells may be mistyped figures."""
    name = table.columns[column]
    if is_total_label(name):
        return False
    words = [row for row in table.rows if table.text(row, column) not in ("", "-")]
    if not (words or name):
        return False
    return not words or _has_digit(name) or any(table.is_number(row, column) for row in words)


def _periods_in_order(table: Table, column: int) -> list[str]:
    """By number or ISO date where they have one, and otherwise as they first appear."""
    names = names_in(table, column, "period").names
    parts = [found for name in names if (found := _NUMBERED.fullmatch(fold(name)))]
    if len(parts) == len(names) and len({found[1] for found in parts}) == 1:
        numbered = sorted(zip((int(found[2]) for found in parts), names, strict=True))
        for (number, name), (following, other) in itertools.pairwise(numbered):
            if following != number + 1:
                mend = "Add a row with a demand of 0 for each between, or give each period a column."
                raise table.error(f"the periods go from {name!r} to {other!r}. {mend}", column=column)
        return [name for _, name in numbered]
    if all(_ISO_DATE.fullmatch(fold(name)) for name in names):
        names.sort(key=fold)
    table.note(f"{table.source}: the periods are {listed(names, 24)}, in that order.")
    return names
