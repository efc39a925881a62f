"""First tours: by nearest neighbour, or by joining subtours."""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Ints
from shopbound.core.kernels import below, kernel, lean_kernel
from shopbound.data.changeover.precedence import Precedence
from shopbound.data.changeover.prices import Support
from shopbound.metaheuristics.changeover.tours.candidates import CandidateGraph, shifted_cost
from shopbound.metaheuristics.changeover.tours.tour import Tour, blank_tour, link


class Subtours(NamedTuple):
    label: Ints
    """Each node's subtour."""
    size: Ints
    member: Ints
    """One node of each subtour."""


def new_subtours(nodes: int) -> Subtours:
    return Subtours(*np.empty((3, nodes), np.int64))


@kernel
def nearest_neighbour(
    graph: CandidateGraph, precedence: Precedence, first: int, rng: np.random.Generator, skip: float
) -> Ints:
    """Goes to the first free candidate, skipping each with chance `skip`; else to the cheapest free node."""
    nodes = len(graph.enter)
    waits_for = np.zeros(nodes, np.int64)
    for k in range(len(precedence.pairs)):
        waits_for[precedence.pairs[k, 1]] += 1
    order, position = np.arange(nodes), np.arange(nodes)
    node = first
    for step in range(nodes):
        displaced, at = order[step], position[node]
        order[step], order[at], position[displaced], position[node] = node, displaced, at, step
        for k in range(precedence.first_pair[node], precedence.first_pair[node + 1]):
            waits_for[precedence.pairs[k, 1]] -= 1
        chosen = -1
        for head in graph.candidates[node]:
            if position[head] > step and not waits_for[head]:
                chosen = head
                if rng.random() >= skip:
                    break
        if chosen < 0:
            least = np.inf
            for head in order[step + 1 :]:
                if not waits_for[head] and shifted_cost(graph, node, head) < least:
                    chosen, least = head, shifted_cost(graph, node, head)
        node = chosen
    return order


@lean_kernel
def join_subtours(
    graph: CandidateGraph, tour: Tour, parts: Subtours, rng: np.random.Generator, changed: Ints, budget: float
) -> tuple[int, bool]:
    """Makes one cycle of `after`, joining the smallest subtour to another each time.

    Leaves `order` and `position` stale. Lists in `changed` the tails that it sent elsewhere. Returns
    their number, and False if it gave up because the joins would cost the whole budget.
    """
    count, changes = _label(tour, parts), 0
    for _ in range(count - 1):
        smallest = count - 1
        for part in range(count):
            if parts.size[part] and not 0 < parts.size[smallest] <= parts.size[part]:
                smallest = part
        tail, head, cost = _cheapest_join(graph, tour, parts, smallest, rng, budget)
        if head < 0:
            return changes, False
        budget -= cost
        joined, other, node = parts.label[head], tour.before[head], tail
        for _ in range(parts.size[smallest]):
            parts.label[node], node = joined, tour.after[node]
        parts.size[joined] += parts.size[smallest]
        parts.size[smallest] = 0
        link(graph, tour, other, tour.after[tail])
        link(graph, tour, tail, head)
        changed[changes], changed[changes + 1], changes = tail, other, changes + 2
    return changes, True


@lean_kernel
def _label(tour: Tour, parts: Subtours) -> int:
    parts.label[:] = -1
    count = 0
    for first in range(len(parts.label)):
        if parts.label[first] < 0:
            node, size = first, 0
            while parts.label[node] < 0:
                parts.label[node], node, size = count, tour.after[node], size + 1
            parts.size[count], parts.member[count], count = size, first, count + 1
    return count


@lean_kernel
def _cheapest_join(
    graph: CandidateGraph, tour: Tour, parts: Subtours, part: int, rng: np.random.Generator, budget: float
) -> tuple[int, int, float]:
    """A tail inside the subtour and a head outside, whose arcs are cheapest to cross over; and the cost."""
    least, best_tail, best_head = budget, -1, -1
    tail = parts.member[part]
    for _ in range(parts.size[part]):
        for k in range(graph.candidates.shape[1]):
            head, extra = graph.candidates[tail, k], graph.candidate_cost[tail, k] - tour.out_cost[tail]
            if extra >= least:  # the other arc seldom pays back
                break
            if parts.label[head] != part:
                other = tour.before[head]
                extra += shifted_cost(graph, other, tour.after[tail]) - tour.out_cost[other]
                if extra < least:
                    least, best_tail, best_head = extra, tail, head
        tail = tour.after[tail]
    if least < np.inf:
        return best_tail, best_head, least
    for _ in range(below(rng, parts.size[part])):  # no candidate leads out, so try all ways from one node
        tail = tour.after[tail]
    for head in range(len(parts.label)):
        if parts.label[head] != part:
            other = tour.before[head]
            extra = (
                shifted_cost(graph, tail, head)
                + shifted_cost(graph, other, tour.after[tail])
                - tour.out_cost[other]
            )
            if extra < least:
                least, best_head = extra, head
    return tail, best_head, least


@kernel
def match_greedily(graph: CandidateGraph, tails: Ints, heads: Ints) -> Ints:
    """Each node's successor, subtours allowed: each arc in turn that still fits, then the cheapest left."""
    nodes = len(graph.enter)
    after, entered = np.full(nodes, -1), np.zeros(nodes, np.bool_)
    for k in range(len(tails)):
        if after[tails[k]] < 0 and not entered[heads[k]]:
            after[tails[k]], entered[heads[k]] = heads[k], True
    free, count = np.empty(nodes, np.int64), 0
    for node in range(nodes):
        free[count], count = node, count + (not entered[node])
    for tail in range(nodes):
        if after[tail] < 0:
            chosen, least = 0, np.inf
            for k in range(count):
                if free[k] != tail and shifted_cost(graph, tail, free[k]) < least:
                    chosen, least = k, shifted_cost(graph, tail, free[k])
            after[tail], free[chosen], count = free[chosen], free[count - 1], count - 1
    return after


@lean_kernel
def link_all(graph: CandidateGraph, tour: Tour, after: Ints) -> None:
    """Sets each node's successor, and leaves `order` and `position` stale."""
    for node in range(len(after)):
        link(graph, tour, node, after[node])


@lean_kernel
def put_in_order(tour: Tour) -> None:
    node = 0
    for step in range(len(tour.order)):
        tour.order[step], tour.position[node], node = node, step, tour.after[node]


def round_support(graph: CandidateGraph, support: Support, share: float, rng: np.random.Generator) -> Tour:
    """A random tour near a relaxation's solution, from the `share` of its arcs that are drawn first."""
    nodes = len(graph.enter)
    drawn = np.argsort(-support.flow * rng.random(len(support.flow)))[: int(share * len(support.flow))]
    tour = blank_tour(nodes)
    link_all(graph, tour, match_greedily(graph, support.tails[drawn], support.heads[drawn]))
    join_subtours(graph, tour, new_subtours(nodes), rng, np.empty(2 * nodes, np.int64), np.inf)
    put_in_order(tour)
    return tour
