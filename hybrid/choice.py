"""From what a user names to a method that fits the instance."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from shopbound.core.errors import InputError, located
from shopbound.core.instance import Instance
from shopbound.core.method import SOLVERS, Formulation, Method, Parameters, Solver
from shopbound.core.records import did_you_mean
from shopbound.core.user_code import load_function, names_a_file
from shopbound.hybrid.method_table import load, method_table_of
from shopbound.hybrid.user_methods import UserHeuristic, as_method, own_parameters, refuse_unknown


@dataclass(frozen=True)
class Choice:
    name: str
    method: Method[Any, Any]
    parameters: Parameters
    solver: Solver = "highs"

    @property
    def label(self) -> str:
        return f"{self.name}@{self.solver}" if isinstance(self.method, Formulation) else self.name


def methods_of(problem: str) -> dict[str, Method[Any, Any]]:
    return {name: load(entry) for name, entry in method_table_of(problem).methods.items()}


def choose(
    instance: Instance, method: str | UserHeuristic, parameters: Mapping[str, object] | None = None
) -> Choice:
    """Takes `NAME[@SOLVER]`, `file.py:function` or a function."""
    if callable(method) or names_a_file(method):
        name = method if isinstance(method, str) else getattr(method, "__name__", type(method).__name__)
        function = load_function(method) if isinstance(method, str) else method
        return Choice(name, as_method(function), own_parameters(name, function, parameters or {}))
    if not isinstance(method, str):
        raise InputError(f"A {type(method).__name__} is not a method. Give a name or a function.")
    name, _, solver = method.lower().partition("@")
    found = _method_named(instance.problem, name)
    if solver and not isinstance(found, Formulation):
        raise InputError(f"{name} is not a formulation, so it takes no solver. Drop '@{solver}'.")
    if why := found.why_not_applicable(instance):
        fitting = [
            other for other, it in methods_of(instance.problem).items() if not it.why_not_applicable(instance)
        ]
        mend = f"Use {', '.join(fitting)}." if fitting else "No other method does either."
        raise InputError(f"{name} does not fit this instance: {why}. {mend}")
    return Choice(name, found, _parameters(name, found, parameters or {}), solver_named(solver or "highs"))


def solver_named(name: object) -> Solver:
    for solver in SOLVERS:
        if solver == str(name).lower():
            return solver
    raise InputError(f"There is no solver {name!r}. Choose from {', '.join(SOLVERS)}.")


def _method_named(problem: str, name: str) -> Method[Any, Any]:
    entries = method_table_of(problem).methods
    if name not in entries:
        raise InputError(
            f"{problem} has no method {name!r}.{did_you_mean(name, entries)} "
            f"Choose from {', '.join(entries)}, or give your own as file.py:function."
        )
    method: Method[Any, Any] = load(entries[name])
    return method


def _parameters(name: str, method: Method[Any, Any], given: Mapping[str, object]) -> Parameters:
    known = method.parameters.model_fields
    values = {
        key.replace("-", "_"): None if isinstance(it, str) and it == "null" else it
        for key, it in given.items()
    }
    refuse_unknown(name, values, known)
    with located(f"parameter of {name}"):
        parameters: Parameters = method.parameters.from_dict(values)
    return parameters
