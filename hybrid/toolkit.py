"""The table of methods. Entries are names to import, since each side's libraries are slow to load."""

import pkgutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from shopbound.data.clock import starting_up
from shopbound.data.problems import package_of, problem_named

if TYPE_CHECKING:
    from shopbound.data.instance import Instance
    from shopbound.data.presentation import Presentation


@dataclass(frozen=True, kw_only=True)
class Toolkit:
    """What a problem's package in `hybrid` holds as TOOLKIT. Each entry reads `module:attribute`."""

    methods: Mapping[str, str]
    """Methods by name, `auto` among them."""
    guide: str
    """A function (instance, run): the exact side's fixed effort, on one thread, before a heuristic."""
    bounds: Mapping[str, str] = field(default_factory=dict)
    """Functions (instance, run) that prove one named bound."""
    front: str | None = None
    """A Tradeoff."""
    present: str | None = None
    """Replaces the problem's own `present`, where showing a solution needs a solver."""


def toolkit_of(problem: str) -> Toolkit:
    toolkit: Toolkit = package_of(problem, "hybrid").TOOLKIT
    return toolkit


def presenter_of(instance: "Instance") -> Callable[[Any, Any], "Presentation"]:
    entry = toolkit_of(instance.problem).present
    return problem_named(instance.problem).present if entry is None else load(entry)


def load(entry: str) -> Any:
    """Imports an entry, given relative to the `shopbound` package."""
    with starting_up():
        return pkgutil.resolve_name(f"shopbound.{entry}")
