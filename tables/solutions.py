"""A solution from a file, for any problem."""

from pathlib import Path
from typing import Any

from shopbound.core.instance import Instance
from shopbound.core.registry import package_of
from shopbound.data.reading import read_json_solution
from shopbound.tables.reader import TableReader


def read_solution(instance: Instance, path: Path, reader: TableReader) -> Any:
    """A solution, unchecked: from JSON, or from a table or another format of its problem."""
    if path.suffix.lower() == ".json":
        return read_json_solution(instance, path)
    return package_of(instance.problem, "tables", "solutions").read_solution(instance, path, reader)
