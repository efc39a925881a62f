"""`auto` for changeover: bounds steer the search, and the search's tours shrink the proof."""

from collections.abc import Iterator

from shopbound.data.changeover import Changeover
from shopbound.data.changeover.network import Network
from shopbound.data.method import Algorithm, Parameters
from shopbound.data.run import Run
from shopbound.hybrid.changeover.closing import attempts
from shopbound.hybrid.changeover.relaxing import Relaxation, open_network
from shopbound.hybrid.changeover.unit_stages import begin_with_trails, has_trails, solve_trails
from shopbound.hybrid.supervising import advance, side_by_side
from shopbound.metaheuristics.changeover.tours.schedules import evolutionary
from shopbound.metaheuristics.changeover.tours.search import TourSearch

_MOST_FIRST_STEPS = 600
_STEPS_A_CHECK = 1_000
_STEPS_AN_EFFORT = 1_500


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
    # Counted iterations should repeat, and two threads would race for them.
    if run.threads > 1 and run.settings.iterations is None and not run.should_stop():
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
    advance(search, run, min(3 * network.nodes, _MOST_FIRST_STEPS))
    if has_trails(network):
        solve_trails(network, run)
    for effort in () if run.should_stop() else attempts(network, run, relaxation):
        if alone or not effort:
            advance(search, run, int(effort * _STEPS_AN_EFFORT) or _STEPS_A_CHECK)
        if run.should_stop():
            return


METHOD = Algorithm(
    summary="Bounds and search side by side, until the optimum is proved.", parameters=Parameters, solve=solve
)
