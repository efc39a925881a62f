"""Runs one method on one instance."""

from shopbound.core.errors import InputError, located
from shopbound.core.instance import Instance
from shopbound.core.method import Algorithm, Formulation, Heuristic
from shopbound.core.records import did_you_mean
from shopbound.core.result import Result, conclude
from shopbound.core.run import Run
from shopbound.core.settings import Settings
from shopbound.hybrid.choice import Choice, choose
from shopbound.hybrid.guiding import guide
from shopbound.hybrid.method_table import load, method_table_of
from shopbound.hybrid.supervisor import Progress, supervise

_SOLVE_FORMULATION = "models.solvers.bridge:solve_formulation"


def solve(
    instance: Instance,
    choice: Choice,
    settings: Settings,
    warm_start: object = None,
    progress: Progress | None = None,
) -> Result:
    check_settings(choice, settings)
    run = Run(instance, settings)
    if warm_start is not None:
        with located("The warm start cannot be used"):
            run.offer(warm_start)
    supervise(run, lambda: _work(instance, choice, run), progress)
    return conclude(run, choice.label, choice.parameters.to_dict())


def check_settings(choice: Choice, settings: Settings) -> None:
    """Refuses what the method would ignore."""
    if settings.guide != "stop" and not isinstance(choice.method, Heuristic):
        raise InputError(
            f"--guide is for heuristics, and {choice.name} is not one. Drop it, or name a heuristic."
        )
    if settings.iterations is not None and isinstance(choice.method, Formulation):
        raise InputError(
            f"{choice.name} is a formulation, and counts no iterations. Use --time-limit or --gap."
        )
    lower, upper = settings.lower_bound, settings.upper_bound
    if lower is not None and upper is not None and lower > upper:
        raise InputError(f"--lower-bound {lower:g} is above --upper-bound {upper:g}. Swap or correct them.")


def _work(instance: Instance, choice: Choice, run: Run) -> None:
    method = choice.method
    if isinstance(method, Formulation):
        load(_SOLVE_FORMULATION)(method, instance, run, choice.parameters, choice.solver, name=choice.name)
        return
    assert isinstance(method, Algorithm)
    if isinstance(method, Heuristic):
        guide(instance, run)
    if run.ledger.why_infeasible is None:
        method.solve(instance, run, choice.parameters)


def bound(
    instance: Instance,
    method: str,
    parameters: dict[str, object],
    settings: Settings,
    relaxed: bool = False,
    progress: Progress | None = None,
) -> Result:
    """A run for its bound: of `auto`, of a formulation or its linear relaxation, or a named bound."""
    named, method = method_table_of(instance.problem).bounds, str(method).lower()
    if method in named:
        if parameters or relaxed:
            raise InputError(f"The {method} bound takes neither --param nor --relaxed. Drop them.")
        prove, run = load(named[method]), Run(instance, settings)
        supervise(run, lambda: prove(instance, run), progress)
        return conclude(run, method)
    mend = f"Use {', '.join(['auto', *named])} or a formulation."
    if method.partition("@")[0] not in method_table_of(instance.problem).methods:
        raise InputError(f"{instance.problem} has no bound {method!r}.{did_you_mean(method, named)} {mend}")
    choice = choose(instance, method, parameters)
    if isinstance(choice.method, Heuristic):
        raise InputError(f"{choice.name} is a heuristic, and proves no bound. {mend}")
    if not relaxed:
        return solve(instance, choice, settings, progress=progress)
    if not isinstance(choice.method, Formulation):
        raise InputError("--relaxed solves a formulation's linear relaxation. Name one with --method.")
    if choice.solver == "cp-sat":
        raise InputError("CP-SAT solves no linear relaxation. Use the solver highs or scip.")
    relax, run = load(_SOLVE_FORMULATION), Run(instance, settings)
    arguments = (choice.method, instance, run, choice.parameters, choice.solver)
    supervise(run, lambda: relax(*arguments, name=choice.name, relaxed=True), progress)
    return conclude(run, choice.label, choice.parameters.to_dict())
