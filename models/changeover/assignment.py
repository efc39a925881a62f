"""The assignment bound: each node gets a successor, and subtours are allowed.

SciPy's solver needs the whole matrix and gives no duals. This one works on a few arcs a node,
and prices the rest.
"""

import heapq
from dataclasses import dataclass

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import kernel
from shopbound.core.run import Run
from shopbound.data.changeover.costs import arc_costs
from shopbound.data.changeover.network import Network
from shopbound.data.changeover.prices import distinct, node_prices
from shopbound.models.changeover.duals import Duals, price

_ARCS_A_ROUND = 8  # a node: few keep the shortest paths quick, and pricing adds any that are missed
_PATHS_A_CALL = 200  # a kernel ignores Ctrl-C and the clock, so each call is kept short
_MOST_ROUNDS = 1_000  # only a guard: pricing ends once it finds no new arc


@dataclass(frozen=True)
class Assignment:
    duals: Duals
    after: Ints | None
    """Each node's successor; None if the run stopped before there was one for all."""


def assignment_bound(network: Network, run: Run) -> Assignment:
    """Proves its bound in the run."""
    nodes, shares = network.nodes, network.even_shares
    allowed = network.reweighted(shares) if network.by_stage else network.costs
    costs = allowed._replace(ceiling=network.ceiling)
    leave, enter = np.zeros(nodes), np.zeros(nodes)
    priced = price(allowed, node_prices(leave, enter), shares, _ARCS_A_ROUND, 0)
    best = Assignment(priced.duals, None)
    fallback = network.any_tour()  # so that there is always an assignment, if only at the ceiling
    arcs = distinct(priced.nearest, fallback * nodes + np.roll(fallback, -1))
    after, before = np.full(nodes, -1), np.full(nodes, -1)
    for tie_seed in range(1, _MOST_ROUNDS):
        run.prove(best.duals.bound, "assignment")
        tails, heads = np.divmod(arcs, nodes)
        graph = (np.searchsorted(tails, np.arange(nodes + 1)), heads, arc_costs(costs, tails, heads, -1))
        waiting = _release_undercut(tails, *graph, enter, after, before)
        for first in range(0, len(waiting), _PATHS_A_CALL):
            if run.should_stop():
                return best
            _augment(*graph, leave, enter, after, before, waiting[first : first + _PATHS_A_CALL])
        priced = price(allowed, node_prices(leave, enter.copy()), shares, _ARCS_A_ROUND, tie_seed)
        best = Assignment(max(priced.duals, best.duals, key=lambda duals: duals.bound), after.copy())
        known = len(arcs)
        arcs = distinct(arcs, priced.attractive)
        if len(arcs) == known:
            break
    run.prove(best.duals.bound, "assignment")
    return best


def _release_undercut(
    tails: Ints, first_arc: Ints, heads: Ints, cost: Floats, enter: Floats, after: Ints, before: Ints
) -> Ints:
    """Frees each node that now has a cheaper arc than its own, and returns all the free ones."""
    reduced = cost - enter[heads]
    least = np.minimum.reduceat(reduced, first_arc[:-1])
    undercut = tails[(heads == after[tails]) & (reduced > least[tails])]
    before[after[undercut]] = -1
    after[undercut] = -1
    return np.flatnonzero(after < 0)


@kernel
def _augment(
    first_arc: Ints,
    heads: Ints,
    cost: Floats,
    leave: Floats,
    enter: Floats,
    after: Ints,
    before: Ints,
    free: Ints,
) -> None:
    """Gives each free node a successor along a shortest alternating path (Dijkstra on reduced costs)."""
    distance = np.full(len(after), np.inf)
    came_from, settled = np.empty(len(after), np.int64), np.zeros(len(after), np.bool_)
    for source in free:
        # Among equal distances, a free head comes first: it ends the path.
        queue, reached = [(0.0, 0, 0) for _ in range(0)], [0 for _ in range(0)]
        tail, length, head = source, 0.0, -1
        leave[source] = 0.0
        while tail >= 0:
            for k in range(first_arc[tail], first_arc[tail + 1]):
                through = length + cost[k] - leave[tail] - enter[heads[k]]
                if through < distance[heads[k]] and not settled[heads[k]]:
                    if distance[heads[k]] == np.inf:
                        reached.append(heads[k])
                    distance[heads[k]], came_from[heads[k]] = through, tail
                    heapq.heappush(queue, (through, len(reached) if before[heads[k]] >= 0 else 0, heads[k]))
            length, _, head = heapq.heappop(queue)
            while settled[head]:
                length, _, head = heapq.heappop(queue)
            settled[head], tail = True, before[head]
        leave[source] = length
        for other in reached:
            if settled[other] and other != head:
                enter[other] -= length - distance[other]
                leave[before[other]] += length - distance[other]
            distance[other], settled[other] = np.inf, False
        while head >= 0:
            tail = came_from[head]
            before[head], after[tail], head = tail, head, after[tail]
