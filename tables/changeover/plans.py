"""Reads a table as a sequence of an instance's batches. The order of the rows is the order to run."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from shopbound.core.wording import counted, listed, show_number
from shopbound.data.changeover.instance import Changeover
from shopbound.tables import Grid, Table, TableReader
from shopbound.tables.changeover.ids import Entry
from shopbound.tables.changeover.plan_rows import entries_of, list_entries
from shopbound.tables.changeover.setups import try_setups
from shopbound.tables.changeover.sources import Source, choose_sheet
from shopbound.tables.headers import best_fit
from shopbound.views.changeover.line_up import LineUp
from shopbound.views.changeover.plan_table import PLAN_SHEET

_MEND = "Correct the list, or save the instance again from it."


def sequence_in(instance: Changeover, source: Source, reader: TableReader) -> list[str]:
    expected = [stage.name for stage in instance.stages]

    def merit(grid: Grid) -> tuple[int, ...]:
        return 1, grid.name == PLAN_SHEET, best_fit(grid, expected), try_setups(grid) is None

    grid = choose_sheet(replace(source, sheet=source.sheet or reader.sheet), reader, merit, "the sequence")
    entries = list_entries(instance, grid)
    if entries is None:
        table = reader.table_in(grid, [*expected, ("batch", "order", "id")])
        _check_positions(table)
        entries = entries_of(instance, table)
    batches = [entry.batch for entry in entries]
    rows = Counter(batches)
    if any(entry.order is not None for entry in entries):
        _check_orders(instance, grid, entries)
    elif any(rows[batch.id] > 1 for batch in instance.batches if len(batch.orders or ()) > 1):
        _check_counts(instance, grid, rows)
    else:  # a row for each batch
        is_closed = (
            instance.cyclic and len(batches) == len(instance.batches) + 1 and batches[0] == batches[-1]
        )
        return batches[:-1] if is_closed else batches
    return _runs(instance, grid, batches)


def _check_positions(table: Table) -> None:
    column = table.find("plan position", "position")
    if column is None or not all(table.is_number(row, column) for row in table.rows):
        return
    positions = [table.number(row, column) for row in table.rows]
    if positions != sorted(positions):
        mend = "To go by the positions, sort the rows by them."
        table.note(f"{table.place(None, column)}: is out of order. The rows were taken as they stand. {mend}")


def _check_orders(instance: Changeover, grid: Grid, entries: Sequence[Entry]) -> None:
    """A sequence of batches cannot show an order that is doubled or left out, so these are refused."""
    runs = Counter(entry.order for entry in entries if entry.order is not None)
    if repeated := [order for order, count in runs.items() if count > 1]:
        raise grid.error(f"lists these orders more than once: {listed(repeated)}. List each once.")
    begun = {entry.batch for entry in entries}
    absent = [
        order
        for batch in instance.batches
        if batch.id in begun
        for order in batch.orders or ()
        if order not in runs
    ]
    if absent:
        raise grid.error(f"lacks {counted(len(absent), 'order')} of the instance: {listed(absent)}. {_MEND}")


def _check_counts(instance: Changeover, grid: Grid, rows: Counter[str]) -> None:
    for batch in instance.batches:
        if rows[batch.id] not in (0, size := len(batch.orders or ()) or 1):
            found = f"has {counted(rows[batch.id], 'row')} for {listed(batch.levels)}"
            raise grid.error(f"{found}, where the instance has {counted(size, 'order')}. {_MEND}")


def _runs(instance: Changeover, grid: Grid, batches: Sequence[str]) -> list[str]:
    """A split batch appears once for each part, which breaks a rule. Merging would hide their cost."""
    line_up = LineUp(instance, batches, [1] * len(batches))
    split = [batch for batch, count in Counter(line_up.runs).items() if count > 1]
    if split and set(batches) == instance._levels_of.keys():
        cost = (
            "" if line_up.objective is None else f" As it stands it costs {show_number(line_up.objective)}."
        )
        grid.note(
            f"{grid.source}: splits {counted(len(split), 'batch', 'batches')} that should run whole."
            f"{cost} To measure it or to start from it, make the instance with `sequence --split`."
        )
    return line_up.runs
