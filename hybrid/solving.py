"""Runs one method on one instance."""

from collections.abc import Mapping

from shopbound.core.errors import FalseProof, InputError, located
from shopbound.core.instance import Instance
from shopbound.core.method import Formulation, Heuristic
from shopbound.core.result import Result, conclude
from shopbound.core.run import Run
from shopbound.core.settings import Settings
from shopbound.hybrid.choice import Choice
from shopbound.hybrid.exact import exact_method, perform
from shopbound.hybrid.guiding import Baseline, RunWithoutStall, follow, guide_for, is_for, steered_by
from shopbound.hybrid.supervisor import Progress, supervise


def solve(
    instance: Instance,
    choice: Choice,
    settings: Settings,
    warm_start: object = None,
    progress: Progress | None = None,
    guiding_result: Result | None = None,
) -> Result:
    check_settings(choice, settings, guided_by_result=guiding_result is not None)
    for flag, told in (("--lower-bound", settings.lower_bound), ("--upper-bound", settings.upper_bound)):
        if told is not None and told < instance._least_objective:
            raise InputError(f"{flag}: should be 0 or more, as no cost is negative, not {told:g}.")
    if guiding_result is not None and not is_for(instance, guiding_result):
        settings = steered_by(guiding_result, settings)
    is_guided = isinstance(choice.method, Heuristic) and settings.guide != "none"
    guide = guide_for(instance, settings, guiding_result) if is_guided else None
    must_repeat = settings.iterations is not None and isinstance(guiding_result, Baseline)
    run = (RunWithoutStall if must_repeat else Run)(instance, settings)
    if warm_start is not None:
        with located("The warm start cannot be used"):
            run.offer(warm_start)

    def work() -> None:
        if guide is not None:
            follow(guide, run)
        if run.ledger.why_infeasible is None:
            perform(instance, choice, run)

    try:
        supervise(run, work, progress)
    except FalseProof as error:
        if isinstance(guiding_result, Baseline | None) or isinstance(error, InputError):
            raise
        raise InputError(f"The guiding result is wrong, as {error}. Solve the instance again.") from None
    return conclude(run, choice.label, choice.parameters.to_dict())


def check_settings(choice: Choice, settings: Settings, guided_by_result: bool = False) -> None:
    """Refuses what the method would ignore."""
    has_source = guided_by_result or settings.guide_from is not None
    flag = "--guide-from" if has_source else "--guide-time" if settings.guide_time else None
    if (flag or settings.guide != "stop") and not isinstance(choice.method, Heuristic):
        raise InputError(
            f"{flag or '--guide'} is for heuristics, and {choice.name} is not one. "
            "Drop it, or name a heuristic."
        )
    if flag and settings.guide == "none":
        raise InputError(f"{flag} has no effect under --guide none. Drop one of them.")
    if settings.iterations is not None and isinstance(choice.method, Formulation):
        raise InputError(
            f"{choice.name} is a formulation, and counts no iterations. Use --time-limit or --gap."
        )
    lower, upper = settings.lower_bound, settings.upper_bound
    if lower is not None and upper is not None and lower > upper:
        raise InputError(f"--lower-bound {lower:g} is above --upper-bound {upper:g}. Swap or correct them.")


def bound(
    instance: Instance,
    method: str,
    parameters: Mapping[str, object],
    settings: Settings,
    relaxed: bool = False,
    progress: Progress | None = None,
) -> Result:
    """A run for its bound: of `auto`, of a formulation or its linear relaxation, or a named bound."""
    chosen = exact_method(instance, method, parameters, relaxed)
    run = Run(instance, settings)
    supervise(run, lambda: chosen.work(run), progress)
    return conclude(run, chosen.label, chosen.parameters)
