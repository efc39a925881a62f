"""Reads the solution to be checked, and chooses the instance to hold it against."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from shopbound.core.errors import InputError
from shopbound.core.instance import Instance
from shopbound.data.problems import problem_named
from shopbound.tables import TableReader
from shopbound.tables.solutions import read_solution


def read_given(instance: Instance, path: Path, reader: TableReader) -> tuple[Instance, Any]:
    """A planner's rows need not keep the batches that we made of them.

    Such rows are held against the instance without batches, since only its bound is a bound on them.
    """
    notes: list[str] = []
    try:
        solution = read_solution(instance, path, replace(reader, note=notes.append))
        broken = 0 if path.suffix.lower() == ".json" else len(instance.violations(solution))
        if broken and (unbatched := problem_named(instance.problem).unbatched(instance)):
            its_notes = [f"{path}: splits a batch, so it is measured as with `sequence --split`."]
            with suppress(InputError):
                listed = read_solution(unbatched, path, replace(reader, note=its_notes.append))
                if len(unbatched.violations(listed)) < broken:
                    instance, solution, notes = unbatched, listed, its_notes
        return instance, solution
    finally:
        for note in notes:
            reader.note(note)
