"""The rows that an instance was made from, kept so that a schedule can hand them back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from shopbound.core.wording import Cell

ADDED_COLUMNS = ("line", "changeover", "start", "end", "late by")
"""What a written schedule adds. One that the orders have already gets "plan " before it."""


@dataclass(frozen=True, kw_only=True)
class OrderRows:
    columns: Sequence[str]
    rows: Mapping[str, Sequence[Cell]]
    """By id. An order with nothing to make is here, though it is no job."""
    has_ids: bool
    """Else the ids are row numbers."""
    shown: Sequence[int]
    """The columns that a line's crew needs: the product and the quantity."""
