"""Simulated annealing's inner loop: draw two blocks, price their trade cheapest part first, and accept."""

import math
from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import below, lean_kernel
from shopbound.data.scheduling.shop import Shop
from shopbound.metaheuristics.scheduling.moves import (
    Block,
    Makespan,
    changes_between,
    changes_within,
    copy_block,
    put,
    time_cost_added,
    time_cost_from,
)
from shopbound.metaheuristics.scheduling.plan import Penalties, Plan, objective

_NEAR_SHARE = 0.7  # of moves put a job beside a neighbour; the rest keep every schedule within reach
_TAIL_SHARE = 0.02  # of moves between lines trade whole tails, which are slow to price and seldom help
_UNFILTERED_SHARE = 1 / 16  # of moves ignore the filter, which is how it learns that it is too strict
_FILTERED_OUT = 0.03  # the share of the acceptable moves that the filter may cost


class Walk(NamedTuple):
    """What annealing keeps between calls, beside the plan."""

    neighbours: Ints
    """[before or after, job, rank]: the jobs that fit best next to each job."""
    longest_block: int
    scratch: Ints
    most_added: Floats
    """The filter: the most time that a move worth pricing adds, within a line and between lines."""
    best_count: Ints
    best_job: Ints
    best_cost: Floats
    """One figure: the cost of the best valid plan met."""


@lean_kernel
def _length(longest: int, rng: np.random.Generator) -> int:
    """Mostly short."""
    draw = rng.random()
    return 1 + int(longest * draw * draw * draw)


@lean_kernel
def _run_end(plan: Plan, line: int, position: int, step: int) -> int:
    """The farthest position, one way, that is reached without a change of state."""
    while (
        1 <= position + step <= plan.length[line]
        and plan.state[line, position + step] == plan.state[line, position]
    ):
        position += step
    return position


@lean_kernel
def _block(plan: Plan, line: int, edge: int, step: int, length: int, whole_runs: bool) -> Block:
    """Jobs from the gap before position `edge`, forwards or backwards."""
    far = min(max(edge + step * length, 1), plan.length[line] + 1)
    if whole_runs and far != edge:
        far = _run_end(plan, line, far - 1, 1) + 1 if step > 0 else _run_end(plan, line, far, -1)
    return Block(line, min(edge, far), max(edge, far))


@lean_kernel
def _draw(plan: Plan, neighbours: Ints, longest: int, rng: np.random.Generator) -> tuple[Block, Block]:
    """A block that starts or ends with some job, and the block whose place it would take."""
    job, flips, kind = below(rng, len(plan.line_of)), below(rng, 16), rng.random()
    backwards, whole_runs, is_swap = flips & 1, flips & 2 > 0, flips & 4 > 0
    line, position, step = plan.line_of[job], plan.position_of[job], 1 - 2 * backwards
    if kind < _NEAR_SHARE:
        neighbour = neighbours[backwards, job, int(neighbours.shape[2] * (kind / _NEAR_SHARE) ** 2)]
        other, beside = plan.line_of[neighbour], plan.position_of[neighbour]
        edge = (_run_end(plan, other, beside, step) if whole_runs else beside) + 1 - backwards
    else:
        other = line if flips & 8 else below(rng, len(plan.length))
        edge = 1 + below(rng, plan.length[other] + 1)
        if other == line and whole_runs:
            edge = min(
                max(position + (_length(longest, rng) + 1) * (2 * below(rng, 2) - 1), 1),
                plan.length[line] + 1,
            )
    position = _run_end(plan, line, position, -step) if whole_runs else position
    length, other_length = _length(longest, rng), _length(longest, rng) if is_swap else 0
    if other != line and is_swap and rng.random() < _TAIL_SHARE:
        length = other_length = len(plan.line_of)
    moved = _block(plan, line, position + backwards, step, length, whole_runs)
    return moved, _block(plan, other, edge, step, other_length, whole_runs)


@lean_kernel
def _in_order(one: Block, other: Block) -> tuple[Block, Block]:
    """Two blocks of one line, the earlier first. A shift becomes a trade with the jobs that it passes."""
    if other.begin == other.end:
        is_later = other.begin >= one.end
        other = Block(one.line, one.end, other.end) if is_later else Block(one.line, other.begin, one.begin)
    return (one, other) if one.begin < other.begin else (other, one)


@lean_kernel
def anneal(
    shop: Shop,
    plan: Plan,
    walk: Walk,
    penalties: Penalties,
    makespan: Makespan,
    temperature: float,
    moves: int,
    rng: np.random.Generator,
) -> int:
    """Tries so many moves, and returns how many it took that cost more."""
    uphill, mine, theirs = 0, walk.scratch[0], walk.scratch[1]
    for _ in range(moves):
        one, other = _draw(plan, walk.neighbours, walk.longest_block, rng)
        between = int(one.line != other.line)
        if between:
            running, time, forbidden = changes_between(shop, plan, one, other)
            place, other_saving = one, time_cost_from(plan, other, makespan)
        else:
            one, other = _in_order(one, other)
            if not one.begin < one.end <= other.begin < other.end:
                continue
            time, forbidden = changes_within(shop, plan, one, other)
            running, place, other_saving = 0.0, Block(one.line, one.begin, other.end), 0.0
        is_filtered = running + time > walk.most_added[between] and forbidden >= 0
        if running == np.inf or (is_filtered and rng.random() > _UNFILTERED_SHARE):
            continue
        allowed = -temperature * math.log(1 - rng.random())
        added = shop.changeover_price * time + penalties.forbidden * forbidden
        if added - time_cost_from(plan, place, makespan) - other_saving > allowed:
            continue

        size, other_size = copy_block(plan, other, mine, 0), 0
        if between:
            other_size = copy_block(plan, one, theirs, 0)
        else:
            size = copy_block(
                plan, one, mine, copy_block(plan, Block(one.line, one.end, other.begin), mine, size)
            )
        most = allowed - added + other_saving
        added += time_cost_added(shop, plan, place, mine, size, penalties.time_warp, makespan, most)
        if between and added < np.inf:
            most = allowed - added
            added += time_cost_added(
                shop, plan, other, theirs, other_size, penalties.time_warp, makespan, most
            )
        if added > allowed:
            continue

        put(shop, plan, place, mine, size, penalties)
        if between:
            put(shop, plan, other, theirs, other_size, penalties)
        uphill += added > 1e-9 * temperature
        if added != 0:
            _teach_filter(walk.most_added, between, is_filtered)
            keep_if_best(shop, plan, walk)
    return uphill


@lean_kernel
def _teach_filter(most_added: Floats, kind: int, was_filtered: bool) -> None:
    """Robbins and Monro's steps of 1% towards a quantile. A move that slipped through stands for many."""
    step = 1 / _UNFILTERED_SHARE if was_filtered else -_FILTERED_OUT
    most_added[kind] = max(1.0, most_added[kind] * (1 + 0.01 * step))


@lean_kernel
def keep_if_best(shop: Shop, plan: Plan, walk: Walk) -> None:
    broken, cost = objective(shop, plan)
    if not broken and cost < walk.best_cost[0]:
        walk.best_cost[0] = cost
        for line in range(len(plan.length)):
            walk.best_count[line] = plan.length[line]
            for position in range(1, plan.length[line] + 1):
                walk.best_job[line, position] = plan.job[line, position]
