"""`auto` for changeover: bounds steer the search, and the search's tours shrink the proof."""

import itertools
from collections.abc import Iterator

from shopbound.data.changeover import Changeover
from shopbound.data.changeover.network import Network
from shopbound.data.method import Algorithm, Parameters
from shopbound.data.run import Run
from shopbound.hybrid.changeover.closing import close_gap, find_core
from shopbound.hybrid.changeover.relaxing import Relaxation, open_network
from shopbound.hybrid.changeover.unit_stages import begin_with_trails, has_trails
from shopbound.hybrid.supervising import advance, side_by_side
from shopbound.metaheuristics.changeover.tours.schedules import evolutionary
from shopbound.metaheuristics.changeover.tours.search import TourSearch

_STEPS_A_CHECK = 2_000
_FIRST_EFFORT, _EFFORT_GROWTH = 0.5, 3  # in CP-SAT's deterministic seconds


def solve(instance: Changeover, run: Run, _: Parameters) -> None:
    network = open_network(instance, run)
    if network is None:
        return
    trails = None
    if has_trails(network):
        trails = begin_with_trails(network, run)
        advance(trails, run, 200 + network.nodes)
    if run.should_stop():
        return
    relaxation = Relaxation(network, run)
    if run.should_stop():
        return
    search = _searching(network, run, relaxation, trails)
    advance(search, run, 5)
    if run.threads > 1 and not run.should_stop():
        side_by_side(
            run,
            lambda part: _prove(network, part, relaxation, _searching(network, part, relaxation), False),
            lambda part: advance(search, part),
        )
    else:
        _prove(network, run, relaxation, search, True)


def _searching(
    network: Network, run: Run, relaxation: Relaxation, trails: Iterator[None] | None = None
) -> Iterator[None]:
    search = TourSearch(network, run.within(), relaxation.advice)
    steps = evolutionary(search, lambda: relaxation.advice)
    for _ in steps if trails is None else zip(steps, trails, strict=False):
        search.offer_if_due()
        yield


def _prove(network: Network, run: Run, relaxation: Relaxation, search: Iterator[None], alone: bool) -> None:
    """Searches too: in turns if it is `alone`, and else only while there are too many arcs to solve."""
    for _ in relaxation.tighten(run):
        if alone and network.nodes > 400:
            advance(search, run, 200)
    advance(search, run, min(network.nodes * 3, _STEPS_A_CHECK))
    effort, solver_works = _FIRST_EFFORT, True
    while not run.should_stop():
        core = find_core(network, run, relaxation.duals) if solver_works else None
        if core is None:
            advance(search, run, _STEPS_A_CHECK)
        elif alone:
            solver_works = close_gap(network, run, relaxation.duals, core, effort)
            advance(search, run, int(3_000 * effort))
            effort *= _EFFORT_GROWTH
        else:
            solver_works = close_gap(network, run, relaxation.duals, core)


METHOD = Algorithm(
    summary="Bounds and search side by side, until the optimum is proved.", parameters=Parameters, solve=solve
)
