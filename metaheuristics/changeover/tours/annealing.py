"""Annealing by swaps of two neighbouring segments. It keeps precedence, and sees each stage's total."""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import below, lean_kernel
from shopbound.data.changeover.costs import Costs, arc
from shopbound.data.changeover.precedence import Precedence
from shopbound.metaheuristics.changeover.tours.candidates import (
    CandidateGraph,
    add_arc,
    energy_of,
    objective_of,
    shifted_cost,
    totals_of,
)
from shopbound.metaheuristics.changeover.tours.tuning import (
    CANDIDATE_CUT_CHANCE,
    CANDIDATE_OR_NEAR_CUT_CHANCE,
    HOPELESS_FIRST_RISE,
    HOPELESS_RISE,
    LONGEST_SCAN,
    NEAR_CUT,
    SEGMENT_SWAP_CHANCE,
)


class Walk(NamedTuple):
    """The first node, which is the depot if there is one, never moves."""

    order: Ints
    position: Ints
    totals: Floats
    trial: Floats
    best_order: Ints


def new_walk(graph: CandidateGraph, order: Ints) -> Walk:
    totals = totals_of(graph, order)
    return Walk(order.copy(), np.argsort(order), totals, totals.copy(), order.copy())


@lean_kernel
def anneal(
    graph: CandidateGraph,
    precedence: Precedence,
    walk: Walk,
    rng: np.random.Generator,
    moves: int,
    temperature: float,
    best: float,
) -> float:
    """Returns the best objective. If that is below `best`, `best_order` holds its tour."""
    order, totals, trial, nodes = walk.order, walk.totals, walk.trial, len(walk.order)
    energy = energy_of(graph, totals)
    for _ in range(moves):
        i, j, k = _draw_cuts(graph, precedence, walk, rng, temperature)
        if i == j or j == k:
            continue
        for part in range(len(totals)):
            trial[part] = totals[part]
        for cut, head in ((i, j + 1), (j, k + 1), (k, i + 1)):
            add_arc(graph, trial, order[cut], order[cut + 1 if cut + 1 < nodes else 0], -1.0)
            add_arc(graph, trial, order[cut], order[head if head < nodes else 0], 1.0)
        rise = energy_of(graph, trial) - energy
        if rise > 0 and (rise > HOPELESS_RISE * temperature or rng.random() >= np.exp(-rise / temperature)):
            continue
        for first, last in ((i + 1, j), (j + 1, k), (i + 1, k)):  # three reversals swap the segments
            _reverse(walk, first, last)
        for part in range(len(totals)):
            totals[part] = trial[part]
        energy += rise
        if objective_of(graph, totals) < best - graph.tolerance:
            best = objective_of(graph, totals)
            for step in range(nodes):
                walk.best_order[step] = order[step]
    return best


@lean_kernel
def _draw_cuts(
    graph: CandidateGraph, precedence: Precedence, walk: Walk, rng: np.random.Generator, temperature: float
) -> tuple[int, int, int]:
    """Three positions to cut after, in order. The second and third mostly make way for a candidate arc."""
    nodes = len(walk.order)
    i = below(rng, nodes)
    j = _next_cut(graph, walk, rng, i)
    if not len(precedence.pairs):
        swaps = rng.random() < SEGMENT_SWAP_CHANCE
        k = _next_cut(graph, walk, rng, j) if swaps else (i + nodes - 1 - below(rng, NEAR_CUT)) % nodes
    elif i == j or _first_rise(graph, walk.order, i, j) > HOPELESS_FIRST_RISE * temperature:
        k = i
    else:
        k = _best_third_cut(graph.costs, precedence, walk.order, walk.position, i, j, rng.random() < 0.5)
    first, last = min(i, j, k), max(i, j, k)
    return first, i + j + k - first - last, last


@lean_kernel
def _first_rise(graph: CandidateGraph, order: Ints, i: int, j: int) -> float:
    """A swap that gains does so with one of its three new arcs, so it need only be drawn from that one."""
    new_head, old_head = order[(j + 1) % len(order)], order[(i + 1) % len(order)]
    return shifted_cost(graph, order[i], new_head) - shifted_cost(graph, order[i], old_head)


@lean_kernel
def _next_cut(graph: CandidateGraph, walk: Walk, rng: np.random.Generator, cut: int) -> int:
    nodes, kind, draw = len(walk.order), rng.random(), rng.random()
    if kind < CANDIDATE_CUT_CHANCE:
        head = graph.candidates[walk.order[cut], int(draw * draw * graph.candidates.shape[1])]
        return int(walk.position[head] - 1 if walk.position[head] else nodes - 1)
    beyond = cut + 1 + int(draw * (NEAR_CUT if kind < CANDIDATE_OR_NEAR_CUT_CHANCE else draw * nodes))
    return beyond if beyond < nodes else beyond % nodes


@lean_kernel
def _reverse(walk: Walk, first: int, last: int) -> None:
    while first < last:
        left, right = walk.order[first], walk.order[last]
        walk.order[first], walk.position[right] = right, first
        walk.order[last], walk.position[left] = left, last
        first, last = first + 1, last - 1


@lean_kernel
def _best_third_cut(
    costs: Costs, precedence: Precedence, order: Ints, position: Ints, i: int, j: int, forwards: bool
) -> int:
    """For a swap that sends the node at i to the one after j. Gives i where there is none.

    Few random swaps keep a dense precedence, while a scan can stop just where it would be broken.
    """
    nodes = len(order)
    if j < i:
        first, last, way = j + 1, i - 1, 1
    elif forwards:
        first, last, way = j + 1, nodes - 1, 1
        for node in order[i + 1 : j + 1]:
            last = min(last, _successors_between(precedence, position, node, j, nodes)[0] - 1)
    else:
        first, last, way = i - 1, 0, -1
    best, least, held_until = i, np.inf, 0
    for k in range(first, first + way * min(way * (last - first) + 1, LONGEST_SCAN), way):
        if j < i:
            held_until = max(held_until, _successors_between(precedence, position, order[k], k, i)[1])
        elif not forwards and _successors_between(precedence, position, order[k + 1], i, j)[1]:
            break
        if held_until <= k:
            tail, head = order[k], order[k + 1 if k + 1 < nodes else 0]
            change = arc(costs, tail, order[(i + 1) % nodes]) + arc(costs, order[j], head)
            change -= arc(costs, tail, head)
            if change < least:
                best, least = k, change
    return best


@lean_kernel
def _successors_between(
    precedence: Precedence, position: Ints, node: int, after: int, up_to: int
) -> tuple[int, int]:
    """The first and last position of a node's successors in a range; (nodes, 0) if there are none."""
    first, last = len(position), 0
    for pair in range(precedence.first_pair[node], precedence.first_pair[node + 1]):
        at = position[precedence.pairs[pair, 1]]
        if after < at <= up_to:
            first, last = min(first, at), max(last, at)
    return first, last
