"""`auto` for scheduling. The search's schedules narrow the proof, whose prices guide a beam search."""

from shopbound.core.method import Algorithm, Parameters
from shopbound.core.run import Run
from shopbound.data.scheduling import Scheduling
from shopbound.hybrid.scheduling.bounds import counting
from shopbound.hybrid.scheduling.one_line import is_changeover_problem, solve_as_changeover
from shopbound.hybrid.scheduling.proof import Proof
from shopbound.hybrid.threads import Scheduler, must_repeat
from shopbound.metaheuristics.scheduling import dispatch
from shopbound.metaheuristics.scheduling.local_search import FIRST_ROUND, Search

_MOST_JOBS_PROVED_ALONE = 20  # the proof's own beams then find the optimum, with little help from the search


def solve(instance: Scheduling, run: Run, _: Parameters) -> None:
    dispatch.solve(instance, run, dispatch.Dispatching())
    counting(instance, run)
    if is_changeover_problem(instance) and not must_repeat(run):
        solve_as_changeover(instance, run)
    if run.should_stop():
        return
    search = Search(instance)
    is_small = len(instance.jobs) <= _MOST_JOBS_PROVED_ALONE
    with Scheduler(run, search, lambda: Search(instance), FIRST_ROUND, is_small) as scheduler:
        proof = Proof(instance, scheduler.proof, scheduler.give_turn)
        proof.try_enumeration()
        if proof.is_finished:
            return
        scheduler.wait_for_search(FIRST_ROUND)
        proof.find_schedule_or_clash(scheduler.wait_for_search)
        while proof.relax():  # on an ever finer clock
            proof.raise_prices()
            proof.run_narrow_beam()
        proof.widen_beam()
        if not proof.is_finished:
            scheduler.search_at_hand.work(scheduler.proof)


METHOD = Algorithm(
    summary="Annealing beside a Lagrangian bound, whose prices guide a dynamic program to the proof.",
    parameters=Parameters,
    solve=solve,
)
