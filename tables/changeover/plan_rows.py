"""Which order or batch each row of a plan stands for.

A column is recognised by what it holds, and checked against the rows' levels where the table has
them. Numbers need that care: positions, row numbers and ids can all run from 1 to n.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from shopbound.core.wording import Cell, listed
from shopbound.data.cells import label_of
from shopbound.data.changeover.instance import Changeover
from shopbound.data.changeover.order_list import BLANK_LEVEL
from shopbound.tables import Grid, Table, fold, fold_name
from shopbound.tables.changeover.setup_table import is_counter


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
    if not orders or not all(re.fullmatch("[1-9][0-9]{0,7}", order) for order in orders):
        return False
    firsts = [int(batch.orders[0]) for batch in instance.batches if batch.orders]
    last = 3 * len(orders) + 60  # room for empty rows and a title
    return firsts == sorted(firsts) and max(map(int, orders)) <= last


_POSITIONS = ("position", "planposition", "#", "pos", "rank", "step")
_IDS = ("planbatch", "batch", "order", "id", "node")

Levels = tuple[str, ...]


def list_entries(instance: Changeover, grid: Grid) -> list[Entry] | None:
    """For a bare list of ids without a header, down one column or along one row."""
    if min(grid.width, len(grid.rows)) != 1:
        return None
    orders, batches = order_ids(instance), batch_ids(instance)
    cells = [cell for row in grid.rows for cell in row.cells]
    if len(cells) == 1 and not (orders.get(cells[0]) or batches.get(cells[0])):
        cells = [*label_of(cells[0]).split()]
    for ids, is_exact in ((orders, may_be_row_numbers(instance)), (batches, False)):
        if cells and ids.get(cells[0]) and ids.fit(cells, is_exact):
            return ids.entries(cells)
    return None


def entries_of(instance: Changeover, table: Table) -> list[Entry]:
    levels = _levels(instance, table)
    has_row_numbers = may_be_row_numbers(instance)
    clash = None
    for column, entries in _id_columns(instance, table, is_exact=has_row_numbers):
        wrong = _first_at_odds(instance, entries, levels)
        if wrong is None:
            table.claim(column, "the ids to run, in this order")
            return entries
        if entries[wrong].order is not None and not has_row_numbers:
            clash = clash or (column, wrong, entries[wrong])
    if clash is not None:
        column, wrong, entry = clash
        raise table.error(
            f"order {entry.order!r} is {listed(instance._levels_of[entry.batch])} in the instance. "
            "Correct the row, or save the instance again from this list.",
            table.rows[wrong],
            column,
        )
    if levels is None:
        stages = listed([stage.name for stage in instance.stages], 20)
        raise table.error(
            f"has no column with the instance's order or batch ids, and not all of the columns {stages}. "
            f"Add either. Its columns are {table.listing()}."
        )
    return _by_levels(instance, table, levels)


def _levels(instance: Changeover, table: Table) -> list[Levels] | None:
    columns = [table.find_near(stage.name) for stage in instance.stages]
    found = [table.claim(column, "a stage") for column in columns if column is not None]
    if len(found) < len(columns):
        return None
    return [tuple(fold(row.cells[k]) or BLANK_LEVEL for k in found) for row in table.rows]


def _id_columns(instance: Changeover, table: Table, is_exact: bool) -> Iterator[tuple[int, list[Entry]]]:
    """Columns that hold ids, the likeliest first: orders before batches, and named before counting."""
    columns = {k: [row.cells[k] for row in table.rows] for k in range(table.width)}
    names = [fold_name(name) for name in table.columns]
    stages = {table.find(stage.name) for stage in instance.stages}

    def rank(k: int) -> tuple[bool, bool, bool, bool]:
        counts = is_counter(columns[k]) and names[k] != "batch"
        return names[k] != _IDS[0], counts, names[k] not in _IDS, k in stages

    usable = sorted((k for k in columns if names[k] not in _POSITIONS), key=rank)
    orders, batches = order_ids(instance), batch_ids(instance)
    for ids, whole in ((orders, True), (batches, True), (orders, is_exact), (batches, False)):
        fitting = [k for k in usable if ids.fit(columns[k], whole)]
        fitting = [k for k in fitting if whole or _is_plausible(columns[k], names[k])]
        is_tie = len(fitting) > 1 and rank(fitting[0]) == rank(fitting[1])
        if is_tie and None in stages and columns[fitting[0]] != columns[fitting[1]]:
            both = " and ".join(repr(table.columns[k]) for k in fitting[:2])
            raise table.error(f"both {both} could hold the ids. Remove one of these columns.")
        yield from ((k, ids.entries(columns[k])) for k in fitting)


def _is_plausible(cells: Sequence[Cell], name: str) -> bool:
    """Quantities and codes may happen to be ids too, but they repeat, or count the rows."""
    if name in _IDS[:2]:
        return True
    if name not in _IDS and is_counter(cells):
        return False
    are_figures = all(fold(cell).isdigit() for cell in cells)
    return not are_figures or name in _IDS or len(set(cells)) > 0.9 * len(cells)


def _first_at_odds(
    instance: Changeover, entries: Sequence[Entry], levels: Sequence[Levels] | None
) -> int | None:
    for k, (entry, own) in enumerate(zip(entries, levels or (), strict=False)):
        if entry.batch in instance._levels_of and tuple(map(fold, instance._levels_of[entry.batch])) != own:
            return k
    return None


def _by_levels(instance: Changeover, table: Table, levels: Sequence[Levels]) -> list[Entry]:
    """Batches with the same levels are alike, unless a precedence tells them apart."""
    per_order = len(levels) > len(instance.batches)
    ordered = {name for pair in instance.precedence or () for name in pair}
    places: dict[Levels, list[str]] = {}
    for batch in instance.batches:
        rows = len(batch.orders or "-") if per_order else 1
        places.setdefault(tuple(map(fold, batch.levels)), []).extend([batch.id] * rows)
    for names in map(set, places.values()):
        if len({instance._levels_of[name] for name in names}) > 1 or (len(names) > 1 and ordered & names):
            raise table.error(
                f"its levels do not tell the batches {listed(sorted(names))} apart. Add a column of ids, "
                "and save the instance with --id."
            )
    seen: Counter[Levels] = Counter()
    entries = []
    for own in levels:
        batches = places.get(own, [f"{' / '.join(own)} (unknown)"])
        entries.append(Entry(batches[min(seen[own], len(batches) - 1)]))
        seen[own] += 1
    return entries
