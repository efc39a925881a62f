"""Solves a formulation that the user has changed, as it stands."""

from dataclasses import dataclass
from typing import Any

from shopbound.core.errors import InputError, located
from shopbound.core.instance import Instance, as_solution
from shopbound.core.method import Formulation, Model, Parameters, Solver
from shopbound.core.result import CHANGED, Result, conclude
from shopbound.core.run import Run
from shopbound.core.settings import Settings
from shopbound.hybrid.choice import Choice, choose, methods_of
from shopbound.hybrid.exact import check_relaxes
from shopbound.hybrid.method_table import load
from shopbound.hybrid.solving import check_settings
from shopbound.hybrid.supervisor import Progress, supervise


@dataclass(frozen=True)
class Origin:
    """Where a model came from. It stays with the model's clones."""

    fingerprint: str | None
    formulation: str
    variables: tuple[str, ...]
    """The names of the formulation's own variables."""


def formulate(instance: Instance, name: str, parameters: Any = None) -> Model:
    from pyomo.environ import Var

    choice = choose(instance, name, parameters)
    if not isinstance(choice.method, Formulation):
        names = [name for name, it in methods_of(instance.problem).items() if isinstance(it, Formulation)]
        raise InputError(f"{choice.name} is not a formulation. Choose from {', '.join(names)}.")
    model = choice.method.formulate(instance, choice.parameters)
    variables = tuple(variable.name for variable in model.component_objects(Var))
    if indices := choice.method.indices(instance):
        model.index_of = indices
    model._origin = Origin(instance._fingerprint(), choice.name, variables)
    return model


def solve_model(
    instance: Instance,
    model: Model,
    solver: Solver,
    settings: Settings,
    warm_start: object = None,
    progress: Progress | None = None,
    relaxed: bool = False,
) -> Result:
    """Objective, bound and status are the model's. So the result carries no fingerprint of the instance."""
    origin = _origin_of(model, instance)
    formulation = methods_of(instance.problem)[origin.formulation]
    assert isinstance(formulation, Formulation)
    choice = Choice(CHANGED + origin.formulation, formulation, Parameters(), solver)
    check_settings(choice, settings)
    if relaxed:
        check_relaxes(solver)
    changed = load("models.solvers.changed_model:ChangedModel").of(model, formulation, instance)
    run = Run(changed, settings)
    try:
        if warm_start is not None:
            with located("The warm start cannot be used"):
                instance.score(warm_start)
                run.offer(changed.point_of(as_solution(instance, warm_start), origin.variables))
        supervise(run, lambda: changed.solve(run, solver, choice.name, relaxed), progress)
    finally:
        solution = changed.leave_with(run.solution)
    return conclude(run, choice.label).model_copy(update={"solution": solution})


def _origin_of(model: Model, instance: Instance) -> Origin:
    origin = getattr(model, "_origin", None)
    if not isinstance(origin, Origin):
        raise InputError(
            "This model was not made by `formulate`, so its variables cannot be read as a solution. "
            "Start from `formulate(instance, name)`, or state a problem of your own with `Custom`."
        )
    if origin.fingerprint != instance._fingerprint():
        raise InputError("This model was made from another instance. Give that one, or formulate this one.")
    return origin
