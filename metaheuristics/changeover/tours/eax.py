"""A GA with edge assembly crossover (EAX) for directed tours, keeping arcs diverse (Nagata and Kobayashi).

An alternating cycle goes forwards along one parent's arcs, and backwards along the other's. A child is its
own parent with one such cycle taken over, or a stretch of one, and with its subtours joined.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Flags, Floats, Ints
from shopbound.core.kernels import below, lean_kernel
from shopbound.metaheuristics.changeover.tours.candidates import (
    CandidateGraph,
    add_arc,
    energy_of,
    objective_of,
    shifted_cost,
    totals_of,
)
from shopbound.metaheuristics.changeover.tours.construction import Subtours, join_subtours, new_subtours
from shopbound.metaheuristics.changeover.tours.descent import descend, new_workspace
from shopbound.metaheuristics.changeover.tours.tour import Tour, link
from shopbound.metaheuristics.changeover.tours.tuning import (
    CROSSED_NODES_A_STEP,
    CYCLE_CHILDREN,
    HEAD_BUCKETS,
    IDLE_GENERATIONS,
    LONGEST_STRETCH,
    STRETCH_CHILDREN,
)


class Population(NamedTuple):
    after: Ints
    """[member, node]: each node's successor."""
    totals: Floats
    holders: Ints
    """[tail, head % HEAD_BUCKETS]: how many members hold the arc."""
    crowding: Floats
    """[f]: how much f × log f grows when one more member holds an arc."""
    pairs: Ints
    """The precedence that every member keeps."""


class CrossoverSpace(NamedTuple):
    child: Tour
    subtours: Subtours
    starts: Ints
    """One tail of each alternating cycle."""
    seen: Flags
    changed: Ints
    totals: Floats
    best_tails: Ints
    best_heads: Ints
    best_totals: Floats


def _new_space(graph: CandidateGraph, child: Tour) -> CrossoverSpace:
    nodes = len(graph.enter)
    starts, best_tails, best_heads = np.empty((3, nodes), np.int64)
    totals, best_totals = np.zeros((2, 1 + len(graph.shares)))
    seen, changed = np.zeros(nodes, bool), np.empty(3 * nodes, np.int64)
    return CrossoverSpace(
        child, new_subtours(nodes), starts, seen, changed, totals, best_tails, best_heads, best_totals
    )


