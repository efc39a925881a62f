"""Instances, results and solutions from files, for any problem."""

import gzip
import sys
import tempfile
import zlib
from collections.abc import Callable
from contextlib import redirect_stdout
from io import BytesIO
from pathlib import Path
from typing import Any

from shopbound.core.errors import InputError, located
from shopbound.core.files import LARGEST_FILE, read_bytes
from shopbound.core.instance import Instance, as_solution, check_format
from shopbound.core.registry import PROBLEMS
from shopbound.core.result import Result
from shopbound.core.user_code import call, load_named, names_a_file, split_reference
from shopbound.data.json_files import read_json
from shopbound.data.problems import problem_named


def instance_suffixes() -> list[str]:
    """Those that mark a file as an instance. A .txt file is read as one only where it is named as one."""
    suffixes = [suffix for name in PROBLEMS for suffix in problem_named(name).formats]
    return [".json", *(suffix for suffix in suffixes if suffix != ".txt")]


def read_instance(path: Path) -> Instance:
    if names_a_file(str(path)):
        first, *others = instances_in(str(path))
        if others:
            raise InputError(f"{path}: holds {1 + len(others):,} problems. Name one, or use `compare`.")
        return first
    suffix = path.suffix.lower()
    if suffix == ".gz":
        return _read_gzipped(path)
    if suffix == ".json":
        values = read_json(path)
        with located(path):
            return instance_from_dict(values)
    for name in PROBLEMS:
        if read := problem_named(name).formats.get(suffix):
            return read(path)
    read_bytes(path)  # a wrong path is the likelier fault
    if suffix in (".zip", ".bz2", ".xz"):
        raise InputError(f"{path}: is compressed. Unpack it first.")
    raise InputError(
        f"{path}: not an instance file ({', '.join(instance_suffixes())}). "
        "For a table, use the problem's own command: see `shopbound --help`."
    )


def _read_gzipped(path: Path) -> Instance:
    """The name before .gz gives the format."""
    if Path(path.stem).suffix.lower() in ("", ".gz"):
        raise InputError(f"{path}: its name should give the format once before .gz, as in week.json.gz.")
    try:
        content = gzip.GzipFile(fileobj=BytesIO(read_bytes(path))).read(LARGEST_FILE + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{path}: is not a whole gzip file. Copy or compress it again.") from None
    if len(content) > LARGEST_FILE:
        raise InputError(f"{path}: unpacks to more than the {LARGEST_FILE // 10**6} MB that can be read.")
    with tempfile.TemporaryDirectory() as folder:
        unpacked = Path(folder, path.stem)
        unpacked.write_bytes(content)
        try:
            return read_instance(unpacked)
        except InputError as error:
            raise InputError(str(error).replace(str(unpacked), str(path))) from None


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


def instances_in(reference: str) -> list[Instance]:
    """`file.py:name` may stand for one instance, a list of them, or a function that returns either."""
    file, name = split_reference(reference)
    with redirect_stdout(sys.stderr):  # standard output is for the answer
        found = load_named(reference)
        if callable(found):
            found = call(f"function {name}", found)
    listed = list(found) if isinstance(found, list | tuple) else [found]
    if not listed or not all(isinstance(it, Instance) for it in listed):
        raise InputError(
            f"{file} has no problem called {name!r}. "
            "Name a `shopbound.Custom`, a list of them, or a function that returns either."
        )
    return [it if it.name else it.replace(name=name) for it in listed]
