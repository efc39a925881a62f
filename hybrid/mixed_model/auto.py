"""The default method: a first sequence and bound, then the assignment or the dynamic program."""

import sys

from shopbound.core.method import Algorithm, Parameters
from shopbound.core.run import Run
from shopbound.data.mixed_model import MixedModel
from shopbound.data.mixed_model.mix import Mix, mix_of
from shopbound.hybrid.mixed_model import bounds
from shopbound.hybrid.threads import side_by_side
from shopbound.metaheuristics.mixed_model.local_search import SearchParameters, improve
from shopbound.models.mixed_model.beam import widest_beam

_LONG_SEQUENCE = 10_000
_FIRST_SWEEPS = 2
_WIDENING = 4


def solve(instance: MixedModel, run: Run, _: Parameters) -> None:
    mix, search = mix_of(instance), SearchParameters(stall=sys.maxsize)
    bounds.start(mix, run)
    # Below this size the exact side is the better search too, and on its own it repeats exactly.
    if mix.units > _LONG_SEQUENCE and not run.should_stop():
        if run.threads > 1 and run.settings.iterations is None:
            side_by_side(run, lambda part: _prove(mix, part), lambda part: improve(mix, part, search))
        else:
            improve(mix, run, search, _FIRST_SWEEPS)
            _prove(mix, run)
    else:
        _prove(mix, run)
    if not run.is_within_tolerance:
        improve(mix, run, search)


def _prove(mix: Mix, run: Run) -> None:
    bounds.prove_without_prices(mix, run)
    if not mix.setup_weight or run.should_stop():
        return
    width, widest = bounds.quick_width(mix), widest_beam(mix)
    costs = bounds.prove_with_prices(mix, run, width)
    if costs is None:
        return
    for _ in run.slices():
        if not 0 < width < widest:
            return
        width = min(widest, width * _WIDENING)
        bounds.search_and_prove(mix, costs, width, run)


METHOD = Algorithm(
    summary="An assignment for variation alone; with set-ups, a dynamic program under a Lagrangian bound.",
    parameters=Parameters,
    solve=solve,
)
