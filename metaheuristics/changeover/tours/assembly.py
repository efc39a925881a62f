"""Edge assembly crossover for directed tours, keeping arcs diverse (Nagata and Kobayashi)."""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Flags, Floats, Ints
from shopbound.core.kernels import below, lean_kernel
from shopbound.metaheuristics.changeover.tours.building import Subtours, join_subtours, link_all, new_subtours
from shopbound.metaheuristics.changeover.tours.landscape import Landscape, add_arc, energy_of
from shopbound.metaheuristics.changeover.tours.tour import Tour, blank_tour, link

_CHILDREN = 20


class Population(NamedTuple):
    after: Ints
    """[member, node]: each node's successor."""
    totals: Floats
    pairs: Ints
    """The precedence that every member keeps."""


class Nursery(NamedTuple):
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


def new_nursery(land: Landscape) -> Nursery:
    nodes = len(land.enter)
    starts, best_tails, best_heads = np.empty((3, nodes), np.int64)
    totals, best_totals = np.zeros((2, 1 + len(land.shares)))
    child, seen, changed = blank_tour(nodes), np.zeros(nodes, bool), np.empty(3 * nodes, np.int64)
    return Nursery(
        child, new_subtours(nodes), starts, seen, changed, totals, best_tails, best_heads, best_totals
    )


@lean_kernel
def breed(
    land: Landscape, population: Population, a: int, b: int, nursery: Nursery, rng: np.random.Generator
) -> bool:
    """Replaces parent a by its best child, if any is better. A child takes one alternating cycle from b."""
    own, other, child = population.after[a], population.after[b], nursery.child
    link_all(land, child, own)
    cycles = _find_cycles(child, other, nursery)
    best_merit, best_count = 0.0, 0
    for tried in range(min(cycles, _CHILDREN)):
        drawn = tried + below(rng, cycles - tried)
        start, nursery.starts[drawn] = nursery.starts[drawn], nursery.starts[tried]
        count = _make_child(land, own, other, start, nursery, rng)
        merit = _merit(land, population, a, nursery, count)
        if merit > best_merit and _keeps_precedence(child, population.pairs, land.costs.depot):
            best_merit, best_count = merit, count
            for k in range(count):
                nursery.best_tails[k], nursery.best_heads[k] = (
                    nursery.changed[k],
                    child.after[nursery.changed[k]],
                )
            for k in range(len(nursery.totals)):
                nursery.best_totals[k] = nursery.totals[k]
        for node in nursery.changed[:count]:
            link(land, child, node, own[node])
    for k in range(best_count):
        own[nursery.best_tails[k]] = nursery.best_heads[k]
    for k in range(len(nursery.totals) if best_count else 0):
        population.totals[a, k] = nursery.best_totals[k]
    return best_count > 0


@lean_kernel
def _find_cycles(parent: Tour, other: Ints, nursery: Nursery) -> int:
    """An alternating cycle goes forwards along the other parent's arcs, and backwards along this one's."""
    nursery.seen[:] = False
    cycles = 0
    for start in range(len(other)):
        if parent.after[start] != other[start] and not nursery.seen[start]:
            nursery.starts[cycles], cycles, node = start, cycles + 1, start
            while not nursery.seen[node]:
                nursery.seen[node], node = True, parent.before[other[node]]
    nursery.seen[:] = False
    return cycles


@lean_kernel
def _make_child(
    land: Landscape, own: Ints, other: Ints, start: int, nursery: Nursery, rng: np.random.Generator
) -> int:
    """Returns how many tails differ from the parent's; `changed` lists them."""
    child, changed = nursery.child, nursery.changed
    count, node = 0, start
    while count == 0 or node != start:
        changed[count], count, displaced = node, count + 1, child.before[other[node]]
        link(land, child, node, other[node])
        node = displaced
    count += join_subtours(land, child, nursery.subtours, rng, changed[count:])
    distinct = 0
    for node in changed[:count]:
        if child.after[node] != own[node] and not nursery.seen[node]:
            nursery.seen[node], changed[distinct], distinct = True, node, distinct + 1
    for node in changed[:distinct]:
        nursery.seen[node] = False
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
def _merit(land: Landscape, population: Population, a: int, nursery: Nursery, count: int) -> float:
    """The child's gain for each unit of the population's arc entropy that it costs."""
    own, after, totals = population.after[a], nursery.child.after, nursery.totals
    for k in range(len(totals)):
        totals[k] = population.totals[a, k]
    for node in nursery.changed[:count]:
        add_arc(land, totals, node, own[node], -1.0)
        add_arc(land, totals, node, after[node], 1.0)
    gain = energy_of(land, population.totals[a]) - energy_of(land, totals)
    if gain <= len(own) * land.tolerance:
        return 0.0
    loss = 0.0
    for node in nursery.changed[:count]:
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
