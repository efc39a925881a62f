"""The default method: a first sequence and bound, then the assignment or the dynamic program."""

from shopbound.data.method import Algorithm, Parameters
from shopbound.data.mixed_model import MixedModel
from shopbound.data.mixed_model.mix import Mix, mix_of
from shopbound.data.run import Run
from shopbound.hybrid.mixed_model import bounding
from shopbound.hybrid.supervising import side_by_side
from shopbound.metaheuristics.mixed_model.local_search import SearchParameters, improve
from shopbound.models.mixed_model.assignment import prove_assignment
from shopbound.models.mixed_model.beam import widest_beam
from shopbound.models.mixed_model.lagrangian import costs_to_go, table_fits

_LONG_SEQUENCE = 10_000
_FIRST_SWEEPS = 2
_FIRST_BEAM_CELLS = 1_000_000
_WIDENING = 4


def solve(instance: MixedModel, run: Run, _: Parameters) -> None:
    mix, search = mix_of(instance), SearchParameters()
    bounding.start(mix, run)
    # Below this size the exact side is the better search too, and on its own it repeats exactly.
    if mix.units > _LONG_SEQUENCE and not run.should_stop():
        if run.threads > 1 and run.settings.iterations is None:
            side_by_side(run, lambda part: _prove(mix, part), lambda part: improve(mix, part, search))
        else:
            improve(mix, run, search, _FIRST_SWEEPS)
            _prove(mix, run)
    else:
        _prove(mix, run)
    improve(mix, run, search)


def _prove(mix: Mix, run: Run) -> None:
    if run.should_stop():
        return
    if not mix.setup_weight:
        prove_assignment(mix, run)
    elif table_fits(mix):
        bounding.first_search(mix, run)
        _search_ever_wider(mix, run)


def _search_ever_wider(mix: Mix, run: Run) -> None:
    prices = bounding.lagrangian_prices(mix, run)
    if run.should_stop():
        return
    costs, widest = costs_to_go(mix, prices), widest_beam(mix)
    width = bounding.beam_width(mix, _FIRST_BEAM_CELLS)
    for _ in run.slices():
        bounding.search_and_prove(mix, costs, min(width, widest), run)
        if not 0 < width < widest:
            return
        width *= _WIDENING


METHOD = Algorithm(
    summary="An assignment for variation alone; with set-ups, a dynamic program under a Lagrangian bound.",
    parameters=Parameters,
    solve=solve,
)
