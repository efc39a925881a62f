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
from shopbound.metaheuristics.changeover.tours import tuning
from shopbound.metaheuristics.changeover.tours.annealing import anneal, new_walk
from shopbound.metaheuristics.changeover.tours.candidates import (
    CandidateGraph,
    candidate_graph,
    objective_of,
    totals_of,
)
from shopbound.metaheuristics.changeover.tours.construction import nearest_neighbour, round_support
from shopbound.metaheuristics.changeover.tours.descent import descend, kick_and_descend, new_workspace
from shopbound.metaheuristics.changeover.tours.eax import evolve
from shopbound.metaheuristics.changeover.tours.tour import Tour, blank_tour, new_tour


@dataclass(frozen=True)
class RelaxedSolution:
    """A relaxation's duals, which rank the candidate arcs, and its support, which tours are rounded from."""

    prices: Prices
    shares: Floats
    support: Support | None = None


def no_relaxation(network: Network) -> RelaxedSolution:
    return RelaxedSolution(node_prices(np.zeros(network.nodes), np.zeros(network.nodes)), network.even_shares)


class TourSearch:
    """Each generator method yields about once a millisecond, and offers each better tour to the run."""

    def __init__(self, network: Network, run: Run, relaxed: RelaxedSolution) -> None:
        """Needs at least three nodes."""
        self.network, self.run, self.rng = network, run, run.rng
        self.best, self.best_value = network.any_tour(), math.inf
        self._calls_since_offer = network.nodes
        self._unoffered = False
        self.rounds = 0
        """How many a schedule has completed."""
        self.use_relaxation(relaxed)
        self.keep(self.build(skip=0.0, share=1.0).order)

    def use_relaxation(self, relaxed: RelaxedSolution) -> None:
        self.relaxed = relaxed
        self.graph: CandidateGraph = candidate_graph(
            self.network, relaxed.prices, relaxed.shares, int(self.rng.integers(1000))
        )

    def catch_up(self) -> None:
        """Takes the run's solution, if another thread or a warm start has the better one."""
        if self.run.objective < self.best_value:
            self.best, self.best_value = self.network.tour(self.run.solution), self.run.objective
        self.offer()

    def keep(self, order: Ints) -> None:
        value = objective_of(self.graph, totals_of(self.graph, order))
        if value < self.best_value:
            self.best, self.best_value, self._unoffered = order.copy(), value, True
            self.offer_if_due()

    def offer_if_due(self) -> None:
        """Scoring takes microseconds a batch, so while tours keep improving only some are offered."""
        self._calls_since_offer += 1
        near_proof = self.run.bound is not None and self.best_value <= self.run.bound * (1 + 1e-6)
        is_due = self._calls_since_offer > self.network.nodes // tuning.NODES_A_STEP_BETWEEN_OFFERS
        if self._unoffered and (near_proof or is_due):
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
        network, support = self.network, self.relaxed.support
        if support is not None and network.has_few_precedences:
            tour = round_support(self.graph, support, share, self.rng)
            return (
                new_tour(self.graph, network.in_precedence(tour.order))
                if network.instance.precedence
                else tour
            )
        first = network.depot if network.depot >= 0 else int(self.rng.integers(network.nodes))
        return new_tour(self.graph, nearest_neighbour(self.graph, network.precedence, first, self.rng, skip))

    def iterated_descent(self, order: Ints, steps: int, shake: int = 0) -> Iterator[None]:
        """Iterated descent from a tour, after `shake` kicks that are kept whatever they cost."""
        graph, nodes = self.graph, self.network.nodes
        tour, trial = new_tour(graph, order), blank_tour(nodes)
        work = new_workspace(nodes, self.network.precedence.pairs)
        descend(graph, tour, work)
        kick_and_descend(graph, tour, trial, work, self.rng, shake, math.inf)
        self.keep(tour.order)
        for _ in range(steps):
            yield
            gain = kick_and_descend(graph, tour, trial, work, self.rng, tuning.KICKS_A_STEP, 0.0)
            if gain > graph.tolerance or self.network.by_stage:
                self.keep(tour.order)

    def genetic_search(self, size: int) -> Iterator[None]:
        def build() -> Tour:
            return self.build(tuning.SKIP_CHANCE, self.rng.uniform(tuning.LEAST_SUPPORT_SHARE, 1.0))

        for value, after in evolve(self.graph, self.network.precedence.pairs, size, build, self.rng):
            if value < self.best_value - self.graph.tolerance:
                self.keep(self.network.tour_along(after))
            yield

    def annealing(self, steps: int, heat: float) -> Iterator[None]:
        """One cooling from the best tour. `heat` runs from 0, a polish, to 1, a fresh start."""
        graph, network = self.graph, self.network
        order = network.from_first_node(self.best)
        coldest, hottest = _temperatures(graph, order)
        first = tuning.LEAST_COOLING * coldest * (hottest / coldest) ** heat
        for temperature in np.geomspace(first, coldest, steps):
            walk = new_walk(graph, order)  # its totals afresh, as rounding errors add up
            found = anneal(
                graph, network.precedence, walk, self.rng, tuning.MOVES_A_STEP, temperature, self.best_value
            )
            if found < self.best_value:
                self.keep(walk.best_order)
            order = walk.order
            yield


def _temperatures(graph: CandidateGraph, order: Ints) -> tuple[float, float]:
    """From the small differences between candidates, and from the mean arc."""
    differences = np.diff(graph.candidate_cost, axis=1)
    differences = differences[(differences > graph.tolerance) & (differences < graph.costs.ceiling / 2)]
    mean_arc = totals_of(graph, order)[0] % graph.costs.ceiling / len(order)
    small = float(np.quantile(differences, 0.25)) if differences.size else mean_arc or 1.0
    coldest = tuning.COLDEST_SHARE * small
    return coldest, max(coldest, mean_arc / tuning.HOTTEST_ARC_DIVISOR)
