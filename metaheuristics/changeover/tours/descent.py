"""Iterated descent by sequential exchanges that keep the direction of every segment."""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Flags, Floats, Ints
from shopbound.core.kernels import below, lean_kernel
from shopbound.data.changeover.costs import arc
from shopbound.metaheuristics.changeover.tours.landscape import Landscape, shifted_cost
from shopbound.metaheuristics.changeover.tours.tour import (
    Tour,
    copy_tour,
    exchange,
    keeps_one_tour,
    keeps_precedence,
    reverse,
)

_BREADTH = (10, 5, 3, 2, 1, 1)  # candidates tried at each depth
_LONGEST_KICK_SEGMENT = 30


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
    tails, heads, tried = np.zeros((3, len(_BREADTH) + 4), np.int64)
    moved, pending = np.empty(nodes, np.int64), np.arange(nodes + 1)
    return Workspace(
        np.array(_BREADTH),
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
def descend(land: Landscape, tour: Tour, work: Workspace) -> float:
    """Improves the tour until no pending node starts a gain, and returns the gain."""
    total = 0.0
    for _ in range(50 * len(tour.order)):  # rounding at the ceiling could otherwise cycle
        if not work.pending[-1]:
            break
        work.pending[-1] -= 1
        node = work.pending[work.pending[-1]]
        work.is_pending[node] = False
        gain = _reverse_from(land, tour, work, node) if land.symmetric else 0.0
        total += gain if gain > 0 else _exchange_from(land, tour, work, node)
    return total


@lean_kernel
def kick_and_descend(
    land: Landscape,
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
        gain = _kick(land, trial, work, rng)
        gain += descend(land, trial, work)
        if gain >= -slack - land.tolerance:
            total += gain
            copy_tour(trial, tour)
        else:
            copy_tour(tour, trial)
    return total


@lean_kernel
def _exchange_from(land: Landscape, tour: Tour, work: Workspace, first: int) -> float:
    """Depth first: each tail takes a candidate's place as head, while the running gain stays positive."""
    tails, heads, tried, gains = work.tails, work.heads, work.tried, work.gains
    depth, tails[0], tried[0], gains[0] = 0, first, 0, 0.0
    while depth >= 0:
        tail, k = tails[depth], tried[depth]
        tried[depth] += 1
        if k >= min(work.breadth[depth], land.candidates.shape[1]):
            depth -= 1
            continue
        gain = gains[depth] + tour.paid[tail] - land.candidate_cost[tail, k]
        if gain <= land.tolerance:
            depth -= 1
            continue
        heads[depth] = land.candidates[tail, k]
        displaced, count = tour.before[heads[depth]], depth + 2
        if _among(tails, depth + 1, displaced):
            continue
        tails[depth + 1], heads[depth + 1] = displaced, tour.after[first]
        if count % 2:  # an even number of cuts always splits the tour
            closed = gain + tour.paid[displaced] - shifted_cost(land, displaced, tour.after[first])
            if closed > land.tolerance and _is_allowed(land, tour, work, count):
                _exchange_and_wake(land, tour, work, count)
                return float(closed)
        if depth + 1 < len(work.breadth):
            depth += 1
            tried[depth], gains[depth] = 0, gain
    return 0.0


@lean_kernel
def _reverse_from(land: Landscape, tour: Tour, work: Workspace, a: int) -> float:
    """2-opt: joins a node to a candidate, and their neighbours on one side to each other."""
    costs = land.costs
    for b in land.candidates[a]:
        for forwards in (True, False):
            beside = tour.after if forwards else tour.before
            c, d = beside[a], beside[b]
            gain = arc(costs, a, c) + arc(costs, b, d) - arc(costs, a, b) - arc(costs, c, d)
            if b != c and a != d and gain > land.tolerance:
                reverse(land, tour, c if forwards else a, b if forwards else d)
                for node in (a, b, c, d):
                    _wake(work, node)
                return gain
    return 0.0


@lean_kernel
def _kick(land: Landscape, tour: Tour, work: Workspace, rng: np.random.Generator) -> float:
    """A double bridge, which no sequential exchange can undo: two crossings, each by a candidate arc."""
    nodes, tails, heads = len(tour.order), work.tails, work.heads
    count = int(np.int64(4))  # for a plain 4, numba would compile each callee once more
    for _ in range(20):
        tails[0] = below(rng, nodes)
        tails[2] = tour.order[(tour.position[tails[0]] + 1 + below(rng, _LONGEST_KICK_SEGMENT)) % nodes]
        for k in (0, 2):
            heads[k] = land.candidates[tails[k], below(rng, land.candidates.shape[1])]
            tails[k + 1], heads[k + 1] = tour.before[heads[k]], tour.after[tails[k]]
        repeated = False
        for k in range(1, count):
            repeated |= _among(tails, k, tails[k])
        if not repeated and _is_allowed(land, tour, work, count):
            gain = 0.0
            for k in range(count):
                gain += tour.paid[tails[k]] - shifted_cost(land, tails[k], heads[k])
            _exchange_and_wake(land, tour, work, count)
            return gain
    return 0.0


@lean_kernel
def _is_allowed(land: Landscape, tour: Tour, work: Workspace, count: int) -> bool:
    return keeps_one_tour(tour, work.tails, work.heads, count) and (
        not len(work.pairs)
        or keeps_precedence(tour, work.tails, work.heads, count, work.pairs, land.costs.depot)
    )


@lean_kernel
def _exchange_and_wake(land: Landscape, tour: Tour, work: Workspace, count: int) -> None:
    exchange(land, tour, work.tails, work.heads, count, work.moved)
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
