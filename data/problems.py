"""The problems. Registering one here makes every layer look for its package."""

import importlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

from shopbound.data.errors import InputError

if TYPE_CHECKING:
    from shopbound.data.instance import Instance
    from shopbound.data.presentation import Presentation
    from shopbound.data.tables import TableReader

PROBLEMS = ("changeover", "mixed-model", "modules", "flow-shop")


@dataclass(frozen=True, kw_only=True)
class Problem:
    """What a problem's package in `data` holds as PROBLEM."""

    instance_type: type["Instance"]
    present: Callable[[Any, Any], "Presentation"]
    """Shows (instance, solution)."""
    read_solution: Callable[[Any, Path, "TableReader"], Any]
    """Reads a solution from a file that is not JSON, such as the table that `-o` wrote."""
    generate: Callable[..., "Instance"]
    """Makes a seeded instance from keyword arguments."""
    formats: Mapping[str, Callable[[Path], "Instance"]] = field(default_factory=dict)
    """Readers of public benchmark formats, by lower-case suffix."""
    suites: Mapping[str, Callable[[], Sequence["Instance"]]] = field(default_factory=dict)
    """Bundled sets of named instances."""
    unbatched: Callable[[Any], "Instance | None"] = lambda instance: None
    """The instance without the grouping that we imposed, on which `gap` measures a table that ignores it."""


def package_of(problem: object, layer: str) -> ModuleType:
    """A problem's package in one layer, such as `shopbound.data.mixed_model`."""
    if problem not in PROBLEMS:
        raise InputError(f"problem: should be one of {', '.join(PROBLEMS)}, not {problem!r}")
    return importlib.import_module(f"shopbound.{layer}.{str(problem).replace('-', '_')}")


def problem_named(name: object) -> Problem:
    problem: Problem = package_of(name, "data").PROBLEM
    return problem
