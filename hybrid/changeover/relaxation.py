"""Ever tighter relaxations of changeover. Each proves a bound, and its solution steers the search."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from shopbound.core.arrays import Ints
from shopbound.core.run import Run
from shopbound.data.changeover import Changeover
from shopbound.data.changeover.network import Network
from shopbound.data.changeover.obstacles import NO_PLAIN_REASON, obstacle
from shopbound.data.changeover.prices import Support
from shopbound.hybrid.changeover.tuning import TUNING
from shopbound.metaheuristics.changeover.tours.search import RelaxedSolution, TourSearch, no_relaxation
from shopbound.models.changeover.ascent import Ascent, AscentPlan
from shopbound.models.changeover.assignment import assignment_bound
from shopbound.models.changeover.counting import counting_bound
from shopbound.models.changeover.subtour_bound import SubtourBound
from shopbound.models.changeover.tour_lp import TourLP


def open_network(instance: Changeover, run: Run) -> Network | None:
    """The network, with the counting bound proved; None if that already settles the instance."""
    if why := obstacle(instance):
        run.prove_infeasible(why)
        return None
    network = Network(instance, merge_twins=True)
    if network.nodes < 3:
        if network.offer_only_tour(run):
            run.prove_optimal(network.solution(network.any_tour()), "the only order")
        else:
            run.prove_infeasible(NO_PLAIN_REASON)
        return None
    run.prove(counting_bound(network), "counting")
    return network


class Relaxation:
    """Begins at the assignment bound, with a tour patched from it. `solution` is always the latest."""

    def __init__(self, network: Network, run: Run) -> None:
        self.network = network
        if network.nodes > TUNING.slow_assignment_nodes and run.solution is None:
            nothing = Support(np.arange(0), np.arange(0), np.ones(0))  # so that no further kernel is compiled
            TourSearch(network, run, replace(no_relaxation(network), support=nothing)).offer()
        self._assignment = assignment_bound(network, run)
        self.duals, after = self._assignment.duals, self._assignment.after
        support = None if after is None else Support(np.arange(network.nodes), after, np.ones(network.nodes))
        self.first_solution = self.solution = RelaxedSolution(self.duals.prices, self.duals.shares, support)
        self._check_feasible(run)
        self.lp: TourLP | None = None
        self._ascent: Ascent | None = None

    def ascend(self, run: Run, plan: AscentPlan) -> None:
        """The Held-Karp ascent. Each call goes on from the last."""
        if run.should_stop():
            return
        self._ascent = self._ascent or Ascent(self.network, self.duals, self._best_tour(run))
        for duals, support in self._ascent.rounds(run, plan):
            self.duals, self.solution = duals, RelaxedSolution(duals.prices, duals.shares, support)
            self._check_feasible(run)

    @property
    def is_clustered(self) -> bool:
        """Whether the assignment was far from a tour, as it is where changeovers go by families."""
        return self.duals.bound > TUNING.clustered_lift * self._assignment.duals.bound

    def tighten(self, run: Run) -> Iterator[None]:
        """Yields after each round of the subtour LP."""
        if run.should_stop():
            return
        subtours = SubtourBound(self.network, self._assignment, self.duals, self._best_tour(run))
        self.lp = subtours.lp
        for self.duals in subtours.rounds(run):
            self.solution = RelaxedSolution(self.duals.prices, self.duals.shares, subtours.lp.support)
            self._check_feasible(run)
            yield
            if run.should_stop():
                return

    @property
    def lp_work(self) -> int:
        """Simplex pivots times nodes: about 5 million a second."""
        return 0 if self.lp is None else self.lp.pivots * self.network.nodes

    def _best_tour(self, run: Run) -> Ints:
        return self.network.any_tour() if run.solution is None else self.network.tour(run.solution)

    def _check_feasible(self, run: Run) -> None:
        if self.duals.bound >= self.network.ceiling - 0.5:
            run.prove_infeasible(NO_PLAIN_REASON)
