"""Schedules from the table that `-o` writes: a row for each job, with its line."""

from pathlib import Path

from shopbound.data.cells import fold
from shopbound.data.scheduling import Schedule, Scheduling
from shopbound.tables.reader import TableReader


def read_solution(instance: Scheduling, path: Path, reader: TableReader) -> Schedule:
    """A line runs its jobs in the order of the rows. Times are not read, since they follow from that."""
    table = reader.table(path, ["line", "job"])
    columns = [(table.column("line"), instance._line_number), (table.column("job"), instance._job_number)]
    spelt = {column: {fold(name): name for name in names} for column, names in columns}
    position = table.find("position")
    lines: dict[str, list[str]] = {}
    positions: dict[str, list[float]] = {}
    for row in table.rows:
        cells = [(table.label(row, column), column, names) for column, names in columns]
        line, job = (
            text if text in names else spelt[column].get(fold(text), text) for text, column, names in cells
        )
        lines.setdefault(line, []).append(job)
        if position is not None and row.cells[position] is not None:
            positions.setdefault(line, []).append(table.number(row, position))
    if any(own != sorted(own) for own in positions.values()):
        raise table.error(
            "its rows and its positions give different orders. Sort it, or delete the column 'position'."
        )
    return Schedule(lines={line: tuple(jobs) for line, jobs in lines.items()})
