"""Values from a table with a row for each, such as `-o` writes."""

from pathlib import Path

from shopbound.data.custom import Custom, Values
from shopbound.tables import TableReader


def read_solution(instance: Custom, path: Path, reader: TableReader) -> Values:
    table = reader.table(path, ["value"])
    value, index = table.column("value"), table.find("index")
    rows = table.rows if index is None else sorted(table.rows, key=lambda row: table.number(row, index))
    return Values(values=tuple(int(table.number(row, value, whole=True)) for row in rows))
