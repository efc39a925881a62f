"""Sequence and plan production, with a proof of how good each answer is.

The names in `__all__` are the public API. Every sub-package is internal, and may change.
"""

import importlib
from typing import TYPE_CHECKING

__version__ = "0.1.0"

if TYPE_CHECKING:
    from shopbound._api.comparing import compare, gap
    from shopbound._api.solving import bound, formulate, front, generate, read, read_result, solve, write
    from shopbound.comparison.check import Check
    from shopbound.comparison.results import Comparison
    from shopbound.core.errors import InputError, InvalidSolution, SolverWarning
    from shopbound.core.front import Front
    from shopbound.core.result import Result
    from shopbound.data.changeover import Batch, Changeover, Stage
    from shopbound.data.custom import Binary, Custom, Integers, Permutation
    from shopbound.data.flow_shop import FlowShop
    from shopbound.data.mixed_model import MixedModel
    from shopbound.data.modules import Modules
    from shopbound.data.scheduling import Scheduling
    from shopbound.hybrid.user_methods import HeuristicRun

__all__ = [
    "Batch",
    "Binary",
    "Changeover",
    "Check",
    "Comparison",
    "Custom",
    "FlowShop",
    "Front",
    "HeuristicRun",
    "InputError",
    "Integers",
    "InvalidSolution",
    "MixedModel",
    "Modules",
    "Permutation",
    "Result",
    "Scheduling",
    "SolverWarning",
    "Stage",
    "bound",
    "compare",
    "formulate",
    "front",
    "gap",
    "generate",
    "read",
    "read_result",
    "solve",
    "write",
]

# Imported on first use, so that `import shopbound` and `--help` load nothing heavy.
_HOMES = {
    "_api.comparing": "compare gap",
    "_api.solving": "bound formulate front generate read read_result solve write",
    "comparison.check": "Check",
    "comparison.results": "Comparison",
    "data.changeover": "Batch Changeover Stage",
    "core.errors": "InputError InvalidSolution SolverWarning",
    "data.custom": "Binary Custom Integers Permutation",
    "data.flow_shop": "FlowShop",
    "core.front": "Front",
    "data.mixed_model": "MixedModel",
    "data.modules": "Modules",
    "data.scheduling": "Scheduling",
    "core.result": "Result",
    "hybrid.user_methods": "HeuristicRun",
}


def __getattr__(name: str) -> object:
    for home, names in _HOMES.items():
        if name in names.split():
            return getattr(importlib.import_module(f"shopbound.{home}"), name)
    raise AttributeError(f"module 'shopbound' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
