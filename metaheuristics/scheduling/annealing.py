"""Simulated annealing on one move: two blocks of jobs trade places, and one of them may be empty.

That covers shifts, swaps, or-opt and the exchange of two lines' tails.
"""

import math
from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import below, lean_kernel
from shopbound.data.scheduling.shop import Shop
from shopbound.metaheuristics.scheduling.moves import (
    Block,
    copy_block,
    cost_added,
    head_before,
    least_added,
    paid,
    put,
    with_block,
    with_job,
)
from shopbound.metaheuristics.scheduling.plan import Penalties, Plan, objective

_NEAR_SHARE = 0.8  # of draws put a job beside a neighbour; the rest keep every schedule within reach
_TAIL_SHARE = 0.01  # of swaps between lines take a whole tail, which is slow to price and seldom helps
_LONGEST_BLOCK, _LONGEST_SWAP = (
    16,
    8,
)  # lengths are drawn up to these, mostly short, as long blocks seldom fit


class Walk(NamedTuple):
    """What annealing keeps between calls, beside the plan."""

    neighbours: Ints
    """[before or after, job, rank]: the jobs that fit best next to each job."""
    scratch: Ints
    best_count: Ints
    best_job: Ints
    best_cost: Floats
    """One figure: the cost of the best valid plan met."""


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
def _gap(plan: Plan, walk: Walk, job: int, side: int, whole_runs: bool, draw: float) -> tuple[int, int]:
    """A line, and a position before which the job might go: mostly beside one of its neighbours."""
    if draw >= _NEAR_SHARE:
        spot = (draw - _NEAR_SHARE) / (1 - _NEAR_SHARE) * 2 * len(plan.length)
        line = int(spot) if spot < len(plan.length) else plan.line_of[job]
        return line, 1 + int((spot - int(spot)) * (plan.length[line] + 1))
    neighbour = walk.neighbours[side, job, int(walk.neighbours.shape[2] * (draw / _NEAR_SHARE) ** 2)]
    line, beside = plan.line_of[neighbour], plan.position_of[neighbour]
    return line, (_run_end(plan, line, beside, 1 - 2 * side) if whole_runs else beside) + 1 - side


@lean_kernel
def _in_order(one: Block, other: Block) -> tuple[Block, Block]:
    """Two blocks of one line, the earlier first. A shift becomes a trade with the jobs that it passes."""
    if other.begin == other.end:
        is_later = other.begin >= one.end
        other = Block(one.line, one.end, other.end) if is_later else Block(one.line, other.begin, one.begin)
    return (one, other) if one.begin < other.begin else (other, one)


@lean_kernel
def _least_within(shop: Shop, plan: Plan, penalties: Penalties, early: Block, late: Block) -> float:
    head = with_block(shop, plan, penalties, head_before(plan, early), late)
    if early.end < late.begin:
        head = with_block(shop, plan, penalties, head, Block(early.line, early.end, late.begin))
    return least_added(shop, plan, penalties, with_block(shop, plan, penalties, head, early), late.end)


@lean_kernel
def _trade(
    shop: Shop, plan: Plan, walk: Walk, penalties: Penalties, one: Block, other: Block, most: float
) -> float:
    """Makes the trade if it adds no more than `most`, and returns what it adds."""
    mine, theirs, is_between = walk.scratch[0], walk.scratch[1], one.line != other.line
    place, size, other_size, added = one, copy_block(plan, other, mine, 0), 0, 0.0
    if is_between:
        other_size = copy_block(plan, one, theirs, 0)
        added = cost_added(shop, plan, penalties, other, theirs, other_size, np.inf)
    else:
        place, size = (
            Block(one.line, one.begin, other.end),
            copy_block(plan, Block(one.line, one.end, other.begin), mine, size),
        )
        size = copy_block(plan, one, mine, size)
    added += cost_added(shop, plan, penalties, place, mine, size, most - added)
    if added <= most:
        put(shop, plan, penalties, place, mine, size)
        if is_between:
            put(shop, plan, penalties, other, theirs, other_size)
        keep_if_best(shop, plan, walk)
    return added


