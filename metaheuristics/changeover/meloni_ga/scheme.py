"""The evolution scheme: two populations and their merge; for MiMS, a MiTS stage first."""

import math
import sys
from collections.abc import Callable, Sequence

import numpy as np

from shopbound.data.arrays import Ints
from shopbound.data.changeover import Changeover
from shopbound.data.changeover.level_graph import graph_misfit
from shopbound.data.changeover.network import Network
from shopbound.data.errors import InputError
from shopbound.data.run import Run
from shopbound.metaheuristics.changeover.domwalks import domwalks
from shopbound.metaheuristics.changeover.meloni_ga.breeding import evolve, new_breeder
from shopbound.metaheuristics.changeover.meloni_ga.parameters import GaParameters
from shopbound.metaheuristics.changeover.meloni_ga.population import (
    Population,
    fittest,
    mean_cost,
    merge,
    populate,
)
from shopbound.metaheuristics.changeover.ordering import (
    network_for,
    offer_order,
    order_cost,
    order_of,
    restore_precedence,
)

_LOOKUPS_A_SLICE = 4_000_000
_MOST_ITERATIONS_A_SLICE = 50


def solve(instance: Changeover, run: Run, parameters: GaParameters) -> None:
    if parameters.seeding == "domwalks" and (why := graph_misfit(instance)):
        raise InputError(f"domwalks cannot seed this instance: {why}. Drop seeding, or use --guide seed.")
    if not (network := network_for(instance, run)):
        return
    seeds = [run.solution, domwalks(instance) if parameters.seeding == "domwalks" else None]
    orders = [order_of(network, seed) for seed in seeds if seed is not None]
    if network.by_stage:
        # MiTS gets at most half of the time and of the iterations, so that MiMS is always reached.
        mits = Evolution(network, run.within(run.seconds_left / 2), parameters, preliminary=True)
        orders.append(mits.search(orders))
    Evolution(network, run, parameters, preliminary=False).search(orders)


class Evolution:
    """One stage of the algorithm. A preliminary one minimises the total, though the objective is `max`."""

    def __init__(self, network: Network, run: Run, parameters: GaParameters, preliminary: bool) -> None:
        self.network, self.run, self.parameters, self.preliminary = network, run, parameters, preliminary
        self.breeder = new_breeder(network, parameters, by_stage=network.by_stage and not preliminary)
        limit = run.settings.iterations
        self.iterations_left = limit // 2 if preliminary and limit else sys.maxsize
        self.least, self.idle = math.inf, 0
        affordable = _LOOKUPS_A_SLICE // (parameters.population * network.level.size)
        self.slice = max(1, min(affordable, _MOST_ITERATIONS_A_SLICE, parameters.stall, self.iterations_left))

    def search(self, seeds: Sequence[Ints]) -> Ints:
        """Returns the best order."""
        pair = [self._first_population(seeds), self._first_population([])]
        self._report(pair)
        self._evolve(pair, until=lambda: all(map(self._lies_between_bounds, pair)) or self._has_stalled())
        merged = merge(pair, self.parameters.mutation_rate)
        # The last stall is the run's to judge, since a known upper bound overrules it.
        self._evolve([merged], until=lambda: self.preliminary and self._has_stalled())
        return fittest(merged)

    def _first_population(self, seeds: Sequence[Ints]) -> Population:
        """Half as many members as there is room for: the seeds, and random orders."""
        network, room = self.network, self.parameters.population
        orders = list(seeds)
        while len(orders) < room // 2:
            order = np.arange(network.nodes)
            self.run.rng.shuffle(order[: network.batches])
            if len(network.precedence.pairs):
                restore_precedence(network.precedence, order, self.breeder.waiting)
            orders.append(order)
        costs = [order_cost(network.search_costs, order, self.breeder.by_stage) for order in orders]
        return populate(orders, costs, room, self.parameters.mutation_rate)

    def _evolve(self, populations: Sequence[Population], until: Callable[[], bool]) -> None:
        """An iteration breeds as many offspring, in all, as one population has room for."""
        matings = self.parameters.population // (2 * len(populations))
        self.idle = 0
        for count in self.run.slices(self.slice, stall=self.parameters.stall):
            if until() or count > self.iterations_left:
                return
            for population in populations:
                evolve(self.network.search_costs, self.breeder, population, count, matings, self.run.rng)
            self.idle += count
            self.iterations_left -= count
            self._report(populations)

    def _has_stalled(self) -> bool:
        return self.idle >= self.parameters.stall

    def _report(self, populations: Sequence[Population]) -> None:
        leading = min(populations, key=lambda population: population.cost[0])
        if leading.cost[0] < self.least:
            self.least, self.idle = leading.cost[0], 0
            offer_order(self.network, self.run, fittest(leading))
            self.run.note_progress()

    def _lies_between_bounds(self, population: Population) -> bool:
        run = self.run
        if run.upper_bound is None:
            return False
        lower = max(run.bound or 0.0, run.settings.lower_bound or 0.0)
        # Bounds on the busiest stage bound the total too.
        upper = run.upper_bound * (len(self.network.instance.stages) if self.preliminary else 1)
        return bool(lower <= mean_cost(population) <= upper)
