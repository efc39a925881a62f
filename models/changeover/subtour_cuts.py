"""Finds sets of nodes that a fractional tour leaves less than once.

Flow out of a set equals flow into it, so these are the undirected cuts below 2. Nodes are merged
wherever no such cut need part them (Padberg and Rinaldi; Nagamochi and Ibaraki), and each merged
group is tested. If any set is violated, one is found.
"""

import heapq

import numpy as np

from shopbound.core.arrays import Flags, Floats, Ints
from shopbound.core.kernels import kernel, lean_kernel

_ENOUGH = 2 - 2e-4  # a cut of 2, less a margin for the LP's tolerance


def violated_sets(nodes: int, tails: Ints, heads: Ints, flow: Floats) -> list[Flags]:
    """Each set is given by its smaller side."""
    group, groups, found = np.arange(nodes), nodes, {}
    while groups > 2:
        merged = np.arange(groups)
        tails, heads, flow = _merge_round(tails, heads, flow, merged)
        group, sizes = merged[group], np.bincount(merged)
        groups = len(sizes)
        degree = np.bincount(tails, flow, groups) + np.bincount(heads, flow, groups)
        for loose in np.flatnonzero((degree < _ENOUGH) & (sizes > 1) & (groups > 1)):
            inside = group == loose
            inside = inside if 2 * inside.sum() <= nodes else ~inside
            found[inside.tobytes()] = inside
        if not len(flow):
            break
    return list(found.values())


@kernel
def _merge_round(tails: Ints, heads: Ints, flow: Floats, merged: Ints) -> tuple[Ints, Ints, Floats]:
    """Fills `merged` with each group's new number, and returns the edges between the new groups."""
    first_edge, other_end, weight = _adjacency(tails, heads, flow, len(merged))
    root = np.arange(len(merged))
    if not _merge_heavy_edges(first_edge, other_end, weight, root):
        _merge_by_adjacency_order(first_edge, other_end, weight, root)
    count = 0
    for node in range(len(root)):
        if root[node] == node:
            merged[node], count = count, count + 1
    for node in range(len(root)):
        merged[node] = merged[_find(root, node)]
    new_tails, new_heads, new_flow = np.empty_like(tails), np.empty_like(heads), np.empty_like(flow)
    count = 0
    for k in range(len(flow)):
        if merged[tails[k]] != merged[heads[k]]:
            new_tails[count], new_heads[count], new_flow[count] = merged[tails[k]], merged[heads[k]], flow[k]
            count += 1
    return new_tails[:count], new_heads[:count], new_flow[:count]


@kernel
def _adjacency(tails: Ints, heads: Ints, flow: Floats, nodes: int) -> tuple[Ints, Ints, Floats]:
    first_edge = np.zeros(nodes + 1, np.int64)
    for k in range(len(flow)):
        first_edge[tails[k]] += 1
        first_edge[heads[k]] += 1
    for node in range(nodes):
        first_edge[node + 1] += first_edge[node]
    other_end, weight = np.empty(2 * len(flow), np.int64), np.empty(2 * len(flow))
    for k in range(len(flow)):
        for near, far in ((tails[k], heads[k]), (heads[k], tails[k])):
            first_edge[near] -= 1
            other_end[first_edge[near]], weight[first_edge[near]] = far, flow[k]
    return first_edge, other_end, weight


@lean_kernel
def _find(root: Ints, node: int) -> int:
    while root[node] != node:
        root[node] = root[root[node]]
        node = root[node]
    return node


@kernel
def _merge_heavy_edges(first_edge: Ints, other_end: Ints, weight: Floats, root: Ints) -> bool:
    """Pairs a group with a neighbour that takes half its flow: no cut is the worse for that."""
    shared, paired, any_paired = np.zeros(len(root)), np.zeros(len(root), np.bool_), False
    for node in range(len(root)):
        degree, closest = 0.0, -1
        for k in range(first_edge[node], first_edge[node + 1]):
            degree += weight[k]
            shared[other_end[k]] += weight[k]
            if closest < 0 or shared[other_end[k]] > shared[closest]:
                closest = other_end[k]
        if (
            degree >= _ENOUGH
            and 2 * shared[closest] >= degree - 1e-7
            and not (paired[node] or paired[closest])
        ):
            root[node], paired[node], paired[closest], any_paired = closest, True, True, True
        for k in range(first_edge[node], first_edge[node + 1]):
            shared[other_end[k]] = 0.0
    return any_paired


@kernel
def _merge_by_adjacency_order(first_edge: Ints, other_end: Ints, weight: Floats, root: Ints) -> None:
    """Visits next the group most tied to those visited. That tie is a floor on the cut between the two."""
    tie, visited = np.zeros(len(root)), np.zeros(len(root), np.bool_)
    for start in range(len(root)):
        queue, previous, last = [(0.0, start)], start, start
        while queue:
            _, node = heapq.heappop(queue)
            if visited[node]:
                continue
            visited[node], previous, last = True, last, node
            for k in range(first_edge[node], first_edge[node + 1]):
                other = other_end[k]
                if not visited[other]:
                    tie[other] += weight[k]
                    heapq.heappush(queue, (-tie[other], other))
                    if tie[other] >= _ENOUGH:
                        root[_find(root, other)] = _find(root, node)
        root[_find(root, last)] = _find(root, previous)
