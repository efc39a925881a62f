"""The kinds of method, under the names by which methods outside the package import them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from shopbound.core import method
from shopbound.core.method import SOLVERS, Method, Model, Parameters, Solver

__all__ = [
    "SOLVERS",
    "Algorithm",
    "Formulation",
    "Heuristic",
    "Method",
    "Model",
    "Parameters",
    "Solver",
    "Tradeoff",
]


@dataclass(frozen=True, kw_only=True)
class _TakesMisfit:
    misfit: Callable[[Any], str | None] | None = None
    """Another name for `why_not_applicable`."""

    def __post_init__(self) -> None:
        if self.misfit is not None:
            object.__setattr__(self, "why_not_applicable", self.misfit)


@dataclass(frozen=True, kw_only=True)
class Algorithm(_TakesMisfit, method.Algorithm[method.AnInstance, method.ItsParameters]): ...


@dataclass(frozen=True, kw_only=True)
class Heuristic(
    Algorithm[method.AnInstance, method.ItsParameters],
    method.Heuristic[method.AnInstance, method.ItsParameters],
): ...


@dataclass(frozen=True, kw_only=True)
class Formulation(_TakesMisfit, method.Formulation[method.AnInstance, method.ItsParameters]): ...


@dataclass(frozen=True, kw_only=True)
class Tradeoff(_TakesMisfit, method.Tradeoff[method.AnInstance]): ...
