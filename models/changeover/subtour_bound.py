"""The subtour (Held-Karp) bound, by cutting and pricing."""

from collections.abc import Iterator

import numpy as np

from shopbound.core.arrays import Ints
from shopbound.core.run import Run
from shopbound.data.changeover.costs import tour_cost
from shopbound.data.changeover.network import Network
from shopbound.data.changeover.prices import cheapest_arcs
from shopbound.models.changeover.assignment import Assignment
from shopbound.models.changeover.cuts import add_violated_cuts
from shopbound.models.changeover.duals import Duals, Priced, price
from shopbound.models.changeover.tour_lp import TourLP

# The LP holds only a few arcs a node, as each slows a pivot. Pricing brings in any that it lacks.
_FEWEST_FIRST_ARCS, _MOST_FIRST_ARCS = 3, 10
_NEW_ARCS_A_NODE = 5
_KEPT_ARCS_A_NODE = 12
_FIRST_ARC_GAPS = 4  # a first arc's reduced cost is at most so many times the gap a node
_FIRST_CUT_GAPS = 1.0  # likewise a first cut's dual is at least this; the cheaper ones are mostly noise
_CUT_ROUNDS_A_PRICING = 2  # a pricing scans all n² arcs, so it is not done after every round of cuts


class SubtourBound:
    def __init__(self, network: Network, assignment: Assignment, duals: Duals, tour: Ints) -> None:
        """`duals` give the first arcs and cuts. `tour` keeps every rule, and so the LP feasible."""
        self.network, self.duals = network, duals
        self.lp = TourLP(network, assignment.duals.prices)
        self._after = np.roll(tour, -1)[np.argsort(tour)]
        tails = np.arange(network.nodes) * network.nodes
        heads, reduced = cheapest_arcs(self.duals.costs, self.duals.prices, _MOST_FIRST_ARCS)
        # The further the assignment is from a tour, the more arcs the LP will want.
        gap = tour_cost(self.duals.costs, tour) - self.duals.bound
        wanted = reduced <= _FIRST_ARC_GAPS * gap / network.nodes
        wanted[:, :_FEWEST_FIRST_ARCS] = True
        self.lp.add_arcs(
            np.append((tails[:, None] + heads)[wanted & (reduced < np.inf)], tails + self._after)
        )
        if assignment.after is not None and not network.by_stage:
            self.lp.add_arcs(tails + assignment.after)
            self.lp.start_at(assignment.after)
        prices = duals.prices
        dear = np.flatnonzero(prices.cut > _FIRST_CUT_GAPS * gap / network.nodes)
        inside = np.zeros((len(dear), network.nodes), bool)
        for members, cut in zip(inside, dear, strict=True):
            members[prices.excluded[prices.first_excluded[cut] : prices.first_excluded[cut + 1]]] = True
        if len(dear):
            self.lp.add_cuts([(members, members) for members in inside])

    def rounds(self, run: Run) -> Iterator[Duals]:
        """Yields the best duals after each pricing, whose bound it has proved in the run."""
        lp, unfinished, tie_seed = self.lp, True, 0
        # New arcs leave the basis feasible, and new cuts leave it optimal.
        while unfinished and lp.solve(run, primal=tie_seed > 0):
            for _ in range(_CUT_ROUNDS_A_PRICING):
                cuts = add_violated_cuts(lp, run.rng)
                if not (cuts and lp.solve(run)):
                    break
            if cuts and not lp.is_optimal:
                return
            tie_seed += 1
            priced = self._price(tie_seed)
            self.duals = max(priced.duals, self.duals, key=lambda duals: duals.bound)
            run.prove(self.duals.bound, "subtour LP")
            lp.drop_slack_cuts()
            lp.drop_dear_arcs(_KEPT_ARCS_A_NODE * self.network.nodes, self._after)
            unfinished = bool(lp.add_arcs(priced.attractive) or cuts)
            yield self.duals

    def _price(self, tie_seed: int) -> Priced:
        network, shares = self.network, self.lp.shares()
        costs = network.reweighted(shares) if network.by_stage else network.costs
        capped = network.caps < np.inf
        constant = -float(shares[capped] @ network.caps[capped])
        return price(costs, self.lp.prices(), shares, _NEW_ARCS_A_NODE, tie_seed, constant)
