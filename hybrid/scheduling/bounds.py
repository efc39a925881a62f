"""The named bounds, and the exact side's fixed effort before a heuristic."""

import math

from shopbound.core.run import Run
from shopbound.data.scheduling import Scheduling
from shopbound.hybrid.scheduling.proof import Proof
from shopbound.metaheuristics.scheduling import dispatch
from shopbound.metaheuristics.scheduling.local_search import FIRST_ROUND, Search
from shopbound.models.scheduling import clashes
from shopbound.models.scheduling.quick_bounds import quick_bound

_GUIDE_WORK = 1e8  # under a second


def counting(instance: Scheduling, run: Run) -> None:
    if why := clashes.plain_clash(instance):
        run.prove_infeasible(why)
    elif (bound := quick_bound(instance._shop)) < math.inf:
        run.prove(bound, "counting")
    else:
        run.prove_infeasible(clashes.explain(instance, run.apart(seconds=run.seconds_left / 2)))


def lagrangian(instance: Scheduling, run: Run) -> None:
    proof = _prepared(instance, run)
    while proof.relax():
        proof.raise_prices()


def guide(instance: Scheduling, run: Run) -> None:
    """The Lagrangian bound on its first clock, and the schedule of a narrow beam that its prices guide."""
    proof = _prepared(instance, run)
    if proof.relax():
        proof.raise_prices(_GUIDE_WORK)
        proof.run_narrow_beam()


def _prepared(instance: Scheduling, run: Run) -> Proof:
    """The relaxation steps towards the cost of a schedule, so it needs a fair one."""
    dispatch.solve(instance, run, dispatch.Dispatching())
    counting(instance, run)
    proof = Proof(instance, run)
    if not run.should_stop():
        Search(instance).work(run.within(run.seconds_left / 2), FIRST_ROUND)
        proof.find_schedule_or_clash()
    return proof
