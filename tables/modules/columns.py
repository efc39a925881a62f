"""Which columns of a sales history hold the components and the quantity."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from shopbound.data.cells import is_error
from shopbound.data.modules.notation import ASSEMBLY_COLUMNS
from shopbound.tables import Expected, Table, fold
from shopbound.tables.table import SAMPLE_ROWS, columns_like
from shopbound.tables.totals import is_total_label

_QUANTITIES = (
    *("quantity", "qty", "demand", "units", "sold", "units sold", "sales", "volume", "count"),
    *("pieces", "pcs", "menge", "anzahl", "stückzahl", "quantité", "cantidad"),
)
_QUANTITY_PHRASE = re.compile(r"(\b|_)(quantity|qty)(\b|_)")
_NO_NAMES = {"0", "1", "yes", "no", "true", "false"}
_LISTS = ("components", "options", "parts", "features")
SINGLE_COMPONENTS = ("component", "option", "part", "feature", "child", "komponente")


@dataclass(frozen=True)
class SalesColumns:
    """What the user named. The rest is found, and told in a note."""

    components: Sequence[str] = ()
    quantity: str | None = None
    list_column: str | None = None
    product: str | None = None

    @property
    def expected(self) -> Expected:
        lists = self.list_column or (*_LISTS[:2], "component")
        return [*self.components, self.quantity or _QUANTITIES[:3], lists]


def quantity_column(
    table: Table, named: SalesColumns, may_be: Callable[[int], bool] = lambda k: True
) -> int | None:
    if named.quantity is not None:
        return table.column(named.quantity)
    components = [] if named.list_column else [table.find(name) for name in named.components]
    phrased = [k for k, name in enumerate(table.columns) if _QUANTITY_PHRASE.search(fold(name))]
    found = [k for k in _any_of(table, _QUANTITIES) if k not in components]
    found = list(filter(may_be, found or [k for k in phrased if k not in components]))
    if len(found) > 1:
        raise table.error(
            f"each of {table.listing(found)} could be the quantity sold. Name one with --quantity."
        )
    if found:
        return found[0]
    table.tell(
        "counted each row, or each product of a bill of materials, as one order. "
        "If a column has quantities, use --quantity."
    )
    return None


def list_column(table: Table, named: SalesColumns) -> int | None:
    if named.list_column is not None:
        return table.column(named.list_column)
    has_flags = sum(_is_mostly_flags(table, k) for k in range(table.width)) > 1
    singles = [] if has_flags else _any_of(table, SINGLE_COMPONENTS)[-1:]
    found = [
        k
        for k in _any_of(table, _LISTS) or singles
        if k in singles or not all(table.is_number(row, k) or table.is_flag(row, k) for row in table.rows)
    ]
    if not found or any(_names_a_column(table, pattern) for pattern in named.components):
        return None
    if len(found) > 1:
        raise table.error(f"each of {table.listing(found)} could list the components. Name one with --list.")
    return found[0]


def flag_columns(table: Table, named: SalesColumns, quantity: int | None) -> list[int]:
    """The yes/no columns."""
    if named.components:
        found = [k for k in table.matching(*named.components) if k != quantity]
    else:
        free = [k for k, name in enumerate(table.columns) if k != quantity and name not in ASSEMBLY_COLUMNS]
        free = [k for k in free if table.columns[k] and not is_total_label(table.columns[k])]
        found = [k for k in free if _holds_flags(table, k)]
        if found and all(fold(table.columns[k]) in _NO_NAMES for k in found):
            raise table.error("looks like sales. Put a header above it that names each column.", table.header)
        _check_one_table(table, found, quantity)
    if not found:
        raise table.error(
            f"no column of yes/no or 0/1 is among {table.listing()}. "
            "Name the components' columns with --components, or a column of lists with --list."
        )
    for k in found:
        table.claim(table.column(table.columns[k]), "a component")  # refuses two columns of one name
    return found


def _names_a_column(table: Table, pattern: str) -> bool:
    return table.find(pattern) is not None or bool(columns_like(table.columns, pattern))


def _any_of(table: Table, names: Sequence[str]) -> list[int]:
    return sorted({k for name in names if (k := table.find(name)) is not None})


def _holds_flags(table: Table, column: int) -> bool:
    """A slip in a column of flags is refused, since to drop the column would change every product."""
    filled = [row for row in table.rows if row.cells[column] is not None]
    is_flag = {cell: table.is_flag(row, column) for cell, row in {r.cells[column]: r for r in filled}.items()}
    odd = [row for row in filled if not is_flag[row.cells[column]]]
    for row in odd:
        if is_error(row.cells[column]) and all(is_error(other.cells[column]) for other in odd):
            table.flag(row, column)
    counts_rows = len(filled) <= 3 and all(table.is_number(row, column) for row in odd)  # 0, 1, 2
    if odd and 2 * len(odd) < len(filled) and not counts_rows:
        fault = f"{table.text(odd[0], column)[:40]!r} is neither yes nor no, as most of its column is."
        mend = "Write 1 or 0, or name the components' columns with --components."
        raise table.error(f"{fault} {mend}", odd[0], column)
    return not odd


def _is_mostly_flags(table: Table, column: int) -> bool:
    return all(table.is_flag(row, column) for row in table.rows[:SAMPLE_ROWS])


def _check_one_table(table: Table, flags: Sequence[int], quantity: int | None) -> None:
    """Beyond an empty column, flags that have names of their own beside them belong to another table."""
    bands = [band for band in table.bands() if set(band).intersection(flags)]
    for band in bands[1:]:
        if band[0] not in flags and band[0] != quantity:
            mend = "Give it a sheet of its own, or name the components' columns with --components."
            raise table.error(f"seems to start a second table. {mend}", table.header, band[0])
