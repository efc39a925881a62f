"""An exact dynamic program over the beginnings of a sequence, for precedence that leaves few of them.

Of two prefixes with the same batches and the same last one, the cheaper is kept. A prefix whose
reduced costs leave no room for a better tour is dropped.
"""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import lean_kernel
from shopbound.core.run import Run
from shopbound.data.changeover.costs import all_arcs
from shopbound.data.changeover.network import Network
from shopbound.data.changeover.prices import cheapest_arcs
from shopbound.models.changeover.duals import Duals

SOURCE = "dynamic program over prefixes"
_BITS = 63  # of a set, in a signed 64-bit word


class _Graph(NamedTuple):
    cost: Floats
    heads: Ints
    """[tail, k]: all heads, by rising reduced cost."""
    reduced: Floats
    alone: Ints
    """[node, word]: the set of that node alone, in bits."""
    needs: Ints
    """[node, word]: the set of its predecessors."""


class _Prefixes(NamedTuple):
    parent: Ints
    last: Ints
    cost: Floats
    reduced: Floats


def solve_by_prefixes(network: Network, run: Run, duals: Duals, width: int) -> bool:
    """False as soon as there are more than `width` prefixes of one length. Needs a sum over arcs."""
    graph, (floor, room) = _graph(network, duals), duals.room_below(run, network.ceiling)
    layer = _Prefixes(np.zeros(1, np.int64), np.array([network.depot]), np.zeros(1), np.zeros(1))
    found = _Prefixes(np.empty(width, np.int64), np.empty(width, np.int64), np.empty(width), np.empty(width))
    sets, history = graph.alone[layer.last], []
    for _ in range(network.batches):
        count = _extend(graph, layer, sets, room, found, np.zeros(network.nodes, np.int64))
        if count < 0 or run.should_stop():
            return False
        sets = sets[found.parent[:count]] | graph.alone[found.last[:count]]
        by_set = np.lexsort(sets.T)
        layer, sets = _Prefixes._make(column[by_set] for column in found), sets[by_set]
        history.append((layer.parent.astype(np.int32), layer.last.astype(np.int16)))
    if len(sets):
        prefix, backwards = int(layer.cost.argmin()), []
        for parent, last in reversed(history):
            backwards.append(int(last[prefix]))
            prefix = parent[prefix]
        run.offer(network.solution([network.depot, *reversed(backwards)]))
    if run.solution is not None:
        run.prove(min(floor, layer.cost.min(initial=np.inf)), SOURCE)
    return True


def _graph(network: Network, duals: Duals) -> _Graph:
    nodes = np.arange(network.nodes)
    alone = np.zeros((network.nodes, network.nodes // _BITS + 1), np.int64)
    alone[nodes, nodes // _BITS] = 1 << nodes % _BITS
    heads, reduced = cheapest_arcs(duals.costs, duals.prices, network.nodes - 1)
    return _Graph(all_arcs(duals.costs), heads, reduced, alone, network.precedence.before.T @ alone)


@lean_kernel
def _extend(graph: _Graph, layer: _Prefixes, sets: Ints, room: float, found: _Prefixes, slot: Ints) -> int:
    """How many longer prefixes there are, or -1 for too many. Those with the same set must stand together."""
    count = first_rival = 0
    for prefix in range(len(sets)):
        if not _within(sets[prefix], sets[prefix - 1]):
            first_rival = count
        tail = layer.last[prefix]
        for k in range(graph.heads.shape[1]):
            head, reduced = graph.heads[tail, k], layer.reduced[prefix] + graph.reduced[tail, k]
            if reduced > room:
                break
            if _within(graph.alone[head], sets[prefix]) or not _within(graph.needs[head], sets[prefix]):
                continue
            at, cost = slot[head], layer.cost[prefix] + graph.cost[tail, head]
            if not (first_rival <= at < count and found.last[at] == head):
                if count == len(found.last):
                    return -1
                at, slot[head], count = count, count, count + 1
            elif cost >= found.cost[at]:
                continue
            found.parent[at], found.last[at], found.cost[at], found.reduced[at] = prefix, head, cost, reduced
    return count


@lean_kernel
def _within(part: Ints, whole: Ints) -> bool:
    outside = 0
    for word in range(len(part)):
        outside |= part[word] & ~whole[word]
    return outside == 0
