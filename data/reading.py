"""Instances, results and solutions from files, for any problem."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from shopbound.core.errors import InputError, located
from shopbound.core.files import read_bytes
from shopbound.core.instance import Instance, as_solution, check_format
from shopbound.core.registry import PROBLEMS
from shopbound.core.result import Result
from shopbound.core.user_code import names_a_file
from shopbound.data.json_files import read_json
from shopbound.data.problems import problem_named
from shopbound.data.references import instance_in


def instance_suffixes() -> list[str]:
    return [".json", *(suffix for name in PROBLEMS for suffix in problem_named(name).formats)]


def read_instance(path: Path) -> Instance:
    if names_a_file(str(path)):
        return instance_in(str(path))
    suffix = path.suffix.lower()
    if suffix == ".json":
        values = read_json(path)
        with located(path):
            return instance_from_dict(values)
    for name in PROBLEMS:
        if read := problem_named(name).formats.get(suffix):
            return read(path)
    read_bytes(path)  # a wrong path is the likelier fault
    if suffix in (".gz", ".zip", ".bz2", ".xz"):
        raise InputError(f"{path}: is compressed. Unpack it first.")
    raise InputError(
        f"{path}: not an instance file ({', '.join(instance_suffixes())}). "
        "For a table, use the problem's own command: see `shopbound --help`."
    )


def instance_from_dict(values: object) -> Instance:
    if not isinstance(values, dict) or "problem" not in values:
        raise InputError(f'an instance is a JSON object whose "problem" is one of {", ".join(PROBLEMS)}.')
    _check_format_first(values)
    if "status" in values and "solution" in values:
        raise InputError("holds a result, not an instance. Give the instance that was solved.")
    return problem_named(values["problem"]).instance_type.from_dict(values)


def read_result(path: Path, kind_of: Callable[[dict[str, Any]], type[Result]]) -> Result:
    values = read_json(path)
    with located(path):
        if not isinstance(values, dict) or "status" not in values:
            raise InputError("holds no result. Give a file that `-o FILE.json` wrote.")
        _check_format_first(values)
        return kind_of(values).from_dict(values)


def read_json_solution(instance: Instance, path: Path) -> Any:
    """A solution, unchecked, from a solution or a result."""
    values = read_json(path)
    with located(path):
        if isinstance(values, dict) and "solution" in values:
            _check_format_first(values)
            if values.get("problem", instance.problem) != instance.problem:
                raise InputError(f"is a result of another problem. Give a {instance.problem} solution.")
            values = values["solution"]
            if values is None:
                raise InputError("this result holds no solution. Give one that does.")
        elif isinstance(values, dict) and "problem" in values:
            raise InputError("holds no solution. Give a solution, or a result such as `-o FILE.json` writes.")
        return as_solution(instance, values)


def _check_format_first(values: dict[str, Any]) -> None:
    """A newer format explains any unknown key or problem, so it is the fault to report."""
    if isinstance(version := values.get("format"), int):
        try:
            check_format(version)
        except ValueError as error:
            raise InputError(f"format: {error}") from None
