"""An instance's ids, looked up as a spreadsheet may have respelt them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from shopbound.core.wording import Cell
from shopbound.data.changeover.instance import Changeover
from shopbound.tables import fold
from shopbound.tables.labels import label_of


class Entry(NamedTuple):
    batch: str
    """What the row holds, if the instance has no such batch."""
    order: str | None = None


class Ids:
    """The ids of the instance's orders, or those of its batches."""

    def __init__(self, entries: Mapping[str, Entry]) -> None:
        self._exact = entries
        self._folded = {fold(name): entry for name, entry in entries.items()}

    def __len__(self) -> int:
        return len(self._exact)

    def get(self, cell: Cell) -> Entry | None:
        return (self._exact.get(cell) if isinstance(cell, str) else None) or self._folded.get(fold(cell))

    def entries(self, cells: Sequence[Cell]) -> list[Entry]:
        return [self.get(cell) or Entry(f"{label_of(cell)} (unknown)") for cell in cells]

    def fit(self, cells: Sequence[Cell], is_exact: bool) -> bool:
        found = [entry for cell in cells if (entry := self.get(cell))]
        return len(set(found)) == len(self) == len(cells) if is_exact else 2 * len(found) > len(cells)


def order_ids(instance: Changeover) -> Ids:
    return Ids({order: Entry(batch.id, order) for batch in instance.batches for order in batch.orders or ()})


def batch_ids(instance: Changeover) -> Ids:
    return Ids({batch.id: Entry(batch.id) for batch in instance.batches})


def may_be_row_numbers(instance: Changeover) -> bool:
    """An instance saved without --id knows its orders by the rows they once stood in."""
    orders = [order for batch in instance.batches for order in batch.orders or ()]
    if not orders or not all(
        order.isascii() and order.isdigit() and order[0] != "0" and len(order) < 9 for order in orders
    ):
        return False
    firsts = [int(batch.orders[0]) for batch in instance.batches if batch.orders]
    return firsts == sorted(firsts) and max(map(int, orders)) <= 3 * len(orders) + 60
