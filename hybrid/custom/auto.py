"""`auto`: annealing beside the user's model. Each starts from the best solution that either has found."""

from shopbound.core.method import Algorithm, Parameters
from shopbound.core.run import Run
from shopbound.data.custom import Custom
from shopbound.hybrid.custom.bounds import prove
from shopbound.hybrid.threads import Scheduler, must_repeat
from shopbound.metaheuristics.custom.local_search import Annealing, AnnealingParameters

_FIRST_ITERATIONS = 50  # five thousand moves give the solver a fair start, and take moments
_FIRST_SHARE = 0.05  # of the time, where the objective is too slow for those
_TRIAL_SHARE = 0.2  # an easy model is solved by then, and a hard one gains from a better warm start
_SEARCH_SHARE = 0.6  # of what is left, on one thread: on a hard model the search finds the solutions


def solve(instance: Custom, run: Run, _: Parameters) -> None:
    def new_search() -> Annealing:
        return Annealing(instance, run.within(), AnnealingParameters())

    search = new_search()
    if must_repeat(run):  # the last iteration ends the run, so the bound comes first
        prove(instance, run.within(_TRIAL_SHARE * run.seconds_left))
    elif instance.model is not None:
        search.work(run.within(_FIRST_SHARE * run.seconds_left), _FIRST_ITERATIONS)
        with Scheduler(run, search, new_search) as scheduler:
            _prove_beside(instance, scheduler)
    search.work(run)


def _prove_beside(instance: Custom, scheduler: Scheduler[Annealing]) -> None:
    """A trial of the model, and then the model again from the better start that the search has found."""
    run = scheduler.proof
    gains_by_restart = instance.encode is not None or not scheduler.is_parallel
    if gains_by_restart and prove(instance, run.within(_TRIAL_SHARE * run.seconds_left)):
        return
    if not scheduler.is_parallel:
        scheduler.search_at_hand.work(run.within(_SEARCH_SHARE * run.seconds_left))
    if not run.should_stop():
        prove(instance, run)


METHOD = Algorithm(
    summary="Annealing and, if there is one, your model on HiGHS, each feeding the other.",
    parameters=Parameters,
    solve=solve,
)
