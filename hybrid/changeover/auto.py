"""`auto` for changeover: bounds steer the search, and the search's tours shrink the proof."""

from collections.abc import Iterator

from shopbound.data.changeover import BatchSequence, Changeover
from shopbound.data.changeover.network import Network
from shopbound.data.method import Algorithm, Parameters
from shopbound.data.run import Run
from shopbound.hybrid.changeover.closing import attempts
from shopbound.hybrid.changeover.relaxing import Relaxation, open_network
from shopbound.hybrid.changeover.unit_stages import (
    begin_with_trails,
    counts_setups,
    has_trails,
    needs_trail_model,
    solve_trail_model,
)
from shopbound.hybrid.sharing import advance, side_by_side
from shopbound.metaheuristics.changeover.tours.schedules import evolutionary
from shopbound.metaheuristics.changeover.tours.search import TourSearch

_MOST_FIRST_STEPS = 600
_STEPS_A_CHECK = 1_000
_STEPS_AN_EFFORT = 1_500
_NODES_OF_A_SLOW_LP = 400
_FAR_ABOVE = 1.15
_TRAIL_MODEL_SHARE = 0.7


def solve(instance: Changeover, run: Run, _: Parameters) -> None:
    network = open_network(instance, run)
    if network is None:
        return
    trails = None
    if has_trails(network):
        trails = begin_with_trails(network, run)
        advance(trails, run, 200 + network.nodes * counts_setups(network))
    if run.should_stop():
        return
    relaxation = Relaxation(network, run)
    if run.should_stop():
        return
    search = _searching(network, run, relaxation, trails if counts_setups(network) else None)
    advance(search, run, 5)
    if run.solution is None:
        _offer_listed_order(instance, run)
    # Counted iterations should repeat, and two threads would race for them.
    if run.threads > 1 and run.settings.iterations is None and not run.should_stop():
        side_by_side(
            run,
            lambda part: _prove(network, part, relaxation, _searching(network, part, relaxation), False),
            lambda part: advance(search, part),
        )
    else:
        _prove(network, run, relaxation, search, True)


def _offer_listed_order(instance: Changeover, run: Run) -> None:
    """Where the rules leave few sequences, the planner's own may be one that no search finds."""
    listed = BatchSequence(sequence=tuple(batch.id for batch in instance.batches))
    if not instance._violations(listed):
        run.offer(listed)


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
    if needs_trail_model(network):
        advance(search, run, _MOST_FIRST_STEPS)
        if not run.should_stop():
            solve_trail_model(network, run.within(_TRAIL_MODEL_SHARE * run.seconds_left))
    takes_turns = alone and network.nodes > _NODES_OF_A_SLOW_LP
    if takes_turns and run.objective > _FAR_ABOVE * (run.bound or 0):
        advance(search, run, _STEPS_A_CHECK)  # the LP will be long in coming
    for _ in relaxation.tighten(run):
        if takes_turns:
            advance(search, run, 200)
    advance(search, run, min(3 * network.nodes, _MOST_FIRST_STEPS))
    for effort in () if run.should_stop() else attempts(network, run, relaxation):
        if alone or not effort:
            advance(search, run, int(effort * _STEPS_AN_EFFORT) or _STEPS_A_CHECK)
        if run.should_stop():
            return


METHOD = Algorithm(
    summary="Bounds and search side by side, until the optimum is proved.", parameters=Parameters, solve=solve
)
