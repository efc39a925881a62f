"""The table of methods. Entries are names to import, since each side's libraries are slow to load."""

import pkgutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from shopbound.core.clock import starting_up
from shopbound.core.registry import package_of


@dataclass(frozen=True, kw_only=True)
class MethodTable:
    """What a problem's package in `hybrid` holds as METHODS. Each entry reads `module:attribute`."""

    methods: Mapping[str, str]
    """Methods by name, `auto` among them."""
    guide: str
    """A function (instance, run): the exact side's fixed effort, on one thread, before a heuristic."""
    bounds: Mapping[str, str] = field(default_factory=dict)
    """Functions (instance, run) that prove one named bound."""
    why_no_bound: Callable[[Any], str | None] = lambda instance: None
    front: str | None = None
    """A Tradeoff."""
    analysis: str | None = None
    """A function (instance, solution) that works out what a presentation shows and only a solver knows."""


def method_table_of(problem: str) -> MethodTable:
    toolkit: MethodTable = package_of(problem, "hybrid").METHODS
    return toolkit


def load(entry: str) -> Any:
    """Imports an entry, given relative to the `shopbound` package."""
    with starting_up():
        return pkgutil.resolve_name(f"shopbound.{entry}")
