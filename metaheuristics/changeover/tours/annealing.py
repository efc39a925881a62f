"""Annealing by swaps of two neighbouring segments. It keeps precedence, and sees each stage's total."""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import below, lean_kernel
from shopbound.data.changeover.precedence import Precedence
from shopbound.metaheuristics.changeover.tours.landscape import (
    Landscape,
    add_arc,
    energy_of,
    objective_of,
    shifted_cost,
    totals_of,
)
from shopbound.metaheuristics.changeover.tours.third_cut import best_third_cut


class Walk(NamedTuple):
    """The first node, which is the depot if there is one, never moves."""

    order: Ints
    position: Ints
    totals: Floats
    trial: Floats
    best_order: Ints


def new_walk(land: Landscape, order: Ints) -> Walk:
    totals = totals_of(land, order)
    return Walk(order.copy(), np.argsort(order), totals, totals.copy(), order.copy())


@lean_kernel
def anneal(
    land: Landscape,
    precedence: Precedence,
    walk: Walk,
    rng: np.random.Generator,
    moves: int,
    temperature: float,
    best: float,
) -> float:
    """Returns the best objective. If that is below `best`, `best_order` holds its tour."""
    order, totals, trial, nodes = walk.order, walk.totals, walk.trial, len(walk.order)
    energy = energy_of(land, totals)
    for _ in range(moves):
        i, j, k = _draw_cuts(land, precedence, walk, rng, temperature)
        if i == j or j == k:
            continue
        for part in range(len(totals)):
            trial[part] = totals[part]
        for cut, head in ((i, j + 1), (j, k + 1), (k, i + 1)):
            add_arc(land, trial, order[cut], order[cut + 1 if cut + 1 < nodes else 0], -1.0)
            add_arc(land, trial, order[cut], order[head if head < nodes else 0], 1.0)
        rise = energy_of(land, trial) - energy
        if rise > 0 and (rise > 12 * temperature or rng.random() >= np.exp(-rise / temperature)):
            continue
        for first, last in ((i + 1, j), (j + 1, k), (i + 1, k)):  # three reversals swap the segments
            _reverse(walk, first, last)
        for part in range(len(totals)):
            totals[part] = trial[part]
        energy += rise
        if objective_of(land, totals) < best - land.tolerance:
            best = objective_of(land, totals)
            for step in range(nodes):
                walk.best_order[step] = order[step]
    return best


@lean_kernel
def _draw_cuts(
    land: Landscape, precedence: Precedence, walk: Walk, rng: np.random.Generator, temperature: float
) -> tuple[int, int, int]:
    """Three positions, in order. The second and third mostly make way for a candidate arc."""
    nodes = len(walk.order)
    i = below(rng, nodes)
    j = _next_cut(land, walk, rng, i)
    if not len(precedence.pairs):
        k = _next_cut(land, walk, rng, j) if rng.random() < 0.75 else (i + nodes - 1 - below(rng, 3)) % nodes
    elif i == j or _first_rise(land, walk.order, i, j) > 3 * temperature:
        k = i
    else:
        k = best_third_cut(land.costs, precedence, walk.order, walk.position, i, j, rng.random() < 0.5)
    first, last = min(i, j, k), max(i, j, k)
    return first, i + j + k - first - last, last


@lean_kernel
def _first_rise(land: Landscape, order: Ints, i: int, j: int) -> float:
    """A swap that gains does so with one of its three new arcs, so it need only be drawn from that one."""
    new_head, old_head = order[(j + 1) % len(order)], order[(i + 1) % len(order)]
    return shifted_cost(land, order[i], new_head) - shifted_cost(land, order[i], old_head)


@lean_kernel
def _next_cut(land: Landscape, walk: Walk, rng: np.random.Generator, cut: int) -> int:
    nodes, kind, draw = len(walk.order), rng.random(), rng.random()
    if kind < 0.7:
        head = land.candidates[walk.order[cut], int(draw * draw * land.candidates.shape[1])]
        return int(walk.position[head] - 1 if walk.position[head] else nodes - 1)
    beyond = cut + 1 + int(draw * (3 if kind < 0.85 else draw * nodes))
    return beyond if beyond < nodes else beyond % nodes


@lean_kernel
def _reverse(walk: Walk, first: int, last: int) -> None:
    while first < last:
        left, right = walk.order[first], walk.order[last]
        walk.order[first], walk.position[right] = right, first
        walk.order[last], walk.position[left] = left, last
        first, last = first + 1, last - 1
