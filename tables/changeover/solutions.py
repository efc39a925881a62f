"""Sequences made elsewhere: a TSPLIB tour, a list of ids, or a table in the order to run."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from shopbound.core.errors import InputError, located
from shopbound.core.files import read_bytes
from shopbound.core.wording import counted, listed, show_number
from shopbound.data.changeover.instance import BatchSequence, Changeover
from shopbound.data.changeover.line_up import LineUp
from shopbound.data.changeover.order_list import PLAN_SHEET
from shopbound.data.changeover.tsplib_file import parse_tsplib
from shopbound.tables import Grid, Source, Table, TableReader
from shopbound.tables.changeover.plan_rows import Entry, entries_of, list_entries
from shopbound.tables.changeover.setups import is_setup_table
from shopbound.tables.headers import best_fit


def read_solution(instance: Changeover, path: Path, reader: TableReader) -> BatchSequence:
    source = Source.parse(path)
    if path.suffix.lower() == ".tour" or b"TOUR_SECTION" in read_bytes(source.path)[:10_000].upper():
        return BatchSequence(sequence=tuple(_tour(instance, path)))
    return BatchSequence(sequence=tuple(sequence_in(instance, source, reader)))


def _tour(instance: Changeover, path: Path) -> list[str]:
    """Node k is the batch called k, or else the k-th batch."""
    file = parse_tsplib(path)
    with located(path):
        nodes = file.numbers("TOUR_SECTION").tolist()
        nodes = nodes[: nodes.index(-1)] if -1 in nodes else nodes
        if not nodes or not all(node.is_integer() and 1 <= node < 1e9 for node in nodes):
            raise InputError("TOUR_SECTION: should list whole node numbers from 1, and end with -1.")
    names = _opened(instance, [str(int(node)) for node in nodes])
    numbered = {str(k): batch.id for k, batch in enumerate(instance.batches, 1)}
    if numbered.keys() == set(numbered.values()):
        return names
    if any(name.isdigit() for name in numbered.values()):
        raise InputError(
            f"{path}: its numbers could be the batches' ids or their places. List the ids in a CSV file."
        )
    return [numbered.get(name, name) for name in names]


_MEND = "Correct the list, or save the instance again from it."


def sequence_in(instance: Changeover, source: Source, reader: TableReader) -> list[str]:
    expected = [stage.name for stage in instance.stages]

    def merit(grid: Grid) -> tuple[int, ...]:
        return 1, grid.name == PLAN_SHEET, best_fit(grid, expected), not is_setup_table(grid)

    grid = reader.grid(source, merit, "the sequence")
    entries = list_entries(instance, grid)
    if entries is None:
        table = reader.table_in(grid, [*expected, ("batch", "order", "id")])
        _check_positions(table)
        entries = entries_of(instance, table)
        table.account("the sequence", rest="the instance says all else")
    else:
        grid.tell_hidden(grid.rows, range(grid.width))
    batches = [entry.batch for entry in entries]
    rows = Counter(batches)
    if any(entry.order is not None for entry in entries):
        _check_orders(instance, grid, entries)
    elif any(rows[batch.id] > 1 for batch in instance.batches if len(batch.orders or ()) > 1):
        _check_counts(instance, grid, rows)
    else:  # a row for each batch
        return _opened(instance, batches)
    return _runs(instance, grid, batches)


def _opened(instance: Changeover, names: list[str]) -> list[str]:
    """A wheel may be written with its first batch again at its end."""
    is_closed = instance.cyclic and len(names) == len(instance.batches) + 1 and names[0] == names[-1]
    return names[:-1] if is_closed else names


def _check_positions(table: Table) -> None:
    column = table.find("plan position", "position")
    if column is None or not all(table.is_number(row, column) for row in table.rows):
        return
    positions = [table.number(row, column) for row in table.rows]
    if positions != sorted(positions):
        mend = "To go by the positions, sort the rows by them."
        table.warn(f"is out of order. The rows were taken as they stand. {mend}", None, column)


def _check_orders(instance: Changeover, grid: Grid, entries: Sequence[Entry]) -> None:
    """A sequence of batches cannot show an order that is doubled or left out, so these are refused."""
    runs = Counter(entry.order for entry in entries if entry.order is not None)
    if repeated := [order for order, count in runs.items() if count > 1]:
        raise grid.error(f"lists these orders more than once: {listed(repeated)}. List each once.")
    names = {entry.batch for entry in entries}
    begun = [batch for batch in instance.batches if batch.id in names]
    absent = [order for batch in begun for order in batch.orders or () if order not in runs]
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
        total = line_up.objective
        cost = "" if total is None else f" As it stands it costs {show_number(total)}."
        grid.note(
            f"{grid.source}: splits {counted(len(split), 'batch', 'batches')} that should run whole."
            f"{cost} To measure it or to start from it, make the instance with `sequence --split`."
        )
    return line_up.runs
