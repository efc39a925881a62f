"""The methods that prove bounds, by name: `auto`, a formulation or its relaxation, or a named bound."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from shopbound.core.errors import InputError
from shopbound.core.instance import Instance
from shopbound.core.method import Algorithm, Formulation, Heuristic, Solver
from shopbound.core.records import did_you_mean
from shopbound.core.run import Run
from shopbound.hybrid.choice import Choice, choose
from shopbound.hybrid.method_table import load, method_table_of


@dataclass(frozen=True)
class ExactMethod:
    label: str
    parameters: dict[str, Any]
    work: Callable[[Run], object]


def exact_method(
    instance: Instance, name: str, parameters: Mapping[str, object], relaxed: bool
) -> ExactMethod:
    table, name = method_table_of(instance.problem), str(name).lower()
    if why := table.why_no_bound(instance):
        raise InputError(why)
    if name in table.bounds:
        if parameters or relaxed:
            raise InputError(f"The {name} bound takes neither --param nor --relaxed. Drop them.")
        return ExactMethod(name, {}, partial(load(table.bounds[name]), instance))
    mend = f"Use {', '.join(['auto', *table.bounds])} or a formulation."
    if name.partition("@")[0] not in table.methods:
        raise InputError(
            f"{instance.problem} has no bound {name!r}.{did_you_mean(name, table.bounds)} {mend}"
        )
    choice = choose(instance, name, parameters)
    if isinstance(choice.method, Heuristic):
        raise InputError(f"{choice.name} is a heuristic, and proves no bound. {mend}")
    if relaxed and not isinstance(choice.method, Formulation):
        raise InputError(
            "Only a formulation has a linear relaxation. Name one with --method or --guide-from."
        )
    if relaxed:
        check_relaxes(choice.solver)
    return ExactMethod(
        choice.label, choice.parameters.to_dict(), partial(perform, instance, choice, relaxed=relaxed)
    )


def check_relaxes(solver: Solver) -> None:
    if solver == "cp-sat":
        raise InputError("CP-SAT solves no linear relaxation. Use the solver highs or scip.")


def perform(instance: Instance, choice: Choice, run: Run, relaxed: bool = False) -> None:
    """Runs a method of any kind, with no guide."""
    method = choice.method
    if isinstance(method, Formulation):
        solve = load("models.solvers.bridge:solve_formulation")
        solve(method, instance, run, choice.parameters, choice.solver, name=choice.name, relaxed=relaxed)
    else:
        assert isinstance(method, Algorithm)
        method.solve(instance, run, choice.parameters)
