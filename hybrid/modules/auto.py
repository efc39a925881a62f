"""`auto`: a fixed effort on a stock and a bound, then annealing beside the proof."""

from shopbound.core.method import Algorithm, Parameters
from shopbound.core.run import Run
from shopbound.data.modules import Modules
from shopbound.hybrid.modules.bounds import can_model, first_look, prove_by_mip, swaps_before_mip
from shopbound.hybrid.threads import side_by_side
from shopbound.metaheuristics.modules.local_search import Search, SearchParameters
from shopbound.models.modules.counting import prove_by_counting
from shopbound.models.modules.lagrangian import Ascent


def solve(instance: Modules, run: Run, _: Parameters) -> None:
    prove_by_counting(instance, run)
    if run.should_stop():
        return
    search, ascent = first_look(instance, run)
    if run.settings.iterations is not None:  # nothing may then depend on the clock
        search.work(run)
    elif run.threads > 1:
        second = Search(instance, SearchParameters())
        side_by_side(run, lambda part: _prove(instance, part, second, ascent, share=1), search.work)
    else:
        _prove(instance, run, search, ascent, share=0.5)


def _prove(instance: Modules, run: Run, search: Search, ascent: Ascent, share: float) -> None:
    """`share` is the part of the time that the Lagrangian bound may take."""
    ascent.work(run.within(share * run.seconds_left))
    if not run.should_stop() and can_model(instance, run.seconds_left):
        search.work(run.within(0.3 * run.seconds_left), swaps_before_mip(instance) - search.steps)
        prove_by_mip(instance, run)
        if run.is_within_tolerance:  # what is left is for whole numbers to settle, if anything can
            prove_by_mip(instance, run, "cp-sat")
            return
    search.work(run)


METHOD = Algorithm(
    summary="Annealing from a greedy stock, with a Lagrangian bound and, where it can be built, the MIP.",
    parameters=Parameters,
    solve=solve,
)
