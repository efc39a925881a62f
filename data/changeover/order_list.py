"""The order list that an instance was made from, kept so that a plan can hand its rows back."""

from collections.abc import Sequence
from dataclasses import dataclass

from shopbound.core.wording import Cell

BLANK_LEVEL = "(blank)"
"""The level of an order whose cell is empty."""
PLAN_SHEET = "Plan"
"""The sheet of a written workbook that can be read back."""


@dataclass(frozen=True, kw_only=True)
class OrderList:
    """Everything is in the order of the table's rows."""

    source: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    stages: Sequence[str]
    key_columns: frozenset[int]
    """The columns that hold ids and levels."""
    ids: Sequence[str]
    has_ids: bool
    """Else its ids are row numbers."""
    levels: Sequence[tuple[str, ...]]
    precedence: Sequence[tuple[str, str]]
