"""What the shared commands need to know of a problem."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from shopbound.core.instance import Instance
from shopbound.core.registry import package_of


@dataclass(frozen=True, kw_only=True)
class Problem:
    """What a problem's package in `data` holds as PROBLEM."""

    instance_type: type[Instance]
    generate: Callable[..., Instance] | None = None
    """Makes a seeded instance from keyword arguments."""
    formats: Mapping[str, Callable[[Path], Instance]] = field(default_factory=dict)
    """Readers of public benchmark formats, by lower-case suffix."""
    suites: Mapping[str, Callable[[], Sequence[Instance]]] = field(default_factory=dict)
    """Bundled sets of named instances."""
    unbatched: Callable[[Any], Instance | None] = lambda instance: None
    """The instance without the grouping that we imposed, on which `gap` measures a table that ignores it."""


def problem_named(name: object) -> Problem:
    problem: Problem = package_of(name, "data").PROBLEM
    return problem
