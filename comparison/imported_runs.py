"""Solutions that other programs found. Only their times are taken on trust."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from shopbound.comparison.design import Entry
from shopbound.comparison.instances import Subject
from shopbound.comparison.tasks import Outcome
from shopbound.core.errors import InputError, located
from shopbound.core.files import read_bytes, split_sheet
from shopbound.core.instance import as_solution
from shopbound.core.ledger import TOLERANCE
from shopbound.core.records import Amount, Name, Number, Record, did_you_mean
from shopbound.core.wording import listed, show_number
from shopbound.data.json_files import read_json
from shopbound.tables import TableReader, fold
from shopbound.tables.solutions import read_solution


class _Claim(Record):
    instance: Name
    solution: Any
    """Its JSON form or just the list in that, the name of a file, or None where the program found none."""
    method: Name | None = None
    seed: Annotated[int, Field(ge=0, lt=2**63)] | None = None
    seconds: Amount | None = None
    objective: Number | None = None


def imported(
    paths: Sequence[Path], subjects: list[Subject], taken: set[str], reader: TableReader
) -> list[Entry]:
    """`taken` holds the names of the methods that the campaign runs itself."""
    entries = []
    seeds: dict[tuple[str, str], set[int]] = {}
    for path in paths:
        rows = _in_json(path) if path.suffix.lower() == ".json" else _in_table(path, reader)
        for place, values in rows:
            with located(place):
                claim = _Claim.from_dict(values)
                subject, method = _subject_named(claim.instance, subjects), claim.method or path.stem
                used = seeds.setdefault((subject.name, method), set())
                seed = len(used) if claim.seed is None else claim.seed
                if method in taken:
                    raise InputError(f"{method!r} is also a method to be run. Give it another name.")
                if seed in used:
                    raise InputError(
                        f"repeats seed {seed} of {method!r} on {subject.name!r}. Give it its own."
                    )
                used.add(seed)
                outcome = _rescored(claim, subject, path.parent, reader)
            # The name keeps apart the solutions of two files that hold the same instance.
            recipe = {"method": method, "imported": path.name, "for": subject.name}
            entries.append(Entry(subject, method, seed, recipe, outcome))
    return entries


def _in_json(path: Path) -> Iterator[tuple[str, object]]:
    claims = read_json(path)
    if not isinstance(claims, list) or not claims:
        raise InputError(f'{path}: should be a list of runs, as in [{{"instance": ..., "solution": ...}}].')
    for number, claim in enumerate(claims, 1):
        yield f"{path}, run {number}", claim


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


def _subject_named(name: str, subjects: list[Subject]) -> Subject:
    def aliases(subject: Subject) -> list[str]:
        file = subject.file
        return [subject.name, *([] if file is None else [file.as_posix(), file.name, file.stem])]

    found = [it for it in subjects if it.name == name]
    found = found or [it for it in subjects if fold(name) in map(fold, aliases(it))]
    if len(found) > 1:
        raise InputError(f"{name!r} could be {listed([it.name for it in found])}. Write one of those.")
    if not found:
        names = [subject.name for subject in subjects]
        raise InputError(
            f"{name!r} is not among the instances, which are {listed(names)}. "
            f"Add it to them, or remove this run.{did_you_mean(name, names)}"
        )
    return found[0]


def _rescored(claim: _Claim, subject: Subject, folder: Path, reader: TableReader) -> Outcome:
    given = claim.solution
    if given is None:
        return Outcome(status="unknown", seconds=claim.seconds)
    if isinstance(given, str):
        given = _inline(given) if given.startswith(("{", "[")) else _existing(folder, given)
    instance = subject.instance
    if isinstance(given, list) and len(keys := list(instance._solution_type.model_fields)) == 1:
        given = {keys[0]: given}
    try:
        solution = (
            read_solution(instance, given, reader)
            if isinstance(given, Path)
            else as_solution(instance, given)
        )
        objective = instance.score(solution)
    except InputError as error:
        return Outcome(status="invalid", message=str(error), seconds=claim.seconds)
    message = None
    if claim.objective is not None and abs(claim.objective - objective) > TOLERANCE * max(
        1.0, abs(objective)
    ):
        message = (
            f"It claims {show_number(claim.objective)}, but its solution scores {show_number(objective)}."
        )
    return Outcome(
        status="feasible",
        objective=objective,
        seconds=claim.seconds,
        solution=solution.to_dict(),
        message=message,
    )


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
