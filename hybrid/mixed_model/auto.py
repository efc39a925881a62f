"""The default method: a first sequence and bound, then the assignment or the dynamic program."""

import sys
from dataclasses import dataclass

from shopbound.core.method import Algorithm, Parameters
from shopbound.core.run import Run
from shopbound.data.mixed_model import MixedModel
from shopbound.data.mixed_model.mix import Mix, mix_of
from shopbound.hybrid.mixed_model import bounds
from shopbound.hybrid.threads import Scheduler
from shopbound.metaheuristics.mixed_model.local_search import SearchParameters, improve
from shopbound.models.mixed_model.beam import widest_beam

_LONG_SEQUENCE = 10_000  # units; below it the proof is the better search too, and alone it repeats exactly
_FIRST_SWEEPS = 2  # so that a time limit which ends the proof early still finds a good sequence
_WIDENING = 4  # the beams that fail then cost a third of the last one


def solve(instance: MixedModel, run: Run, _: Parameters) -> None:
    mix = mix_of(instance)
    search = _Search(mix)
    # 1. Construct a sequence, and prove the bounds that need no search.
    bounds.start(mix, run)
    # 2. Prove. A long sequence is annealed meanwhile.
    if mix.units > _LONG_SEQUENCE:
        with Scheduler(run, search, lambda: search) as scheduler:
            scheduler.give_turn(_FIRST_SWEEPS)
            _prove(mix, scheduler.proof)
    else:
        _prove(mix, run)
    # 3. Search, with any time that a failed proof leaves.
    if not run.is_within_tolerance:
        search.work(run)


@dataclass(frozen=True)
class _Search:
    """Annealing from the run's best sequence, which never stalls. It keeps nothing between calls."""

    mix: Mix

    def work(self, run: Run, sweeps: int | None = None) -> None:
        improve(self.mix, run, SearchParameters(stall=sys.maxsize), sweeps)


def _prove(mix: Mix, run: Run) -> None:
    """The assignment; or, with set-ups, the Lagrangian bound and then ever wider beams under it."""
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
