"""The least variation, as an assignment of units to positions (Kubiak and Sethi).

Units go in one at a time, along shortest augmenting paths. A unit's cost rises on both sides of its
best position, so a path looks only as far as the nearest free one, and no matrix is stored.
"""

import heapq
import math
from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Ints
from shopbound.core.kernels import kernel, lean_kernel
from shopbound.core.run import Run
from shopbound.data.mixed_model.mix import Mix, ranks

_FREE = -1
_FAR = 2**62
_LOOKS_A_CALL = 2_000_000  # a few milliseconds, as a kernel ignores Ctrl-C


class _Matching(NamedTuple):
    demand: Ints
    """By unit: its model's demand."""
    rank: Ints
    twin: Ints
    """By unit: a number that it shares with the units that cost the same everywhere."""
    twin_seen_by: Ints
    holder: Ints
    """By position: the unit in it."""
    price: Ints
    distance: Ints
    came_from: Ints


def least_variation(mix: Mix, run: Run) -> tuple[Ints, float] | None:
    """An order with the least variation, and that variation; None if the run stops first."""
    units = mix.units
    models, rank = ranks(mix.demand)
    demand = mix.demand[models]
    # Frequent models first, as they yield least. Within one the order is scattered, to keep paths short.
    queue = np.lexsort((rank * 0.6180339887 % 1, -demand))
    twin = np.searchsorted(-demand, -demand) + rank
    unseen, holder, came_from = (np.full(units, _FREE) for _ in range(3))
    prices, distances = np.zeros(units, np.int64), np.full(units, _FAR)
    matching = _Matching(demand, rank, twin, unseen, holder, prices, distances, came_from)
    placed = 0
    while placed < units:
        if run.should_stop():
            return None
        placed = _place_some(matching, queue, placed)
    rates = mix.rates[models[holder]]
    lateness = np.arange(units) - ((rank[holder] + 0.5) / rates - 0.5)
    return models[holder], mix.fixed_variation + math.fsum(rates * lateness**2)


def prove_assignment(mix: Mix, run: Run) -> None:
    """Solves the instance where set-ups are free, and bounds it otherwise."""
    if found := least_variation(mix, run):
        order, variation = found
        if not mix.setup_weight:
            run.prove_optimal(mix.solution(order), "assignment")
            return
        run.offer(mix.solution(order))
        run.prove(
            mix.safe(mix.setup_weight * len(mix.names) + mix.variation_weight * variation), "assignment"
        )


@kernel
def _place_some(matching: _Matching, queue: Ints, placed: int) -> int:
    looks = 0
    while placed < len(queue) and looks < _LOOKS_A_CALL:
        looks += _place(matching, queue[placed])
        placed += 1
    return placed


@kernel
def _place(matching: _Matching, newcomer: int) -> int:
    """Dijkstra's search for a free position. Returns how many positions it looked at."""
    holder, price, distance = matching.holder, matching.price, matching.distance
    heap, reached = [(_FAR, _FREE)], [newcomer][:0]
    unit, origin, base = newcomer, _FREE, 0
    shortest, end, looks = _FAR, _FREE, 0
    while True:
        if matching.twin_seen_by[matching.twin[unit]] != newcomer:
            matching.twin_seen_by[matching.twin[unit]] = newcomer
            left = _best_position(matching, unit)
            right = left + 1
            while True:
                to_left, to_right = _cost(matching, unit, left), _cost(matching, unit, right)
                position, cost = (left, to_left) if to_left <= to_right else (right, to_right)
                if cost == _FAR or base + cost >= shortest:
                    break
                left, right, looks = left - (position == left), right + (position == right), looks + 1
                length = base + cost + price[position]
                if length < min(distance[position], shortest):
                    if distance[position] == _FAR:
                        reached.append(position)
                    distance[position], matching.came_from[position] = length, origin
                    if holder[position] == _FREE:
                        shortest, end = length, position
                    else:
                        heapq.heappush(heap, (length, position))
        length, origin = heapq.heappop(heap)
        while length < shortest and length > distance[origin]:
            length, origin = heapq.heappop(heap)
        if length >= shortest:
            break
        unit = holder[origin]
        base = length - _cost(matching, unit, origin) - price[origin]
    for position in reached:
        price[position] += max(0, shortest - distance[position])
        distance[position] = _FAR
    _shift_along(matching, end, newcomer)
    return looks


@lean_kernel
def _shift_along(matching: _Matching, position: int, newcomer: int) -> None:
    while matching.came_from[position] != _FREE:
        matching.holder[position] = matching.holder[matching.came_from[position]]
        position = matching.came_from[position]
    matching.holder[position] = newcomer


@lean_kernel
def _best_position(matching: _Matching, unit: int) -> int:
    return int((2 * matching.rank[unit] + 1) * len(matching.holder) // (2 * matching.demand[unit]))


@lean_kernel
def _cost(matching: _Matching, unit: int, position: int) -> int:
    """D r (position − due)², less a constant for the unit: a whole number, so the search is exact."""
    units = len(matching.holder)
    if not 0 <= position < units:
        return _FAR
    return int(position * (matching.demand[unit] * (position + 1) - (2 * matching.rank[unit] + 1) * units))
