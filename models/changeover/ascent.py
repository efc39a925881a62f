"""The Held-Karp bound by subgradient ascent on 1-arborescences, which is far sooner than the subtour LP.

The rule that each node is entered once gets a price. The ascent works on a few arcs a node. After each
round it prices all arcs, which proves the bound and picks the next round's arcs.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.run import Run
from shopbound.data.changeover.costs import arc_costs
from shopbound.data.changeover.network import Network
from shopbound.data.changeover.prices import Prices, Support, cheapest_arcs, distinct
from shopbound.models.changeover.arborescence import Forest, SparseGraph, cheapest_arborescence, new_forest
from shopbound.models.changeover.duals import Duals, price

_ARCS_A_NODE = 8  # with these, pricing seldom finds a missing arc after the first rounds
_MOMENTUM = 0.9  # a cluster's prices must move together, which one subgradient does not show
_CUT_WORK_A_PRICING = 2  # in scans of all arcs. A cut costs its size squared, so large, cheap ones go.
_FREE_CUT_WORK = 1e6  # a millisecond, in which a small network keeps all its cuts


class AscentPlan(NamedTuple):
    rounds: int
    iterations: int
    """Of each round."""
    first_step: float
    last_step: float
    """Steps fall geometrically. Their unit is the mean reduced cost of a candidate arc at the start."""


class Ascent:
    def __init__(self, network: Network, duals: Duals, tour: Ints) -> None:
        """Starts from the prices of entering in `duals`. `tour` keeps the sparse graph connected."""
        self.network, self.duals = network, duals
        self._enter, self._direction = duals.prices.enter.copy(), np.zeros(network.nodes)
        self._tour_arcs = tour * network.nodes + np.roll(tour, -1)
        heads, reduced = cheapest_arcs(duals.costs, duals.prices, _ARCS_A_NODE)
        self._arcs = (np.arange(network.nodes)[:, None] * network.nodes + heads)[reduced < np.inf]
        self._forest, self._pricings = new_forest(network.nodes), 0
        self._scale = float(reduced[reduced < np.inf].mean())

    def rounds(self, run: Run, plan: AscentPlan) -> Iterator[tuple[Duals, Support]]:
        """Yields each round's best duals, whose bound it has proved, and its mean arborescence."""
        steps = np.geomspace(plan.first_step, plan.last_step, plan.rounds * plan.iterations) * self._scale
        for own_steps in np.split(steps, plan.rounds):
            graph = self._graph()
            uses = np.zeros(len(graph.heads))
            for step in own_steps:
                if run.should_stop():
                    return
                self._enter += step * self._direction
                sets = cheapest_arborescence(graph, self._enter, max(self.network.depot, 0), self._forest)
                chosen = self._forest.exit[: self.network.nodes]
                uses[chosen] += 1
                entries = np.bincount(graph.heads[chosen], minlength=len(chosen))
                self._direction += (1 - _MOMENTUM) * (1 - entries - self._direction)
            used = np.flatnonzero(uses)
            support = Support(graph.tails[used], graph.heads[used], uses[used] / plan.iterations)
            self._price(sets, support)
            run.prove(self.duals.bound, "1-arborescence")
            yield self.duals, support

    def _graph(self) -> SparseGraph:
        nodes, costs = self.network.nodes, self.duals.costs._replace(ceiling=self.network.ceiling)
        tails, heads = np.divmod(distinct(self._arcs, self._tour_arcs), nodes)
        first_arc = np.searchsorted(tails, np.arange(nodes + 1))
        return SparseGraph(first_arc, tails, heads, arc_costs(costs, tails, heads, -1))

    def _price(self, sets: int, support: Support) -> None:
        self._pricings += 1
        prices = _prices(self._forest, sets, self._enter.copy())
        priced = price(self.duals.costs, prices, self.duals.shares, _ARCS_A_NODE, self._pricings)
        self.duals = max(priced.duals, self.duals, key=lambda duals: duals.bound)
        self._arcs = np.append(priced.nearest, support.tails * self.network.nodes + support.heads)


def _prices(forest: Forest, sets: int, enter: Floats) -> Prices:
    """The duals of the nodes, and of the contracted sets that are worth their work."""
    nodes = len(enter)
    order, start, size = _laid_out(forest.parent[:sets].tolist(), nodes)
    dual, work = forest.dual[:sets], size**2.0
    cuts = nodes + np.argsort(-(dual / work)[nodes:])
    affordable = np.cumsum(work[cuts]) <= _FREE_CUT_WORK + _CUT_WORK_A_PRICING * nodes**2
    cuts = cuts[affordable & (dual[cuts] > 0)]
    first_member = np.append(0, np.cumsum(size[cuts]))
    cut = np.repeat(np.arange(len(cuts)), size[cuts])
    members = order[np.arange(len(cut)) + (start[cuts] - first_member[:-1])[cut]]
    by_node = np.argsort(members, kind="stable")
    first_cut = np.searchsorted(members[by_node], np.arange(nodes + 1))
    return Prices(dual[:nodes].copy(), enter, dual[cuts], first_cut, cut[by_node], first_member, members)


def _laid_out(parent: list[int], nodes: int) -> tuple[Ints, Ints, Ints]:
    """An order of the nodes in which each set is one stretch; and each set's start and size."""
    size = [1] * nodes + [0] * (len(parent) - nodes + 1)  # the last entry, -1, stands for no set
    for part, outer in enumerate(parent):
        size[outer] += size[part]
    end = [0] * len(size)
    end[-1] = nodes
    for part in reversed(range(len(parent))):  # each set is filled from its end, down to its start
        end[part] = end[parent[part]]
        end[parent[part]] -= size[part]
    start = np.array(end[:-1])
    start[:nodes] -= 1
    return np.argsort(start[:nodes]), start, np.array(size[:-1])
