"""A tour that can be rearranged in place."""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import lean_kernel
from shopbound.metaheuristics.changeover.tours.candidates import CandidateGraph, shifted_cost


class Tour(NamedTuple):
    order: Ints
    position: Ints
    after: Ints
    before: Ints
    out_cost: Floats
    """The shifted cost of the arc out of each node."""


def blank_tour(nodes: int) -> Tour:
    order, position, after, before = np.zeros((4, nodes), np.int64)
    return Tour(order, position, after, before, np.zeros(nodes))


def new_tour(graph: CandidateGraph, order: Ints) -> Tour:
    tour = blank_tour(len(order))
    tour.order[:] = order
    relink(graph, tour, 0, len(order))
    return tour


@lean_kernel
def relink(graph: CandidateGraph, tour: Tour, first: int, count: int) -> None:
    """Brings all else in line with `order`, for `count` arcs from a position on."""
    nodes = len(tour.order)
    for step in range(first, first + count):
        node = tour.order[step % nodes]
        tour.position[node] = step % nodes
        link(graph, tour, node, tour.order[(step + 1) % nodes])


@lean_kernel
def link(graph: CandidateGraph, tour: Tour, tail: int, head: int) -> None:
    tour.after[tail], tour.before[head], tour.out_cost[tail] = head, tail, shifted_cost(graph, tail, head)


@lean_kernel
def copy_tour(source: Tour, target: Tour) -> None:
    for these, those in (
        (source.order, target.order),
        (source.position, target.position),
        (source.after, target.after),
        (source.before, target.before),
    ):
        for k in range(len(these)):
            those[k] = these[k]
    for k in range(len(source.out_cost)):
        target.out_cost[k] = source.out_cost[k]


@lean_kernel
def steps_between(tour: Tour, first: int, last: int) -> int:
    steps = int(tour.position[last] - tour.position[first])
    return steps if steps >= 0 else steps + len(tour.order)


@lean_kernel
def _next_cut(tour: Tour, tails: Ints, count: int, head: int) -> int:
    """Which of the tails ends the segment that begins at `head`."""
    nearest, fewest = 0, len(tour.order)
    for k in range(count):
        steps = steps_between(tour, head, tails[k])
        if steps < fewest:
            nearest, fewest = k, steps
    return nearest


@lean_kernel
def keeps_one_tour(tour: Tour, tails: Ints, heads: Ints, count: int) -> bool:
    """Whether sending each tail to its new head leaves one tour, and not several."""
    cut, segments = _next_cut(tour, tails, count, heads[0]), 1
    while cut != 0:
        cut, segments = _next_cut(tour, tails, count, heads[cut]), segments + 1
    return segments == count


@lean_kernel
def exchange(graph: CandidateGraph, tour: Tour, tails: Ints, heads: Ints, count: int, moved: Ints) -> None:
    """Sends each tail to its new head. No segment is reversed, and the longest stays where it is."""
    nodes, anchor, longest = len(tour.order), 0, -1
    for k in range(count):
        cut = _next_cut(tour, tails, count, heads[k])
        if steps_between(tour, heads[k], tails[cut]) > longest:
            anchor, longest = cut, steps_between(tour, heads[k], tails[cut])
    cut, filled = anchor, 0
    for _ in range(count - 1):
        head = heads[cut]
        cut, at = _next_cut(tour, tails, count, head), tour.position[head]
        for _ in range(steps_between(tour, head, tails[cut]) + 1):
            moved[filled], filled = tour.order[at], filled + 1
            at = at + 1 if at + 1 < nodes else 0
    at = tour.position[tails[anchor]]
    for k in range(filled):
        at = at + 1 if at + 1 < nodes else 0
        tour.order[at], tour.position[moved[k]] = moved[k], at
    for k in range(count):
        link(graph, tour, tails[k], heads[k])


@lean_kernel
def reverse(graph: CandidateGraph, tour: Tour, first: int, last: int) -> None:
    """Reverses the segment from `first` to `last`, or the rest if that is shorter. For symmetric costs."""
    nodes, length = len(tour.order), steps_between(tour, first, last) + 1
    start = tour.position[first]
    if 2 * length > nodes:
        start, length = start + length, nodes - length
    for step in range(length // 2):
        left, right = (start + step) % nodes, (start + length - 1 - step) % nodes
        tour.order[left], tour.order[right] = tour.order[right], tour.order[left]
    relink(graph, tour, start + nodes - 1, length + 1)


@lean_kernel
def keeps_precedence(tour: Tour, tails: Ints, heads: Ints, count: int, pairs: Ints, depot: int) -> bool:
    """Whether each pair is still in order once each tail is sent to its new head."""
    nodes, origin = len(tour.order), _new_position(tour, tails, heads, count, depot)
    for pair in range(len(pairs)):
        earlier = _new_position(tour, tails, heads, count, pairs[pair, 0]) - origin
        later = _new_position(tour, tails, heads, count, pairs[pair, 1]) - origin
        if earlier + nodes * (earlier < 0) > later + nodes * (later < 0):
            return False
    return True


@lean_kernel
def _new_position(tour: Tour, tails: Ints, heads: Ints, count: int, node: int) -> int:
    """Counted from the first of the heads."""
    head, passed = heads[0], 0
    while True:
        cut = _next_cut(tour, tails, count, head)
        length = steps_between(tour, head, tails[cut]) + 1
        if steps_between(tour, head, node) < length:
            return passed + steps_between(tour, head, node)
        head, passed = heads[cut], passed + length
