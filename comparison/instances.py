"""The instances of a campaign, from files, folders, bundled suites and objects."""

import hashlib
import json
import pickle
import secrets
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from shopbound.core.callables import pickled
from shopbound.core.errors import InputError, located
from shopbound.core.instance import Instance
from shopbound.core.records import did_you_mean
from shopbound.core.registry import PROBLEMS
from shopbound.core.user_code import names_a_file
from shopbound.core.wording import listed
from shopbound.data.problems import problem_named
from shopbound.data.reading import instance_from_dict, instance_suffixes, instances_in, read_instance
from shopbound.tables import fold

_SUITE = "suite:"


class Published(NamedTuple):
    """A best-known objective from elsewhere. We have no solution for it, so it is taken on trust."""

    value: float
    source: str


@dataclass(frozen=True)
class NamedInstance:
    """An instance, under the name that reports give it."""

    name: str
    instance: Instance
    file: Path | None = None
    suite: str | None = None
    published: Published | None = None

    @cached_property
    def text(self) -> str:
        if not self.instance._has_users_model:
            return json.dumps(self.instance.to_dict())
        # Code that cannot be told from other code shares no stored runs.
        code = self.instance._fingerprint() or secrets.token_hex()
        return json.dumps({"problem": self.instance.problem, "name": self.instance.name, "code": code})

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.text.encode()).hexdigest()[:24]

    @cached_property
    def pickled(self) -> bytes:
        with located(self.name):
            return pickled(self.instance) if self.instance._has_users_model else pickle.dumps(self.instance)


def read_instances(sources: object) -> list[NamedInstance]:
    """Takes one source, a list of them, or a mapping from names to instances."""
    if isinstance(sources, Mapping) and "problem" not in sources:
        found = [replace(it, name=str(name)) for name in sources for it in _instances_of(sources[name])]
    elif isinstance(sources, Iterable) and not isinstance(sources, str | Mapping | Instance):
        found = [named for source in sources for named in _instances_of(source)]
    else:
        found = list(_instances_of(sources))
    if not found:
        raise InputError(f"Name an instance file, a folder of them, or a suite: {_suite_names()}.")
    once = {named.file.resolve() if named.file else (named.name, named.digest): named for named in found}
    return _named_apart(list(once.values()))


def find_instance(name: str, instances: list[NamedInstance]) -> NamedInstance | None:
    """By its own name or its file's."""

    def aliases(named: NamedInstance) -> list[str]:
        file = named.file
        return [named.name, *([] if file is None else [file.as_posix(), file.name, file.stem])]

    found = [it for it in instances if it.name == name]
    found = found or [it for it in instances if fold(name) in map(fold, aliases(it))]
    if len(found) > 1:
        raise InputError(f"{name!r} could be {listed([it.name for it in found])}. Write one of those.")
    return found[0] if found else None


def numbered_apart(names: Iterable[str]) -> list[str]:
    """The second `a` becomes `a (2)`."""
    taken: dict[str, None] = {}
    for name in names:
        unique, count = name, 1
        while unique in taken:
            count += 1
            unique = f"{name} ({count})"
        taken[unique] = None
    return list(taken)


def _named_apart(instances: list[NamedInstance]) -> list[NamedInstance]:
    uses = Counter(named.name for named in instances)
    names = (it.file.as_posix() if it.file and uses[it.name] > 1 else it.name for it in instances)
    pairs = zip(numbered_apart(names), instances, strict=True)
    return [it if name == it.name else replace(it, name=name) for name, it in pairs]


def _instances_of(source: object) -> Iterator[NamedInstance]:
    if isinstance(source, str | PathLike):
        yield from _read(Path(source))
    else:
        instance = source if isinstance(source, Instance) else instance_from_dict(source)
        yield NamedInstance(instance.name or instance.problem, instance)


def _read(path: Path) -> Iterator[NamedInstance]:
    if str(path).startswith(_SUITE) or (not path.exists() and str(path) in _suites()):
        yield from _suite(str(path).removeprefix(_SUITE))
        return
    if names_a_file(str(path)):
        yield from (NamedInstance(str(it.name), it) for it in instances_in(str(path)))
        return
    for file in _files_in(path) if path.is_dir() else [path]:
        instance = read_instance(file)
        yield NamedInstance(instance.name or file.stem, instance, file)


def _files_in(folder: Path) -> list[Path]:
    suffixes = instance_suffixes()
    files = [it for it in sorted(folder.glob("[!.]*")) if it.suffix.lower() in suffixes and it.is_file()]
    if not files:
        raise InputError(
            f"{folder}: holds no instance file ({', '.join(suffixes)}). Name a folder that does."
        )
    return files


def _suites() -> dict[str, list[tuple[str, str]]]:
    """Each name, with the (problem, suite) pairs that it stands for."""
    names: dict[str, list[tuple[str, str]]] = {}
    for problem in PROBLEMS:
        for suite in problem_named(problem).suites:
            names.setdefault(suite, []).append((problem, suite))
    return names | {"all": [pair for pairs in names.values() for pair in pairs]}


def _suite_names() -> str:
    return ", ".join(_SUITE + name for name in _suites())


def _suite(name: str) -> Iterator[NamedInstance]:
    if name not in (suites := _suites()):
        raise InputError(
            f"There is no suite {name!r}.{did_you_mean(name, suites)} Choose from {_suite_names()}."
        )
    for problem, suite in suites[name]:
        for instance in problem_named(problem).suites[suite]():
            yield NamedInstance(instance.name or suite, instance, suite=suite)
