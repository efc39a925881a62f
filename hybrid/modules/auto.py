"""`auto`: a greedy stock and the counting bound at once, then annealing beside the proof."""

from shopbound.data.method import Algorithm, Parameters
from shopbound.data.modules import Modules
from shopbound.data.modules.candidates import subset_count
from shopbound.data.run import Run
from shopbound.hybrid.modules.bounding import ASCENT_EFFORT, can_model, prove_by_mip
from shopbound.hybrid.supervising import side_by_side
from shopbound.metaheuristics.modules import greedy
from shopbound.metaheuristics.modules.local_search import Search, SearchParameters
from shopbound.models.modules.counting import prove_by_counting
from shopbound.models.modules.lagrangian import Ascent

_SWAPS_A_SUBSET = 50  # before the MIP, which proves far sooner from a good stock


def solve(instance: Modules, run: Run, _: Parameters) -> None:
    prove_by_counting(instance, run)
    if run.should_stop():
        return
    greedy.solve(instance, run.within(run.seconds_left / 2), Parameters())
    search, ascent = Search(instance, SearchParameters()), Ascent(instance)
    if run.settings.iterations is not None:  # nothing may then depend on the clock
        ascent.work(run, ASCENT_EFFORT)
        search.work(run)
    elif run.threads > 1:
        side_by_side(run, lambda part: _prove(instance, part, ascent, share=1), search.work)
    else:
        _prove(instance, run, ascent, share=0.5)


def _prove(instance: Modules, run: Run, ascent: Ascent, share: float) -> None:
    """`share` is the part of the time that the Lagrangian bound may take."""
    search = Search(instance, SearchParameters())
    ascent.work(run.within(share * run.seconds_left))
    if can_model(instance):
        search.work(run.within(0.3 * run.seconds_left), _SWAPS_A_SUBSET * subset_count(instance))
        prove_by_mip(instance, run)
    search.work(run)


METHOD = Algorithm(
    summary="Annealing from a greedy stock, with a Lagrangian bound and, where it can be built, the MIP.",
    parameters=Parameters,
    solve=solve,
)
