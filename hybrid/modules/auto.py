"""`auto`: a stock and a bound on a fixed work budget, then annealing beside the proof."""

from shopbound.core.method import Algorithm, Parameters
from shopbound.core.run import Run
from shopbound.data.modules import Modules
from shopbound.hybrid.modules.bounds import can_model, construct_and_bound, prove_by_mip, swaps_before_mip
from shopbound.hybrid.threads import Scheduler, must_repeat
from shopbound.metaheuristics.modules.local_search import Search, SearchParameters
from shopbound.models.modules.counting import prove_by_counting

_LAGRANGIAN_TIME_SHARE = 0.5  # on one thread, where the search needs the rest
_SEARCH_TIME_SHARE = 0.3  # before the MIP, which needs most of the time but proves sooner from a good stock


def solve(instance: Modules, run: Run, _: Parameters) -> None:
    # 1. Count: the bound that needs no search.
    prove_by_counting(instance, run)
    if run.should_stop():
        return
    # 2. Construct a greedy stock, anneal it briefly, and begin the Lagrangian bound.
    search, ascent = construct_and_bound(instance, run)
    if must_repeat(run):  # the phases below go by the clock
        search.work(run)
        return
    # 3. Search, beside the proof.
    with Scheduler(run, search, lambda: Search(instance, SearchParameters())) as scheduler:
        proof, search = scheduler.proof, scheduler.search_at_hand
        # 4. Relax: the Lagrangian bound, until it converges.
        share = 1 if scheduler.is_parallel else _LAGRANGIAN_TIME_SHARE
        ascent.work(proof.within(share * proof.seconds_left))
        # 5. Prove by the MIP. If that leaves a gap, the rest of the time goes to the search.
        if not _prove(instance, proof, search):
            search.work(proof)


def _prove(instance: Modules, run: Run, search: Search) -> bool:
    """Whether the gap is now within a solver's tolerance."""
    if run.should_stop() or not can_model(instance, run.seconds_left):
        return False
    search.work(run.within(_SEARCH_TIME_SHARE * run.seconds_left), swaps_before_mip(instance) - search.steps)
    prove_by_mip(instance, run)
    if not run.is_within_tolerance:
        return False
    prove_by_mip(instance, run, "cp-sat")  # what is left is for whole numbers to settle, if anything can
    return True


METHOD = Algorithm(
    summary="Annealing from a greedy stock, with a Lagrangian bound and, where it can be built, the MIP.",
    parameters=Parameters,
    solve=solve,
)
