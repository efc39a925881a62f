"""The evolution scheme: two populations and their merge; for MiMS, a MiTS stage first."""

import math
import sys
from collections.abc import Iterator, Sequence
from statistics import fmean

import numpy as np

from shopbound.core import clock
from shopbound.core.arrays import Ints
from shopbound.core.errors import InputError
from shopbound.core.run import Run
from shopbound.data.changeover import Changeover
from shopbound.data.changeover.level_graph import why_no_level_graph
from shopbound.data.changeover.network import Network
from shopbound.metaheuristics.changeover.domwalks import domwalks
from shopbound.metaheuristics.changeover.meloni_ga.parameters import GaParameters
from shopbound.metaheuristics.changeover.meloni_ga.population import (
    GENE,
    Population,
    fittest,
    mean_cost,
    merge,
    populate,
)
from shopbound.metaheuristics.changeover.meloni_ga.reproduction import evolve, new_operators
from shopbound.metaheuristics.changeover.meloni_ga.upper_bound import grouping_bound
from shopbound.metaheuristics.changeover.ordering import (
    network_for,
    offer_order,
    order_cost,
    order_of,
    restore_precedence,
    with_arc_table,
)

_LOOKUPS_A_SLICE = 20_000_000  # a kernel ignores Ctrl-C and the clock, so each call is kept short
_MOST_ITERATIONS_A_SLICE = 100  # the stopping and merging rules are tested only between slices


def solve(instance: Changeover, run: Run, parameters: GaParameters) -> None:
    if parameters.seeding == "domwalks" and (why := why_no_level_graph(instance)):
        raise InputError(f"domwalks cannot seed this instance: {why}. Drop seeding, or use --guide seed.")
    if not (network := network_for(instance, run)):
        return
    seeds = [run.solution, domwalks(instance) if parameters.seeding == "domwalks" else None]
    orders = [order_of(network, seed) for seed in seeds if seed is not None]
    upper_bound = grouping_bound(network)
    if network.by_stage:
        # MiTS gets at most half of the time and of the iterations, so that MiMS is always reached.
        mits = Evolution(network, run.within(run.seconds_left / 2), parameters, preliminary=True)
        orders.append(mits.search(orders, upper_bound))
        # Meloni has no theoretical bound for MiMS, and takes the best MiTS sequence's cost as one.
        upper_bound = order_cost(network.search_costs, orders[-1], True)
    Evolution(network, run, parameters, preliminary=False).search(orders, upper_bound)


class Progress:
    """Meloni's counters of iterations and of time in one phase, which run while fitness does not improve."""

    def __init__(self, parameters: GaParameters) -> None:
        self._parameters = parameters
        self._least = self._least_mean = math.inf
        self._idle, self._idle_since = 0, clock.now()

    def record(self, iterations: int, least: float, mean: float) -> bool:
        """Takes the costs after so many more iterations. True if the least is the phase's best so far."""
        is_best = least < self._least
        self._idle += iterations
        if is_best or (self._parameters.progress == "mean" and mean < self._least_mean):
            self._idle, self._idle_since = 0, clock.now()
        self._least, self._least_mean = min(least, self._least), min(mean, self._least_mean)
        return is_best

    def has_stalled(self) -> bool:
        most_seconds = self._parameters.stall_seconds or math.inf
        return self._idle >= self._parameters.stall or clock.now() - self._idle_since >= most_seconds


class Evolution:
    """One stage of the algorithm. A preliminary one minimises the total, though the objective is `max`."""

    def __init__(self, network: Network, run: Run, parameters: GaParameters, preliminary: bool) -> None:
        self.network, self.run, self.parameters, self.preliminary = network, run, parameters, preliminary
        self.operators = new_operators(network, parameters, by_stage=network.by_stage and not preliminary)
        self.costs = network.search_costs if self.operators.by_stage else with_arc_table(network.search_costs)
        limit = run.settings.iterations
        self.iterations_left = limit // 2 if preliminary and limit else sys.maxsize
        affordable = _LOOKUPS_A_SLICE // (parameters.population * network.level.size)
        self.slice = max(1, min(affordable, _MOST_ITERATIONS_A_SLICE, parameters.stall, self.iterations_left))

    def search(self, seeds: Sequence[Ints], upper_bound: float | None) -> Ints:
        """Returns the best order.

        The populations merge once both means lie between the bounds. No mean can be under a lower bound.
        """
        pair = [self._first_population(seeds), self._first_population([])]
        if upper_bound is None or mean_cost(pair[1]) <= upper_bound:
            upper_bound = -math.inf  # a bound that random orders meet marks no progress, so a stall decides
        for progress in self._phase(pair):
            if max(map(mean_cost, pair)) <= upper_bound or progress.has_stalled():
                break
        merged = merge(pair, self.parameters.mutation_rate)
        for progress in self._phase([merged]):
            if progress.has_stalled() and (self.preliminary or self.run.stall()):
                break
        return fittest(merged)

    def _first_population(self, seeds: Sequence[Ints]) -> Population:
        """Half as many members as there is room for: the seeds, and random orders."""
        network, room = self.network, self.parameters.population
        orders = [seed.astype(GENE) for seed in seeds]
        while len(orders) < room // 2:
            order = np.arange(network.nodes, dtype=GENE)
            self.run.rng.shuffle(order[: network.batches])
            if len(network.precedence.pairs):
                restore_precedence(network.precedence, order, self.operators.waiting)
            orders.append(order)
        costs = [order_cost(self.costs, order, self.operators.by_stage) for order in orders]
        return populate(orders, costs, room, self.parameters.mutation_rate)

    def _phase(self, populations: Sequence[Population]) -> Iterator[Progress]:
        """Evolves populations side by side until the run stops, and pauses before each slice.

        An iteration breeds as many offspring, in all, as one population has room for.
        """
        matings = self.parameters.population // (2 * len(populations))
        progress = Progress(self.parameters)
        self._report(populations, progress, 0)
        for count in self.run.slices(self.slice):
            yield progress
            if count > self.iterations_left:
                return
            for population in populations:
                evolve(self.costs, self.operators, population, count, matings, self.run.rng)
            self.iterations_left -= count
            self._report(populations, progress, count)

    def _report(self, populations: Sequence[Population], progress: Progress, iterations: int) -> None:
        leading = min(populations, key=lambda population: population.cost[0])
        if progress.record(iterations, leading.cost[0], fmean(map(mean_cost, populations))):
            offer_order(self.network, self.run, fittest(leading))
