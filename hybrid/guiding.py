"""What a heuristic gets from the exact side before it starts."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from shopbound.core.errors import FalseProof, InputError, InvalidSolution, located
from shopbound.core.instance import Instance
from shopbound.core.result import Result
from shopbound.core.run import Run
from shopbound.core.settings import Settings
from shopbound.core.threads import Worker
from shopbound.hybrid.exact import exact_method
from shopbound.hybrid.method_table import load, method_table_of

SHARE_OF_TIME = 0.2  # most of the time is the heuristic's, since it is what is being measured
_RELAXED = ":lp"


class Baseline(Result):
    """A campaign's result for the instance at hand. It gives its figures, and never its solution."""


class RunWithoutStall(Run):
    """A stall depends on the upper bound, and so on the clock of a baseline that ended without a proof."""

    def stall(self) -> bool:
        return False


@dataclass(frozen=True)
class Guide:
    """The exact side of a guided run."""

    source: str
    work: Callable[[Run], object]
    is_default: bool = False
    baseline: Baseline | None = None
    """Where there is one, the work is only done for the solution that `seed` starts from."""


def guide_for(instance: Instance, settings: Settings, stored: Result | None = None) -> Guide:
    """From a stored result, the method that the settings name, or else the problem's own quick work."""
    if stored is not None and not isinstance(stored, Baseline):
        return Guide(settings.guide_from or f"result of {stored.method}", lambda run: _recall(stored, run))
    if settings.guide_from is None:
        entry = method_table_of(instance.problem).guide
        return Guide("default", lambda run: load(entry)(instance, run), is_default=True, baseline=stored)
    name = settings.guide_from.lower()
    with located("--guide-from"):
        method = exact_method(instance, name.removesuffix(_RELAXED), {}, relaxed=name.endswith(_RELAXED))
    return Guide(name, method.work)


def is_for(instance: Instance, result: Result) -> bool:
    if isinstance(result, Baseline):
        return True
    return result.fingerprint is not None and result.fingerprint == instance._fingerprint()


def steered_by(stored: Result, settings: Settings) -> Settings:
    """The settings with a result's figures as told bounds, unless the user has told others."""
    low, high = (stored.bound, stored.objective)[:: 1 if stored.sense == "min" else -1]
    told = {"lower_bound": low, "upper_bound": high}
    return settings.replace(**{name: it for name, it in told.items() if getattr(settings, name) is None})


def follow(guide: Guide, run: Run) -> None:
    if guide.baseline is None or run.settings.guide == "seed":
        _work_first(guide, run)
    if guide.baseline is not None:
        _take_figures(guide.baseline, run)


def _take_figures(baseline: Baseline, run: Run) -> None:
    """Nothing is solved or scored, so the run's time is all its own."""
    ledger = run.ledger
    costs = (ledger.reported(baseline.objective), run.upper_bound)
    run.upper_bound = min((cost for cost in costs if cost is not None), default=None)
    _take_proof(baseline, run, " (guide: baseline)")
    ledger.guide = {
        "source": "baseline",
        "bound": ledger.reported(ledger.bound),
        "upper_bound": ledger.reported(run.upper_bound),
        "seconds": ledger.guide["seconds"] if ledger.guide else 0.0,
    }


def _work_first(guide: Guide, run: Run) -> None:
    """The exact side works on a ledger of its own, so only what the settings allow crosses over."""
    settings = run.settings
    exact = run.apart(seconds=settings.guide_time or SHARE_OF_TIME * settings.time_limit)
    if guide.is_default:
        exact.threads = 1  # so that it gives the same on any machine
    try:
        Worker(lambda: guide.work(exact)).finish()  # leaves this thread's HiGHS to a user's heuristic
    except (InputError, FalseProof):
        raise
    except Exception as error:
        run.warn(f"The guide failed ({type(error).__name__}: {error}). The heuristic went on without it.")
    found = exact.ledger
    if found.contradiction is not None:
        raise found.contradiction
    for warning in found.warnings:
        run.warn(warning)
    if found.why_infeasible is not None:
        run.prove_infeasible(found.why_infeasible)
    if found.objective is not None and (run.upper_bound is None or found.objective < run.upper_bound):
        run.upper_bound = found.objective
    # Recorded first: a bound that meets a warm start ends the run.
    run.ledger.guide = {
        "source": guide.source,
        "bound": found.reported(run.told_bound if found.bound is None else found.bound),
        "upper_bound": found.reported(run.upper_bound),
        "seconds": round(found.seconds, 6),
    }
    if found.bound is not None:
        run.prove(
            found.bound, f"{found.bound_source}{'' if guide.is_default else f' (guide: {guide.source})'}"
        )
    if found.objective is not None and settings.guide == "seed":
        run.offer(found.solution)


def _recall(stored: Result, run: Run) -> None:
    """Its solution is scored again. Its proof is taken only if it is of this very instance."""
    instance = run.ledger.instance
    with suppress(InvalidSolution):
        if stored.solution is not None:
            run.offer(stored.solution)
    if not is_for(instance, stored):
        run.warn("The guiding result is not known to be for this instance, so it steers and proves nothing.")
    else:
        _take_proof(stored, run)


def _take_proof(stored: Result, run: Run, credit: str = "") -> None:
    if stored.status == "infeasible":
        run.prove_infeasible(stored.explanation or "a stored result proves so.")
    elif stored.bound is not None:
        run.prove(run.ledger.sign * stored.bound, (stored.bound_source or stored.method) + credit)
