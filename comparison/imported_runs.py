"""Solutions that other programs found. Only their times are taken on trust."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from shopbound.comparison.design import PlannedRun
from shopbound.comparison.instances import NamedInstance, find_instance
from shopbound.comparison.tasks import Outcome
from shopbound.core.errors import InputError, located
from shopbound.core.files import read_bytes, split_sheet
from shopbound.core.instance import as_solution
from shopbound.core.ledger import TOLERANCE
from shopbound.core.records import Amount, Name, Number, Record, did_you_mean
from shopbound.core.wording import listed, show_number
from shopbound.data.json_files import read_json
from shopbound.tables import TableReader
from shopbound.tables.solutions import read_solution


class _ImportedRun(Record):
    instance: Name
    solution: Any
    """Its JSON form or just the list in that, the name of a file, or None where the program found none."""
    method: Name | None = None
    seed: Annotated[int, Field(ge=0, lt=2**63)] | None = None
    seconds: Amount | None = None
    objective: Number | None = None


def imported(
    paths: Sequence[Path], instances: list[NamedInstance], taken: set[str], reader: TableReader
) -> list[PlannedRun]:
    """`taken` holds the names of the methods that the campaign runs itself."""
    runs = []
    seeds: dict[tuple[str, str], set[int]] = {}
    for path in paths:
        rows = _in_json(path) if path.suffix.lower() == ".json" else _in_table(path, reader)
        for place, values in rows:
            with located(place):
                record = _ImportedRun.from_dict(values)
                named, method = _instance_named(record.instance, instances), record.method or path.stem
                used = seeds.setdefault((named.name, method), set())
                seed = len(used) if record.seed is None else record.seed
                if method in taken:
                    raise InputError(f"{method!r} is also a method to be run. Give it another name.")
                if seed in used:
                    raise InputError(f"repeats seed {seed} of {method!r} on {named.name!r}. Give it its own.")
                used.add(seed)
                outcome = _rescored(record, named, path.parent, reader)
            # The name keeps apart the solutions of two files that hold the same instance.
            recipe = {"method": method, "imported": path.name, "for": named.name}
            runs.append(PlannedRun(named, method, seed, recipe, outcome))
    return runs


def _in_json(path: Path) -> Iterator[tuple[str, object]]:
    records = read_json(path)
    if not isinstance(records, list) or not records:
        raise InputError(f'{path}: should be a list of runs, as in [{{"instance": ..., "solution": ...}}].')
    for number, record in enumerate(records, 1):
        yield f"{path}, run {number}", record


def _in_table(path: Path, reader: TableReader) -> Iterator[tuple[str, object]]:
    table = reader.table(path, ["instance", "solution"])
    instance, solution, method = table.column("instance"), table.column("solution"), table.find("method")
    figures = {name: k for name in ("seed", "seconds", "objective") if (k := table.find(name)) is not None}
    for row in table.rows:
        values: dict[str, object] = {name: table.optional_number(row, k) for name, k in figures.items()}
        values["instance"] = table.label(row, instance)
        values["method"] = None if method is None else table.label(row, method)
        values["solution"] = table.text(row, solution) or None
        yield table.place(row), values


def _instance_named(name: str, instances: list[NamedInstance]) -> NamedInstance:
    if (found := find_instance(name, instances)) is None:
        names = [named.name for named in instances]
        raise InputError(
            f"{name!r} is not among the instances, which are {listed(names)}. "
            f"Add it to them, or remove this run.{did_you_mean(name, names)}"
        )
    return found


def _rescored(record: _ImportedRun, named: NamedInstance, folder: Path, reader: TableReader) -> Outcome:
    stated = record.solution
    if stated is None:
        return Outcome(status="unknown", seconds=record.seconds)
    if isinstance(stated, str):
        stated = _inline(stated) if stated.startswith(("{", "[")) else _existing(folder, stated)
    instance = named.instance
    if isinstance(stated, list) and len(keys := list(instance._solution_type.model_fields)) == 1:
        stated = {keys[0]: stated}
    try:
        given = read_solution(instance, stated, reader) if isinstance(stated, Path) else stated
        solution = as_solution(instance, given)
        objective = instance.score(solution)
    except InputError as error:
        return Outcome(status="invalid", message=str(error), seconds=record.seconds)
    claim, message = record.objective, None
    if claim is not None and abs(claim - objective) > TOLERANCE * max(1.0, abs(objective)):
        message = f"It claims {show_number(claim)}, but its solution scores {show_number(objective)}."
    found = Outcome(status="feasible", objective=objective, solution=solution.to_dict(), message=message)
    return replace(found, seconds=record.seconds)


def _inline(text: str) -> object:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise InputError("its solution is not valid JSON. Mend it, or name a file that holds it.") from None


def _existing(folder: Path, name: str) -> Path:
    """A wrong path is the user's slip, and must not count against the program."""
    if not name.isprintable():
        raise InputError(f"{name!r} is not a file's name. Correct it.")
    read_bytes(split_sheet(folder / name)[0])
    return folder / name
