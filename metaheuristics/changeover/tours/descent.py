"""Iterated descent by sequential exchanges that keep the direction of every segment."""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Flags, Floats, Ints
from shopbound.core.kernels import below, lean_kernel
from shopbound.data.changeover.costs import arc
from shopbound.metaheuristics.changeover.tours.candidates import CandidateGraph, shifted_cost
from shopbound.metaheuristics.changeover.tours.tour import (
    Tour,
    copy_tour,
    exchange,
    keeps_one_tour,
    keeps_precedence,
    reverse,
)
from shopbound.metaheuristics.changeover.tours.tuning import (
    BREADTH,
    KICK_TRIES,
    LONGEST_KICK_SEGMENT,
    MOST_DESCENT_VISITS,
)


class Workspace(NamedTuple):
    breadth: Ints
    tails: Ints
    heads: Ints
    tried: Ints
    gains: Floats
    moved: Ints
    pending: Ints
    """A stack of nodes to look at. The last entry is its height."""
    is_pending: Flags
    pairs: Ints
    """The precedence that every move must keep."""


def new_workspace(nodes: int, pairs: Ints) -> Workspace:
    """All nodes are pending."""
    tails, heads, tried = np.zeros((3, len(BREADTH) + 4), np.int64)
    moved, pending = np.empty(nodes, np.int64), np.arange(nodes + 1)
    return Workspace(
        np.array(BREADTH),
        tails,
        heads,
        tried,
        np.zeros(len(tails)),
        moved,
        pending,
        np.ones(nodes, bool),
        pairs,
    )


@lean_kernel
def descend(graph: CandidateGraph, tour: Tour, work: Workspace) -> float:
    """Improves the tour until no pending node starts a gain, and returns the gain."""
    total = 0.0
    for _ in range(MOST_DESCENT_VISITS * len(tour.order)):
        if not work.pending[-1]:
            break
        work.pending[-1] -= 1
        node = work.pending[work.pending[-1]]
        work.is_pending[node] = False
        gain = _reverse_from(graph, tour, work, node) if graph.symmetric else 0.0
        total += gain if gain > 0 else _exchange_from(graph, tour, work, node)
    return total


@lean_kernel
def kick_and_descend(
    graph: CandidateGraph,
    tour: Tour,
    trial: Tour,
    work: Workspace,
    rng: np.random.Generator,
    kicks: int,
    slack: float,
) -> float:
    """Keeps each kicked and repaired tour that is at most `slack` worse, and returns the gain."""
    total = 0.0
    copy_tour(tour, trial)
    for _ in range(kicks):
        gain = _kick(graph, trial, work, rng)
        gain += descend(graph, trial, work)
        if gain >= -slack - graph.tolerance:
            total += gain
            copy_tour(trial, tour)
        else:
            copy_tour(tour, trial)
    return total


@lean_kernel
def _exchange_from(graph: CandidateGraph, tour: Tour, work: Workspace, first: int) -> float:
    """Depth first: each tail takes a candidate's place as head, while the running gain stays positive."""
    tails, heads, tried, gains = work.tails, work.heads, work.tried, work.gains
    depth, tails[0], tried[0], gains[0] = 0, first, 0, 0.0
    while depth >= 0:
        tail, k = tails[depth], tried[depth]
        tried[depth] += 1
        if k >= min(work.breadth[depth], graph.candidates.shape[1]):
            depth -= 1
            continue
        gain = gains[depth] + tour.out_cost[tail] - graph.candidate_cost[tail, k]
        if gain <= graph.tolerance:
            depth -= 1
            continue
        heads[depth] = graph.candidates[tail, k]
        displaced, count = tour.before[heads[depth]], depth + 2
        if _among(tails, depth + 1, displaced):
            continue
        tails[depth + 1], heads[depth + 1] = displaced, tour.after[first]
        if count % 2:  # an even number of cuts always splits the tour
            closed = gain + tour.out_cost[displaced] - shifted_cost(graph, displaced, tour.after[first])
            if closed > graph.tolerance and _is_allowed(graph, tour, work, count):
                _exchange_and_wake(graph, tour, work, count)
                return float(closed)
        if depth + 1 < len(work.breadth):
            depth += 1
            tried[depth], gains[depth] = 0, gain
    return 0.0


@lean_kernel
def _reverse_from(graph: CandidateGraph, tour: Tour, work: Workspace, a: int) -> float:
    """2-opt: joins a node to a candidate, and their neighbours on one side to each other."""
    costs = graph.costs
    for b in graph.candidates[a]:
        for forwards in (True, False):
            beside = tour.after if forwards else tour.before
            c, d = beside[a], beside[b]
            gain = arc(costs, a, c) + arc(costs, b, d) - arc(costs, a, b) - arc(costs, c, d)
            if b != c and a != d and gain > graph.tolerance:
                reverse(graph, tour, c if forwards else a, b if forwards else d)
                for node in (a, b, c, d):
                    _wake(work, node)
                return gain
    return 0.0


@lean_kernel
def _kick(graph: CandidateGraph, tour: Tour, work: Workspace, rng: np.random.Generator) -> float:
    """A double bridge, which no sequential exchange can undo: two crossings, each by a candidate arc."""
    nodes, tails, heads = len(tour.order), work.tails, work.heads
    count = 4
    for _ in range(KICK_TRIES):
        tails[0] = below(rng, nodes)
        tails[2] = tour.order[(tour.position[tails[0]] + 1 + below(rng, LONGEST_KICK_SEGMENT)) % nodes]
        for k in (0, 2):
            heads[k] = graph.candidates[tails[k], below(rng, graph.candidates.shape[1])]
            tails[k + 1], heads[k + 1] = tour.before[heads[k]], tour.after[tails[k]]
        repeated = False
        for k in range(1, count):
            repeated |= _among(tails, k, tails[k])
        if not repeated and _is_allowed(graph, tour, work, count):
            gain = 0.0
            for k in range(count):
                gain += tour.out_cost[tails[k]] - shifted_cost(graph, tails[k], heads[k])
            _exchange_and_wake(graph, tour, work, count)
            return gain
    return 0.0


@lean_kernel
def _is_allowed(graph: CandidateGraph, tour: Tour, work: Workspace, count: int) -> bool:
    return keeps_one_tour(tour, work.tails, work.heads, count) and (
        not len(work.pairs)
        or keeps_precedence(tour, work.tails, work.heads, count, work.pairs, graph.costs.depot)
    )


@lean_kernel
def _exchange_and_wake(graph: CandidateGraph, tour: Tour, work: Workspace, count: int) -> None:
    exchange(graph, tour, work.tails, work.heads, count, work.moved)
    for k in range(count):
        _wake(work, work.tails[k])


@lean_kernel
def _wake(work: Workspace, node: int) -> None:
    if not work.is_pending[node]:
        work.is_pending[node], work.pending[work.pending[-1]] = True, node
        work.pending[-1] += 1


@lean_kernel
def _among(nodes: Ints, count: int, node: int) -> bool:
    found = False
    for k in range(count):
        found |= nodes[k] == node
    return found
