"""Endless plans for a search. Their work is counted, not timed, so that a seed repeats."""

import itertools
from collections.abc import Callable, Iterator

from shopbound.core import clock
from shopbound.core.run import Run
from shopbound.metaheuristics.changeover.tours import tuning
from shopbound.metaheuristics.changeover.tours.beam import beam_search
from shopbound.metaheuristics.changeover.tours.search import RelaxedSolution, TourSearch


def iterated(search: TourSearch) -> Iterator[None]:
    """Kicks and descents, shaken when they stall; or annealing, where the rules need it."""
    network = search.network
    steps = _round_steps(min(network.nodes, tuning.MOST_ROUND_NODES))
    stalls = 0
    for round_ in itertools.count():
        search.catch_up()
        before = search.best_value
        if network.has_few_precedences:
            longer = 1 + stalls // tuning.STALLS_A_LONGER_ROUND
            shake = min(tuning.SHAKES_A_STALL * stalls, tuning.MOST_SHAKES)
            yield from search.iterated_descent(search.best, steps * longer, shake)
        if network.instance.precedence or network.by_stage:
            yield from _cooling(search, round_)
        stalls = stalls + 1 if search.best_value >= before else 0


def evolutionary(search: TourSearch, latest: Callable[[], RelaxedSolution]) -> Iterator[None]:
    """Ever larger populations, each bred from the latest relaxation, with a polish after each."""
    network, size = search.network, tuning.FIRST_POPULATION
    largest = min(tuning.MOST_POPULATION, tuning.MOST_POPULATION_CELLS // network.nodes)
    yield from search.iterated_descent(search.best, tuning.FEWEST_ROUND_STEPS)
    while True:
        if latest() is not search.relaxed:
            search.use_relaxation(latest())
        search.catch_up()
        if network.has_few_precedences:
            began, steps = clock.now(), 0
            for _ in search.genetic_search(size):
                steps += 1
                yield
            search.catch_up()
            yield from search.iterated_descent(search.best, int(tuning.POLISH_SHARE * steps))
            size = min(_next_size(search.run, size, clock.now() - began), largest)
        if network.instance.precedence or network.by_stage:
            yield from _cooling(search, search.rounds)
        search.rounds += 1


def widening(search: TourSearch, assignment: RelaxedSolution) -> Iterator[None]:
    """Ever wider beams. This plan ends, once no wider one fits."""
    last, width = 0, tuning.FIRST_WIDTH
    while last < width <= tuning.MOST_BEAM_CELLS // search.network.nodes:
        began = clock.now()
        yield from beam_search(search, assignment, width)
        last, width = width, tuning.POPULATION_GROWTH * width
        if search.run.settings.iterations is None:
            fitting = last * tuning.BEAM_TIME_SHARE * search.run.seconds_left / max(clock.now() - began, 1e-9)
            width = int(fitting) if fitting < 3 * width else width  # as no wider one would fit after it


def _next_size(run: Run, size: int, seconds: float) -> int:
    """A population that the time limit cuts short is wasted, so there the limit caps it."""
    growth: float = tuning.POPULATION_GROWTH
    if run.settings.iterations is None and seconds > 0:
        growth = min(growth, (tuning.TIME_SHARE * run.seconds_left / seconds) ** (1 / tuning.TIME_EXPONENT))
    return max(tuning.FIRST_POPULATION, int(growth * size))


def _round_steps(nodes: int) -> int:
    return max(tuning.FEWEST_ROUND_STEPS, nodes * tuning.KICKS_A_NODE // tuning.KICKS_A_STEP)


def _cooling(search: TourSearch, round_: int) -> Iterator[None]:
    growth = min(tuning.COOLING_GROWTH**round_, tuning.MOST_COOLING_GROWTH)
    steps = int(search.network.nodes / tuning.NODES_A_COOLING_STEP * growth) + tuning.FEWEST_ROUND_STEPS
    return search.annealing(steps, tuning.HEATS[round_ % len(tuning.HEATS)])
