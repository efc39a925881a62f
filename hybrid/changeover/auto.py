"""`auto` for changeover: bounds steer the search, and the search's tours shrink the proof."""

import math
from collections.abc import Iterator

from shopbound.core.method import Algorithm, Parameters
from shopbound.core.run import Run
from shopbound.data.changeover import BatchSequence, Changeover
from shopbound.data.changeover.network import Network
from shopbound.hybrid.changeover.exact_phase import attempts
from shopbound.hybrid.changeover.relaxation import Relaxation, open_network
from shopbound.hybrid.changeover.unit_stages import (
    begin_with_trails,
    counts_setups,
    has_trails,
    needs_trail_model,
    solve_trail_model,
)
from shopbound.hybrid.threads import advance, side_by_side
from shopbound.metaheuristics.changeover.tours.schedules import evolutionary
from shopbound.metaheuristics.changeover.tours.search import TourSearch

_MOST_FIRST_STEPS = 600
_STEPS_A_CHECK = 1_000
_STEPS_AN_EFFORT = 1_500
_NODES_OF_A_SLOW_LP = 400
_EFFORT_ALONE = 0.5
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
    _search_and_prove(network, run, relaxation, search)


def _search_and_prove(network: Network, run: Run, relaxation: Relaxation, search: Iterator[None]) -> None:
    """Small steps are mostly Python, where two threads only hinder each other. So a small network waits."""
    prover = run.within()
    prover.threads = 1
    efforts = attempts(network, prover, relaxation)
    stays_alone = run.threads == 1 or run.settings.iterations is not None  # counted iterations should repeat
    begins_alone = stays_alone or (network.nodes <= _NODES_OF_A_SLOW_LP and not needs_trail_model(network))
    if begins_alone:
        _raise_bound(network, prover, relaxation, search, alone=True)
        if not _take_turns(run, efforts, search, math.inf if stays_alone else _EFFORT_ALONE):
            return

    def prove(part: Run) -> None:
        prover.threads, own_search = part.threads, _searching(network, part, relaxation)
        if not begins_alone:
            _raise_bound(network, part, relaxation, own_search, alone=False)
        while not part.should_stop() and (effort := next(efforts, None)) is not None:
            if not effort:
                advance(own_search, part, _STEPS_A_CHECK)

    if not run.should_stop():
        side_by_side(run, prove, lambda part: advance(search, part))


def _take_turns(run: Run, efforts: Iterator[float], search: Iterator[None], budget: float) -> bool:
    """False if the proof has nothing left to try."""
    while budget > 0 and not run.should_stop():
        if (effort := next(efforts, None)) is None:
            return False
        steps = int(effort * _STEPS_AN_EFFORT) or _STEPS_A_CHECK
        advance(search, run, steps)
        budget -= steps / _STEPS_AN_EFFORT
    return True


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


def _raise_bound(
    network: Network, run: Run, relaxation: Relaxation, search: Iterator[None], alone: bool
) -> None:
    """With no other thread to search, it takes turns with the search where the LP is slow."""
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


METHOD = Algorithm(
    summary="Bounds and search side by side, until the optimum is proved.", parameters=Parameters, solve=solve
)
