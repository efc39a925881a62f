"""Anneals one stretch of a sequence. A move exchanges two blocks, and is costed on the units it shifts."""

import math
from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import below, kernel, lean_kernel
from shopbound.metaheuristics.operators.crossover import copy_genes

_COOLING = 30.0  # the first temperature over the last, at which the stretch is all but frozen
_HOPELESS_RISE = 20  # temperatures: its chance is e⁻²⁰, not worth a draw
_MOVE_OVERHEAD = 10  # choosing a move takes as long as costing this many units
_MOST_RUNS_PASSED = 24  # variation grows with the square of a shift, so far moves seldom pay
# Blocks are mostly whole runs, as cutting a run adds a set-up. The other moves change the runs' lengths.
_RUN_START_CHANCE, _PART_RUN_CHANCE, _TWO_RUNS_CHANCE = 0.6, 0.25, 0.1


class Line(NamedTuple):
    order: Ints
    rank: Ints
    """By position: how many units of its model come earlier."""
    rates: Floats
    setup_weight: float
    variation_weight: float
    trial: Ints
    """Scratch space by position: the order that a move would give."""
    next_rank: Ints
    """Scratch space by model."""


@kernel
def anneal(
    line: Line, start: int, runs: int, temperature: float, work_budget: int, rng: np.random.Generator
) -> float:
    """Works on so many runs from `start`. Returns the gain; a stretch that got worse is put back."""
    stop = start
    for _ in range(runs):
        stop = _run_end(line.order, stop, len(line.order))
    order_before, rank_before = line.order[start:stop].copy(), line.rank[start:stop].copy()
    gain, spent = 0.0, 0
    while spent < work_budget:
        a, b, c, d = _pick_blocks(line.order, start, stop, rng)
        spent += _MOVE_OVERHEAD + d - a
        if c == d:
            continue
        _write_exchange(line, a, b, c, d)
        change = _cost_change(line, a, d)
        heat = temperature / (1 + (_COOLING - 1) * (spent / work_budget) ** 3)
        if change <= 0 or (change < _HOPELESS_RISE * heat and rng.random() < math.exp(-change / heat)):
            _accept(line, a, d)
            gain -= change
    if gain < 0:
        copy_genes(order_before, line.order[start:stop])
        copy_genes(rank_before, line.rank[start:stop])
    return max(gain, 0.0)


@lean_kernel
def _run_end(order: Ints, position: int, stop: int) -> int:
    end = position
    while end < stop and order[end] == order[position]:
        end += 1
    return end


@lean_kernel
def _pick_blocks(order: Ints, start: int, stop: int, rng: np.random.Generator) -> tuple[int, int, int, int]:
    """Blocks from a to b and from c to d. They mostly end where runs do; with b = c, one passes the other."""
    a = start + below(rng, stop - start)
    if rng.random() < _RUN_START_CHANCE:
        while a > start and order[a - 1] == order[a]:
            a -= 1
    b = c = _block_end(order, a, stop, rng)
    for _ in range(int(_MOST_RUNS_PASSED * rng.random() ** 4)):
        c = _run_end(order, c, stop)
    d = _block_end(order, c, stop, rng)
    kind = below(rng, 3)
    if kind == 0 and c < d:
        return a, b, b, d
    return (a, c, c, d) if kind == 1 else (a, b, c, d)


@lean_kernel
def _block_end(order: Ints, position: int, stop: int, rng: np.random.Generator) -> int:
    end = _run_end(order, position, stop)
    if end > position + 1 and rng.random() < _PART_RUN_CHANCE:
        return position + 1 + below(rng, end - position)
    return _run_end(order, end, stop) if rng.random() < _TWO_RUNS_CHANCE else end


@lean_kernel
def _write_exchange(line: Line, a: int, b: int, c: int, d: int) -> None:
    place = a
    for first, last in ((c, d), (b, c), (a, b)):
        for position in range(first, last):
            line.trial[place] = line.order[position]
            place += 1


@lean_kernel
def _cost_change(line: Line, start: int, stop: int) -> float:
    """The same units stand between `start` and `stop`, so only the terms that vary with position count."""
    order, trial = line.order, line.trial
    _rewind_ranks(line, start, stop)
    variation, setups = 0.0, 0
    for position in range(start, stop):
        old, new = order[position], trial[position]
        rate_change, rank_change = (
            line.rates[new] - line.rates[old],
            line.next_rank[new] - line.rank[position],
        )
        variation += (position - start) * (rate_change * (position + start + 1) - 2 * rank_change)
        line.next_rank[new] += 1
        if position > start:
            setups += int(new != trial[position - 1]) - int(old != order[position - 1])
    for inside, outside in ((start, start - 1), (stop - 1, stop)):
        if 0 <= outside < len(order):
            setups += int(trial[inside] != order[outside]) - int(order[inside] != order[outside])
    return line.setup_weight * setups + line.variation_weight * variation


@lean_kernel
def _accept(line: Line, start: int, stop: int) -> None:
    _rewind_ranks(line, start, stop)
    for position in range(start, stop):
        model = line.order[position] = line.trial[position]
        line.rank[position] = line.next_rank[model]
        line.next_rank[model] += 1


@lean_kernel
def _rewind_ranks(line: Line, start: int, stop: int) -> None:
    for position in range(stop - 1, start - 1, -1):
        line.next_rank[line.order[position]] = line.rank[position]
