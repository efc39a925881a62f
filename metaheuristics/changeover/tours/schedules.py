"""Endless plans for a search. Their efforts are counted, not timed, so that a seed repeats."""

import itertools
from collections.abc import Callable, Iterator

from shopbound.metaheuristics.changeover.tours.search import KICKS_A_STEP, Advice, TourSearch

_MOST_MEMBER_CELLS = 10_000_000


def iterated(search: TourSearch) -> Iterator[None]:
    """Kicks and descents, shaken when they stall; or annealing, where the rules need it."""
    network = search.network
    steps = max(5, min(network.nodes, 2_000) * 5 // KICKS_A_STEP)
    stalls = 0
    for round_ in itertools.count():
        search.catch_up()
        before = search.best_value
        if network.has_few_precedences:
            yield from search.kicking(search.best, steps * (1 + stalls // 4), shake=min(3 * stalls, 30))
        if network.instance.precedence or network.by_stage:
            yield from _cooling(search, round_)
        stalls = stalls + 1 if search.best_value >= before else 0


def evolutionary(search: TourSearch, latest: Callable[[], Advice]) -> Iterator[None]:
    """Ever larger populations, each bred from the latest advice, with a polish after each."""
    network, size = search.network, 30
    polish = max(5, min(network.nodes, 1_000) * 5 // KICKS_A_STEP)
    for round_ in itertools.count():
        if latest() is not search.advice:
            search.take(latest())
            size = min(size, 30)
        search.catch_up()
        if network.has_few_precedences:
            if round_ == 0:
                yield from search.kicking(search.best, polish)
                continue
            yield from search.evolving(size, least_share=1.0 if size < 200 else 0.6)
            search.catch_up()
            yield from search.kicking(search.best, polish)
            size = min(3 * size, 800, _MOST_MEMBER_CELLS // network.nodes)
        if network.instance.precedence or network.by_stage:
            yield from _cooling(search, round_)


def _cooling(search: TourSearch, round_: int) -> Iterator[None]:
    steps = int(search.network.nodes / 5 * min(1.3**round_, 40)) + 5
    return search.annealing(steps, heat=(1.0, 0.5, 0.8, 0.25)[round_ % 4])
