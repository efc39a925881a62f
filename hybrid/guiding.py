"""What a heuristic gets from the exact side before it starts."""

from shopbound.core.errors import FalseProof, InputError
from shopbound.core.instance import Instance
from shopbound.core.run import Run
from shopbound.core.threads import Worker
from shopbound.hybrid.method_table import load, method_table_of

_SHARE_OF_TIME = 0.2


def guide(instance: Instance, run: Run) -> None:
    """The exact side works on a ledger of its own, so only what the guide allows crosses over."""
    if run.settings.guide == "none":
        return
    work = load(method_table_of(instance.problem).guide)
    exact = run.apart(seconds=_SHARE_OF_TIME * run.settings.time_limit)
    exact.threads = 1
    try:
        Worker(lambda: work(instance, exact)).finish()  # leaves this thread's HiGHS to a user's heuristic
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
    if found.bound is not None and found.bound_source is not None:
        run.prove(found.bound, found.bound_source)
    if found.objective is not None:
        if run.upper_bound is None or found.objective < run.upper_bound:
            run.upper_bound = found.objective
        if run.settings.guide == "seed":
            run.offer(found.solution)
