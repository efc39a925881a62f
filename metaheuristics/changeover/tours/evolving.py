"""One population of tours, from its first descents until it has converged."""

from collections.abc import Callable, Iterator

import numpy as np

from shopbound.core.arrays import Ints
from shopbound.metaheuristics.changeover.tours.assembly import Population, breed, new_nursery
from shopbound.metaheuristics.changeover.tours.descent import descend, new_workspace
from shopbound.metaheuristics.changeover.tours.landscape import Landscape, objective_of, totals_of
from shopbound.metaheuristics.changeover.tours.tour import Tour

_IDLE_GENERATIONS = 4


def evolve(
    land: Landscape, pairs: Ints, size: int, build: Callable[[], Tour], rng: np.random.Generator
) -> Iterator[tuple[float, Ints]]:
    """Yields, after each small step, the objective and the successors of the member that it worked on."""
    nodes = len(land.enter)
    population = Population(np.empty((size, nodes), np.int64), np.empty((size, 1 + len(land.shares))), pairs)
    for member in range(size):
        tour = build()
        descend(land, tour, new_workspace(nodes, pairs))
        population.after[member], population.totals[member] = tour.after, totals_of(land, tour.order)
        yield objective_of(land, population.totals[member]), tour.after
    nursery, idle = new_nursery(land), 0
    while idle < _IDLE_GENERATIONS:
        idle += 1
        ring = rng.permutation(size).tolist()
        for a, b in zip(ring, ring[1:] + ring[:1], strict=True):
            if breed(land, population, a, b, nursery, rng):
                idle = 0
                yield objective_of(land, population.totals[a]), population.after[a]
            else:
                yield np.inf, population.after[a]
