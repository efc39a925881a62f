"""The cheapest 1-arborescence: each node has one arc out, and every node's arcs lead to the root.

This is Edmonds's algorithm in Tarjan's form. A set of nodes takes its cheapest arc out, and a cycle of
sets is contracted into a new set. What each set pays for its arc is the dual of its subtour cut.
"""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import lean_kernel


class SparseGraph(NamedTuple):
    """Strongly connected. Node i's arcs are first_arc[i] to first_arc[i + 1]."""

    first_arc: Ints
    tails: Ints
    heads: Ints
    cost: Floats


class Forest(NamedTuple):
    """The sets: first each node alone, then the contracted ones, each after its parts."""

    parent: Ints
    dual: Floats
    exit: Ints
    """The arc that leaves the set. In the end, the nodes' own make up the arborescence."""
    outermost: Ints
    """Leads towards the largest set around this one, as in union-find."""
    path: Ints
    """The node whose path reached the set, or -1."""
    heap: Ints
    """The top of a skew heap of the set's nodes, each keyed by its cheapest arc."""
    left: Ints
    right: Ints
    key: Floats
    """Relative to the node above in the heap, so that one subtraction lowers a whole heap."""
    cheapest: Ints


def new_forest(nodes: int) -> Forest:
    parent, exit_, outermost, path, heap, left, right, cheapest = np.empty((8, 2 * nodes), np.int64)
    dual, key = np.empty((2, 2 * nodes))
    return Forest(parent, dual, exit_, outermost, path, heap, left, right, key, cheapest)


@lean_kernel
def cheapest_arborescence(graph: SparseGraph, enter: Floats, root: int, forest: Forest) -> int:
    """Each arc costs less by its head's price of entering. Returns the number of sets."""
    sets = nodes = len(enter)
    for node in range(2 * nodes):
        forest.outermost[node], forest.heap[node] = node, node if node < nodes else -1
        forest.parent[node] = forest.path[node] = forest.left[node] = forest.right[node] = -1
    for node in range(nodes):
        least = np.inf
        for arc in range(graph.first_arc[node], graph.first_arc[node + 1]):
            if graph.cost[arc] - enter[graph.heads[arc]] < least:
                least, forest.cheapest[node] = graph.cost[arc] - enter[graph.heads[arc]], arc
        forest.key[node] = least
    forest.path[root], forest.dual[root], forest.exit[root] = nodes, forest.key[root], forest.cheapest[root]
    for start in range(nodes):
        part = _outermost(forest, start)
        while forest.path[part] < 0:
            forest.path[part] = start
            part = _outermost(forest, graph.heads[_take_exit(graph, enter, forest, part)])
            if forest.path[part] == start:
                while part != sets:  # round the cycle
                    forest.parent[part] = forest.outermost[part] = sets
                    forest.heap[sets] = _meld(forest, forest.heap[sets], forest.heap[part])
                    part = _outermost(forest, graph.heads[forest.exit[part]])
                sets += 1
    for part in range(sets - 1, nodes - 1, -1):  # a set's exit replaces that of each part around its tail
        arc, inner = forest.exit[part], graph.tails[forest.exit[part]]
        while inner != part and forest.path[part] >= 0:  # a set that was passed here has had its turn
            forest.exit[inner], forest.path[inner], inner = arc, -1, forest.parent[inner]
    return sets


@lean_kernel
def _take_exit(graph: SparseGraph, enter: Floats, forest: Forest, part: int) -> int:
    """The set pays for its cheapest arc out, which makes all its arcs so much cheaper."""
    node = forest.heap[part]
    while _outermost(forest, graph.heads[forest.cheapest[node]]) == part:
        rest = _meld(forest, forest.left[node], forest.right[node])
        if rest >= 0:
            forest.key[rest] += forest.key[node]
        forest.left[node] = forest.right[node] = -1
        inward, least = forest.cheapest[node], np.inf
        for arc in range(graph.first_arc[node], graph.first_arc[node + 1]):
            cost = graph.cost[arc] - enter[graph.heads[arc]]
            if cost < least and _outermost(forest, graph.heads[arc]) != part:
                least, forest.cheapest[node] = cost, arc
        forest.key[node] += least - (graph.cost[inward] - enter[graph.heads[inward]])
        node = _meld(forest, rest, node) if least < np.inf else rest
    forest.heap[part], forest.exit[part] = node, forest.cheapest[node]
    forest.dual[part], forest.key[node] = forest.key[node], 0.0
    return int(forest.exit[part])


@lean_kernel
def _outermost(forest: Forest, part: int) -> int:
    outer = forest.outermost
    while outer[part] != part:
        outer[part] = outer[outer[part]]
        part = outer[part]
    return part


@lean_kernel
def _meld(forest: Forest, a: int, b: int) -> int:
    """Joins two heaps, either of which may be -1 for none, and returns the top."""
    if a < 0 or b < 0:
        return max(a, b)
    key, left, right = forest.key, forest.left, forest.right
    if key[b] < key[a]:
        a, b = b, a
    top = a
    while True:
        key[b] -= key[a]
        child, right[a] = right[a], left[a]
        if child < 0:
            left[a] = b
            return top
        if key[b] < key[child]:
            child, b = b, child
        left[a], a = child, child
