"""The problems' names. Registering one here makes every layer look for a package of that name."""

import importlib
from types import ModuleType

from shopbound.core.errors import InputError

GENERATED = ("changeover", "scheduling", "mixed-model", "modules", "flow-shop")
PROBLEMS = (*GENERATED, "custom")
"""A user's own problem is code, so it has no generator, no tables and no command."""


def package_of(problem: object, layer: str, module: str = "") -> ModuleType:
    """A problem's package in one layer, such as `shopbound.data.mixed_model`, or a module of it."""
    if problem not in PROBLEMS:
        raise InputError(f"problem: should be one of {', '.join(PROBLEMS)}, not {problem!r}")
    return importlib.import_module(f"shopbound.{layer}.{str(problem).replace('-', '_')}.{module}".rstrip("."))