def evolve(
    graph: CandidateGraph, pairs: Ints, size: int, build: Callable[[], Tour], rng: np.random.Generator
) -> Iterator[tuple[float, Ints]]:
    """Runs one population until it converges. Each step yields a member's objective and successors."""
    nodes, shares = len(graph.enter), np.arange(size + 2.0)
    after, totals = np.empty((size, nodes), np.int64), np.empty((size, 1 + len(graph.shares)))
    holders, crowding = np.zeros((nodes, HEAD_BUCKETS), np.int64), np.diff(shares * np.log(shares.clip(1)))
    for member in range(size):
        tour = build()
        descend(graph, tour, new_workspace(nodes, pairs))
        after[member], totals[member] = tour.after, totals_of(graph, tour.order)
        holders[np.arange(nodes), tour.after % HEAD_BUCKETS] += 1
        yield objective_of(graph, totals[member]), tour.after
    population, space = Population(after, totals, holders, crowding, pairs), _new_space(graph, tour)
    idle, crossings = 0, max(1, CROSSED_NODES_A_STEP // nodes)
    while idle < IDLE_GENERATIONS:
        idle += 1
        ring = rng.permutation(size)
        ring = np.append(ring, ring[0])
        for first in range(0, size, crossings):
            value, member = _breed(graph, population, ring[first : first + crossings + 1], space, rng)
            idle *= value == np.inf
            yield value, after[member]


@lean_kernel
def _breed(
    graph: CandidateGraph, population: Population, ring: Ints, space: CrossoverSpace, rng: np.random.Generator
) -> tuple[float, int]:
    """Crosses each member with the next. Returns the best that improved, or an infinite objective."""
    least, best = np.inf, 0
    for k in range(len(ring) - 1):
        if _cross(graph, population, ring[k], ring[k + 1], space, rng):
            value = objective_of(graph, population.totals[ring[k]])
            if value < least:
                least, best = value, ring[k]
    return least, best


@lean_kernel
def _cross(
    graph: CandidateGraph,
    population: Population,
    a: int,
    b: int,
    space: CrossoverSpace,
    rng: np.random.Generator,
) -> bool:
    """Replaces parent a by its best child, if any is better."""
    own, other, child = population.after[a], population.after[b], space.child
    for node in range(len(own)):
        if child.after[node] != own[node]:
            link(graph, child, node, own[node])
    cycles = _find_cycles(child, other, space)
    whole, best_merit, best_count = min(cycles, CYCLE_CHILDREN), 0.0, 0
    for tried in range(whole + STRETCH_CHILDREN if cycles else 0):
        if tried < whole:
            drawn, length = tried + below(rng, cycles - tried), len(own)
            start, space.starts[drawn] = space.starts[drawn], space.starts[tried]
        else:
            start, length = _draw_stretch(graph, child, other, rng)
        count, is_tour = _make_child(graph, own, other, start, length, space, rng)
        merit = _merit(graph, population, a, space, count) if is_tour else 0.0
        if merit > best_merit and _keeps_precedence(child, population.pairs, graph.costs.depot):
            best_merit, best_count = merit, count
            for k in range(count):
                space.best_tails[k], space.best_heads[k] = space.changed[k], child.after[space.changed[k]]
            for k in range(len(space.totals)):
                space.best_totals[k] = space.totals[k]
        for node in space.changed[:count]:
            link(graph, child, node, own[node])
    for k in range(best_count):
        node, head = space.best_tails[k], space.best_heads[k]
        population.holders[node, own[node] % HEAD_BUCKETS] -= 1
        population.holders[node, head % HEAD_BUCKETS] += 1
        own[node] = head
    for k in range(len(space.totals) if best_count else 0):
        population.totals[a, k] = space.best_totals[k]
    return best_count > 0


@lean_kernel
def _find_cycles(parent: Tour, other: Ints, space: CrossoverSpace) -> int:
    cycles = 0
    for start in range(len(other)):
        if parent.after[start] != other[start] and not space.seen[start]:
            space.starts[cycles], cycles, node = start, cycles + 1, start
            while not space.seen[node]:
                space.seen[node], node = True, parent.before[other[node]]
    space.seen[:] = False
    return cycles


@lean_kernel
def _draw_stretch(
    graph: CandidateGraph, parent: Tour, other: Ints, rng: np.random.Generator
) -> tuple[int, int]:
    """A start on a cycle, and the length at which a new arc closes it best; 0 if no length gains.

    Directed cycles cannot be split as undirected ones can, and a long one only copies the other parent.
    """
    start = below(rng, len(other))
    while parent.after[start] == other[start]:
        start = start + 1 if start + 1 < len(other) else 0
    node, rise, least, best_length = start, 0.0, 0.0, 0
    for length in range(1, LONGEST_STRETCH):
        rise += shifted_cost(graph, node, other[node]) - parent.out_cost[node]
        node = parent.before[other[node]]
        if node == start:
            return start, 0
        closed = rise + shifted_cost(graph, node, parent.after[start]) - parent.out_cost[node]
        if closed < least and node != parent.after[start]:
            least, best_length = closed, length
    return start, best_length


@lean_kernel
def _make_child(
    graph: CandidateGraph,
    own: Ints,
    other: Ints,
    start: int,
    length: int,
    space: CrossoverSpace,
    rng: np.random.Generator,
) -> tuple[int, bool]:
    """Returns how many tails differ from the parent's, which `changed` lists, and whether it is one tour."""
    child, changed = space.child, space.changed
    count, node, gain = 0, start, 0.0
    while count == 0 or node != start:
        head = other[node] if count < length else own[start]
        changed[count], count, displaced = node, count + 1, child.before[head]
        gain += child.out_cost[node]
        link(graph, child, node, head)
        gain -= child.out_cost[node]
        node = displaced
    if length and len(graph.shares):  # a dearer total may still relieve the busiest stage
        gain = np.inf
    if gain <= graph.tolerance:
        return count, False
    joins, is_tour = join_subtours(graph, child, space.subtours, rng, changed[count:], gain)
    distinct = 0
    for node in changed[: count + joins]:
        if child.after[node] != own[node] and not space.seen[node]:
            space.seen[node], changed[distinct], distinct = True, node, distinct + 1
    for node in changed[:distinct]:
        space.seen[node] = False
    return distinct, is_tour


@lean_kernel
def _keeps_precedence(child: Tour, pairs: Ints, depot: int) -> bool:
    node, kept = depot, True
    for step in range(len(child.after) if len(pairs) else 0):
        child.position[node], node = step, child.after[node]
    for pair in range(len(pairs)):
        kept &= child.position[pairs[pair, 0]] < child.position[pairs[pair, 1]]
    return kept


@lean_kernel
def _merit(graph: CandidateGraph, population: Population, a: int, space: CrossoverSpace, count: int) -> float:
    """The child's gain for each unit of the population's arc entropy that it costs."""
    own, after, totals, loss = population.after[a], space.child.after, space.totals, 0.0
    for k in range(len(totals)):
        totals[k] = population.totals[a, k]
    for node in space.changed[:count]:
        add_arc(graph, totals, node, own[node], -1.0)
        add_arc(graph, totals, node, after[node], 1.0)
        loss += population.crowding[population.holders[node, after[node] % HEAD_BUCKETS]]
        loss -= population.crowding[population.holders[node, own[node] % HEAD_BUCKETS] - 1]
    gain = energy_of(graph, population.totals[a]) - energy_of(graph, totals)
    return gain / max(loss, 1e-6) if gain > len(own) * graph.tolerance else 0.0
