"""A search for a short tour, which can be advanced in small steps and told of better prices."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.errors import InvalidSolution
from shopbound.core.run import Run
from shopbound.data.changeover.network import Network
from shopbound.data.changeover.prices import Prices, Support, node_prices
from shopbound.metaheuristics.changeover.tours.annealing import anneal, new_walk
from shopbound.metaheuristics.changeover.tours.building import nearest_neighbour, round_support
from shopbound.metaheuristics.changeover.tours.descent import descend, kick_and_descend, new_workspace
from shopbound.metaheuristics.changeover.tours.evolving import evolve
from shopbound.metaheuristics.changeover.tours.landscape import Landscape, objective_of, survey, totals_of
from shopbound.metaheuristics.changeover.tours.tour import Tour, blank_tour, new_tour

KICKS_A_STEP = 20
_MOVES_A_STEP = 20_000
_SKIP = 0.2  # how often a random first tour passes over its nearest neighbour


@dataclass(frozen=True)
class Advice:
    """What a relaxation says of the costs."""

    prices: Prices
    shares: Floats
    support: Support | None = None


def no_advice(network: Network) -> Advice:
    return Advice(node_prices(np.zeros(network.nodes), np.zeros(network.nodes)), network.even_shares)


class TourSearch:
    """Each generator method yields about once a millisecond, and offers each better tour to the run."""

    def __init__(self, network: Network, run: Run, advice: Advice) -> None:
        """Needs at least three nodes."""
        self.network, self.run, self.rng = network, run, run.rng
        self.best, self.best_value = network.any_tour(), math.inf
        self._calls_since_offer = network.nodes
        self._unoffered = False
        self.take(advice)
        self.keep(self.build(skip=0.0, share=1.0).order)

    def take(self, advice: Advice) -> None:
        self.advice = advice
        self.land: Landscape = survey(
            self.network, advice.prices, advice.shares, int(self.rng.integers(1000))
        )

    def catch_up(self) -> None:
        """Takes the run's solution, if another thread or a warm start has the better one."""
        if self.run.objective < self.best_value:
            self.best, self.best_value = self.network.tour(self.run.solution), self.run.objective
        self.offer()

    def keep(self, order: Ints) -> None:
        value = objective_of(self.land, totals_of(self.land, order))
        if value < self.best_value:
            self.best, self.best_value, self._unoffered = order.copy(), value, True
            self.offer_if_due()

    def offer_if_due(self) -> None:
        """Scoring takes microseconds a batch, so while tours keep improving only some are offered."""
        self._calls_since_offer += 1
        near_proof = self.run.bound is not None and self.best_value <= self.run.bound * (1 + 1e-6)
        if self._unoffered and (near_proof or self._calls_since_offer > self.network.nodes // 200):
            self.offer()

    def offer(self) -> None:
        if self._unoffered and self.best_value < min(self.run.objective, self.network.ceiling):
            try:
                self.run.offer(self.network.solution(self.best))
            except InvalidSolution:
                if not self.network.by_stage:  # else a total may be over its cap by a rounding error
                    raise
            self._calls_since_offer = 0
        self._unoffered = False

    def build(self, skip: float, share: float) -> Tour:
        network, support = self.network, self.advice.support
        if support is not None and network.has_few_precedences:
            tour = round_support(self.land, support, share, self.rng)
            return (
                new_tour(self.land, network.in_precedence(tour.order))
                if network.instance.precedence
                else tour
            )
        first = network.depot if network.depot >= 0 else int(self.rng.integers(network.nodes))
        return new_tour(self.land, nearest_neighbour(self.land, network.precedence, first, self.rng, skip))

    def kicking(self, order: Ints, steps: int, shake: int = 0) -> Iterator[None]:
        """Iterated descent from a tour, after `shake` kicks that are kept whatever they cost."""
        land, nodes = self.land, self.network.nodes
        tour, trial, work = (
            new_tour(land, order),
            blank_tour(nodes),
            new_workspace(nodes, self.network.precedence.pairs),
        )
        descend(land, tour, work)
        kick_and_descend(land, tour, trial, work, self.rng, shake, math.inf)
        self.keep(tour.order)
        for _ in range(steps):
            yield
            gain = kick_and_descend(land, tour, trial, work, self.rng, KICKS_A_STEP, 0.0)
            if gain > land.tolerance or self.network.by_stage:
                self.keep(tour.order)

    def evolving(self, size: int, least_share: float) -> Iterator[None]:
        def build() -> Tour:
            return self.build(_SKIP, self.rng.uniform(least_share, 1.0))

        for value, after in evolve(self.land, self.network.precedence.pairs, size, build, self.rng):
            if value < self.best_value - self.land.tolerance:
                self.keep(self.network.tour_along(after))
            yield

    def annealing(self, steps: int, heat: float) -> Iterator[None]:
        """One cooling from the best tour. `heat` runs from 0, a polish, to 1, a fresh start."""
        land, network = self.land, self.network
        order = np.roll(self.best, -int(np.argmax(self.best == max(network.depot, 0))))
        coldest, hottest = _temperatures(land, order)
        for temperature in np.geomspace(4 * coldest * (hottest / coldest) ** heat, coldest, steps):
            walk = new_walk(land, order)  # its totals afresh, as rounding errors add up
            found = anneal(
                land, network.precedence, walk, self.rng, _MOVES_A_STEP, temperature, self.best_value
            )
            if found < self.best_value:
                self.keep(walk.best_order)
            order = walk.order
            yield


def _temperatures(land: Landscape, order: Ints) -> tuple[float, float]:
    """From the small differences between candidates, and from the mean arc."""
    differences = np.diff(land.candidate_cost, axis=1)
    differences = differences[(differences > land.tolerance) & (differences < land.costs.ceiling / 2)]
    mean_arc = totals_of(land, order)[0] % land.costs.ceiling / len(order)
    coldest = 0.1 * (float(np.quantile(differences, 0.25)) if differences.size else mean_arc or 1.0)
    return coldest, max(coldest, mean_arc / 6)
