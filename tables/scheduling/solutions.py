"""Schedules from the table that `-o` writes: a row for each job, with its line."""

from pathlib import Path

from shopbound.data.cells import fold
from shopbound.data.changeover.order_list import PLAN_SHEET
from shopbound.data.scheduling import Schedule, Scheduling
from shopbound.tables import Grid, Names, Table, TableReader
from shopbound.tables.grid import rows_named
from shopbound.tables.headers import best_fit
from shopbound.tables.products import keys_in

_LINE, _JOB = ("plan line", "line"), ("plan job", "job")


def read_solution(instance: Scheduling, path: Path, reader: TableReader) -> Schedule:
    """A line runs its jobs in the order of the rows. Times are not read, since they follow from that."""

    def merit(grid: Grid) -> tuple[int, ...]:
        return 1, grid.name in (PLAN_SHEET, "Schedule"), best_fit(grid, [_LINE, _JOB])

    table = reader.table(path, [_LINE, _JOB], "the schedule", merit)
    line_column = table.column(*_LINE)
    job_column, position = _job_column(table, instance, line_column), table.find("position")
    line_names, job_names = Names("line", instance._line_number), Names("job", instance._job_number)
    lines: dict[str, list[str]] = {}
    positions: dict[str, list[float]] = {}
    if idle := [row for row in table.rows if row.cells[line_column] is None]:
        table.tell(f"skipped {rows_named(idle)}, without a line.")
    for row in table.rows:
        if row.cells[line_column] is not None:
            line = line_names.spelt(table.label(row, line_column))
            lines.setdefault(line, []).append(job_names.spelt(table.label(row, job_column)))
            if position is not None and table.is_number(row, position):
                positions.setdefault(line, []).append(table.number(row, position))
    is_ours = position == line_column + 1  # the planner's own rows may have a column of that name
    if is_ours and any(own != sorted(own) for own in positions.values()):
        raise table.error(
            "its rows and its positions give different orders. Sort it, or delete the column 'position'."
        )
    return Schedule(lines={line: tuple(jobs) for line, jobs in lines.items()})


def _job_column(table: Table, instance: Scheduling, line: int) -> int:
    """The planner's own column of ids may have any name."""
    ids, named = set(map(fold, instance._job_number)), table.find(*_JOB)
    shared = {k: len(ids & keys_in(table, k)) for k in range(table.width) if k != line}
    if named is not None and 2 * shared[named] >= max(shared.values()):
        return named
    shared.pop(table.find("position") or -1, None)
    return max(shared, key=shared.__getitem__) if any(shared.values()) else table.column(*_JOB)
