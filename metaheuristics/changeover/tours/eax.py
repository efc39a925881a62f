"""A GA with edge assembly crossover (EAX) for directed tours, keeping arcs diverse (Nagata and Kobayashi)."""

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
    totals_of,
)
from shopbound.metaheuristics.changeover.tours.construction import (
    Subtours,
    join_subtours,
    link_all,
    new_subtours,
)
from shopbound.metaheuristics.changeover.tours.descent import descend, new_workspace
from shopbound.metaheuristics.changeover.tours.tour import Tour, blank_tour, link
from shopbound.metaheuristics.changeover.tours.tuning import CHILDREN, IDLE_GENERATIONS


class Population(NamedTuple):
    after: Ints
    """[member, node]: each node's successor."""
    totals: Floats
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


def _new_space(graph: CandidateGraph) -> CrossoverSpace:
    nodes = len(graph.enter)
    starts, best_tails, best_heads = np.empty((3, nodes), np.int64)
    totals, best_totals = np.zeros((2, 1 + len(graph.shares)))
    child, seen, changed = blank_tour(nodes), np.zeros(nodes, bool), np.empty(3 * nodes, np.int64)
    return CrossoverSpace(
        child, new_subtours(nodes), starts, seen, changed, totals, best_tails, best_heads, best_totals
    )


def evolve(
    graph: CandidateGraph, pairs: Ints, size: int, build: Callable[[], Tour], rng: np.random.Generator
) -> Iterator[tuple[float, Ints]]:
    """Runs one population until it converges. Each step yields a member's objective and successors."""
    nodes = len(graph.enter)
    population = Population(np.empty((size, nodes), np.int64), np.empty((size, 1 + len(graph.shares))), pairs)
    for member in range(size):
        tour = build()
        descend(graph, tour, new_workspace(nodes, pairs))
        population.after[member], population.totals[member] = tour.after, totals_of(graph, tour.order)
        yield objective_of(graph, population.totals[member]), tour.after
    space, idle = _new_space(graph), 0
    while idle < IDLE_GENERATIONS:
        idle += 1
        ring = rng.permutation(size).tolist()
        for a, b in zip(ring, ring[1:] + ring[:1], strict=True):
            if _cross(graph, population, a, b, space, rng):
                idle = 0
                yield objective_of(graph, population.totals[a]), population.after[a]
            else:
                yield np.inf, population.after[a]


@lean_kernel
def _cross(
    graph: CandidateGraph,
    population: Population,
    a: int,
    b: int,
    space: CrossoverSpace,
    rng: np.random.Generator,
) -> bool:
    """Replaces parent a by its best child, if any is better. A child takes one alternating cycle from b."""
    own, other, child = population.after[a], population.after[b], space.child
    link_all(graph, child, own)
    cycles = _find_cycles(child, other, space)
    best_merit, best_count = 0.0, 0
    for tried in range(min(cycles, CHILDREN)):
        drawn = tried + below(rng, cycles - tried)
        start, space.starts[drawn] = space.starts[drawn], space.starts[tried]
        count = _make_child(graph, own, other, start, space, rng)
        merit = _merit(graph, population, a, space, count)
        if merit > best_merit and _keeps_precedence(child, population.pairs, graph.costs.depot):
            best_merit, best_count = merit, count
            for k in range(count):
                space.best_tails[k], space.best_heads[k] = (
                    space.changed[k],
                    child.after[space.changed[k]],
                )
            for k in range(len(space.totals)):
                space.best_totals[k] = space.totals[k]
        for node in space.changed[:count]:
            link(graph, child, node, own[node])
    for k in range(best_count):
        own[space.best_tails[k]] = space.best_heads[k]
    for k in range(len(space.totals) if best_count else 0):
        population.totals[a, k] = space.best_totals[k]
    return best_count > 0


@lean_kernel
def _find_cycles(parent: Tour, other: Ints, space: CrossoverSpace) -> int:
    """An alternating cycle goes forwards along the other parent's arcs, and backwards along this one's."""
    space.seen[:] = False
    cycles = 0
    for start in range(len(other)):
        if parent.after[start] != other[start] and not space.seen[start]:
            space.starts[cycles], cycles, node = start, cycles + 1, start
            while not space.seen[node]:
                space.seen[node], node = True, parent.before[other[node]]
    space.seen[:] = False
    return cycles


@lean_kernel
def _make_child(
    graph: CandidateGraph, own: Ints, other: Ints, start: int, space: CrossoverSpace, rng: np.random.Generator
) -> int:
    """Returns how many tails differ from the parent's; `changed` lists them."""
    child, changed = space.child, space.changed
    count, node = 0, start
    while count == 0 or node != start:
        changed[count], count, displaced = node, count + 1, child.before[other[node]]
        link(graph, child, node, other[node])
        node = displaced
    count += join_subtours(graph, child, space.subtours, rng, changed[count:])
    distinct = 0
    for node in changed[:count]:
        if child.after[node] != own[node] and not space.seen[node]:
            space.seen[node], changed[distinct], distinct = True, node, distinct + 1
    for node in changed[:distinct]:
        space.seen[node] = False
    return distinct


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
    own, after, totals = population.after[a], space.child.after, space.totals
    for k in range(len(totals)):
        totals[k] = population.totals[a, k]
    for node in space.changed[:count]:
        add_arc(graph, totals, node, own[node], -1.0)
        add_arc(graph, totals, node, after[node], 1.0)
    gain = energy_of(graph, population.totals[a]) - energy_of(graph, totals)
    if gain <= len(own) * graph.tolerance:
        return 0.0
    loss = 0.0
    for node in space.changed[:count]:
        with_old = with_new = 0
        for member in range(len(population.after)):
            with_old += population.after[member, node] == own[node]
            with_new += population.after[member, node] == after[node]
        loss += _concentration_added(with_new) - _concentration_added(with_old - 1)
    return gain / max(loss, 1e-6)


@lean_kernel
def _concentration_added(holders: int) -> float:
    """How much f × log f grows when one more member holds an arc."""
    return float((holders + 1) * np.log(holders + 1.0) - holders * np.log(max(1.0, holders)))
