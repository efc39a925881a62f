"""How a method describes itself. Each method's module holds one of these as METHOD."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeVar, get_args

import numpy as np

from shopbound.core.front import Archive, Values
from shopbound.core.instance import Instance
from shopbound.core.records import Record
from shopbound.core.run import Run

Solver = Literal["highs", "cp-sat", "scip"]
SOLVERS: tuple[Solver, ...] = get_args(Solver)

Model = Any
"""A Pyomo ConcreteModel; Pyomo ships no types."""


class Parameters(Record):
    """A method's parameters: fields with defaults, limits and a `description`."""

    def to_dict(self) -> dict[str, Any]:
        """A function, or whatever else has no JSON form, goes by its name."""
        return self.model_dump(mode="json", exclude_none=True, fallback=_named)


def _named(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else getattr(value, "__name__", type(value).__name__)


def numbered(names: Iterable[Any]) -> dict[Any, int]:
    return {name: k for k, name in enumerate(names)}


def is_model(value: object) -> bool:
    """A Pyomo model would pass for a function, or for the formulation that it is named after."""
    return any(kind.__module__.startswith("pyomo.") for kind in type(value).__mro__)


AnInstance = TypeVar("AnInstance", bound=Instance)
ItsParameters = TypeVar("ItsParameters", bound=Parameters)


def _fits_all(_: Instance) -> None:
    return None


@dataclass(frozen=True, kw_only=True)
class Method(Generic[AnInstance, ItsParameters]):
    summary: str
    parameters: type[ItsParameters]
    why_not_applicable: Callable[[AnInstance], str | None] = _fits_all
    """Why the method cannot take an instance, as a clause ("it needs unit set-ups"), or None."""


@dataclass(frozen=True, kw_only=True)
class Algorithm(Method[AnInstance, ItsParameters]):
    """A method that brings its own bounds, such as `auto`."""

    solve: Callable[[AnInstance, Run, ItsParameters], None]


@dataclass(frozen=True, kw_only=True)
class Heuristic(Algorithm[AnInstance, ItsParameters]):
    """A method that only offers solutions, and is guided by the exact side."""


@dataclass(frozen=True, kw_only=True)
class Formulation(Method[AnInstance, ItsParameters]):
    """A Pyomo model whose optimum is the instance's, for any of the solvers."""

    formulate: Callable[[AnInstance, ItsParameters], Model]
    encode: Callable[[Model, AnInstance, Any], None]
    """Sets the model's variables to a solution, as a warm start. Variables left unset count as 0."""
    decode: Callable[[Model, AnInstance], Any]
    """The solution that the model's variables hold."""
    indices: Callable[[AnInstance], dict[str, dict[Any, int]]] = lambda instance: {}
    """For each kind of thing, the index that the variables use for each id or name."""
    explain: Callable[[AnInstance, Run], str | None] = lambda instance, run: None
    """Why the instance is infeasible, once a solver has shown that it is."""


@dataclass(frozen=True, kw_only=True)
class Tradeoff(Generic[AnInstance]):
    """How a problem's front is traced."""

    objectives: Callable[[AnInstance], tuple[str, str]]
    measure: Callable[[AnInstance, Any], Values]
    """A solution's two values, from the problem's scorer. Raises InvalidSolution."""
    trace: Callable[[AnInstance, Run, Archive], None]
    """Fills the archive, and marks it complete once that is proved. The run gives it its limits."""
    why_not_applicable: Callable[[AnInstance], str | None] = _fits_all