@lean_kernel
def _try_within(
    shop: Shop, plan: Plan, walk: Walk, penalties: Penalties, longest: Block, other: Block, most: float
) -> float:
    """Takes the first trade of `other` with a beginning of `longest` that adds no more than `most`."""
    last = longest.end
    if other.end >= longest.begin + (other.begin < other.end):  # the two must not meet
        last = min(last, other.begin - (other.begin == other.end))
    for end in range(longest.begin + 1, last + 1):
        early, late = _in_order(Block(other.line, longest.begin, end), other)
        if _least_within(shop, plan, penalties, early, late) <= most:
            added = _trade(shop, plan, walk, penalties, early, late, most)
            if added <= most:
                return added
    return 0.0


@lean_kernel
def _try_between(
    shop: Shop, plan: Plan, walk: Walk, penalties: Penalties, longest: Block, other: Block, most: float
) -> float:
    """The same for two lines. Each longer block costs only one more job's pricing."""
    line, here, there = longest.line, head_before(plan, longest), head_before(plan, other)
    for position in range(other.begin, other.end):
        if shop.duration[line, plan.job[other.line, position]] == np.inf:
            return 0.0
        here = with_job(shop, penalties, here, plan.job[other.line, position])
    for end in range(longest.begin + 1, longest.end + 1):
        if shop.duration[other.line, plan.job[line, end - 1]] == np.inf:
            break
        there = with_job(shop, penalties, there, plan.job[line, end - 1])
        least = least_added(shop, plan, penalties, there, other.end)
        if end - longest.begin == plan.length[line] and other.begin == other.end:  # an idle line pays nothing
            least -= paid(plan, line, end)
        else:
            least += least_added(shop, plan, penalties, here, end)
        if least <= most:
            added = _trade(shop, plan, walk, penalties, Block(line, longest.begin, end), other, most)
            if added <= most:
                return added
    return 0.0


@lean_kernel
def anneal(
    shop: Shop,
    plan: Plan,
    walk: Walk,
    penalties: Penalties,
    temperature: float,
    draws: int,
    rng: np.random.Generator,
) -> int:
    """Each draw is a job and a place for it, and ever longer blocks from that job on are tried there.

    Returns how many trades it took that cost more.
    """
    uphill = 0
    for _ in range(draws):
        job, flips, draw = below(rng, len(plan.line_of)), below(rng, 1 << 20), rng.random()
        side, whole_runs, is_swap = flips & 1, flips & 2 > 0, flips & 4 > 0
        line, begin = plan.line_of[job], plan.position_of[job]
        begin = _run_end(plan, line, begin, -1) if whole_runs else begin
        other_line, edge = _gap(plan, walk, job, side, whole_runs, rng.random())
        length = 1 + int(_LONGEST_SWAP * draw**3) if is_swap else 0
        reach = 1 + int(_LONGEST_BLOCK * ((flips >> 4) / 65536) ** 2) + length
        if other_line != line and is_swap and draw > 1 - _TAIL_SHARE:
            length = reach = len(plan.line_of)
        other = _block(plan, other_line, edge, 1 - 2 * side, length, whole_runs)
        longest, most = _block(plan, line, begin, 1, reach, True), -temperature * math.log(1 - rng.random())
        if other_line == line:
            added = _try_within(shop, plan, walk, penalties, longest, other, most)
        else:
            added = _try_between(shop, plan, walk, penalties, longest, other, most)
        uphill += added > 1e-9 * temperature
    return uphill


@lean_kernel
def keep_if_best(shop: Shop, plan: Plan, walk: Walk) -> None:
    broken, cost = objective(shop, plan)
    if not broken and cost < walk.best_cost[0]:
        walk.best_cost[0] = cost
        for line in range(len(plan.length)):
            walk.best_count[line] = plan.length[line]
            for position in range(1, plan.length[line] + 1):
                walk.best_job[line, position] = plan.job[line, position]
