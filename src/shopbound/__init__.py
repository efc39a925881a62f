"""Sequence and plan production, with a proof of how good each answer is.

The names in `__all__` are the public API. Every sub-package is internal, and may change.
"""

import importlib
from typing import TYPE_CHECKING

__version__ = "0.1.0"

if TYPE_CHECKING:
    from shopbound._api.solving import bound, formulate, front, generate, read, read_result, solve, write
    from shopbound.data.changeover import Batch, Changeover, Stage
    from shopbound.data.errors import InputError, InvalidSolution, SolverWarning
    from shopbound.data.front import Front
    from shopbound.data.result import Result
    from shopbound.hybrid.user_methods import HeuristicRun

__all__ = [
    "Batch",
    "Changeover",
    "Front",
    "HeuristicRun",
    "InputError",
    "InvalidSolution",
    "Result",
    "SolverWarning",
    "Stage",
    "bound",
    "formulate",
    "front",
    "generate",
    "read",
    "read_result",
    "solve",
    "write",
]

# Searched in order on first use, so that `import shopbound` and `--help` load nothing heavy.
_HOMES = (
    "data.errors",
    "data.result",
    "data.front",
    "hybrid.user_methods",
    "_api.solving",
    "data.changeover",
)


def __getattr__(name: str) -> object:
    if name in __all__:
        for home in _HOMES:
            if (found := getattr(importlib.import_module(f"shopbound.{home}"), name, None)) is not None:
                globals()[name] = found
                return found
    raise AttributeError(f"module 'shopbound' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
