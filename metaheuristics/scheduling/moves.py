"""The one move of the local search: two blocks of jobs trade places, and either may be empty.

That covers shifts, swaps, or-opt and the exchange of two lines' tails.
"""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import lean_kernel
from shopbound.data.scheduling.shop import Shop
from shopbound.data.scheduling.timing import job_end, lateness_cost, next_span, work
from shopbound.metaheuristics.scheduling.plan import Penalties, Plan, retime, time_warp


class Block(NamedTuple):
    """The jobs of a line from one position up to, but without, another."""

    line: int
    begin: int
    end: int


class Makespan(NamedTuple):
    """A stand-in for the makespan that adds up over lines, and that every line's load can lower."""

    target: float
    price: float
    """For each tick that a line runs past the target."""
    load_price: float
    """For each tick that it runs at all."""


@lean_kernel
def finish_cost(makespan: Makespan, finish: float) -> float:
    return makespan.load_price * finish + makespan.price * max(0.0, finish - makespan.target)


@lean_kernel
def _arc(change: Floats, table: int, before: int, after: int) -> tuple[float, int]:
    """A changeover's time, and 1 if it is forbidden."""
    time = change[table, before, after]
    return (time, 0) if time < np.inf else (0.0, 1)


@lean_kernel
def _link(shop: Shop, plan: Plan, line: int, left: int, block: Block, right: int) -> tuple[float, int]:
    """The changes that join a block to two states on a line; or that join those two, if it is empty."""
    table, is_empty = shop.table[line], block.begin == block.end
    time, forbidden = _arc(
        shop.change, table, left, right if is_empty else plan.state[block.line, block.begin]
    )
    if is_empty:
        return time, forbidden
    out, out_forbidden = _arc(shop.change, table, plan.state[block.line, block.end - 1], right)
    return time + out, forbidden + out_forbidden


@lean_kernel
def changes_within(shop: Shop, plan: Plan, early: Block, late: Block) -> tuple[float, int]:
    """The changeover time and forbidden changes that a trade on one line adds. Neither block is empty."""
    line, state = early.line, plan.state
    left, right = state[line, early.begin - 1], state[line, late.end]
    if early.end == late.begin:
        inner_left, inner_right = state[line, late.end - 1], state[line, late.begin]
        a, b = (
            _link(shop, plan, line, left, late, state[line, early.begin]),
            _arc(shop.change, shop.table[line], state[line, early.end - 1], right),
        )
        c, d = (
            _link(shop, plan, line, left, early, inner_right),
            _arc(shop.change, shop.table[line], inner_left, right),
        )
    else:
        inner_left, inner_right = state[line, early.end], state[line, late.begin - 1]
        a, b = (
            _link(shop, plan, line, left, late, inner_left),
            _link(shop, plan, line, inner_right, early, right),
        )
        c, d = (
            _link(shop, plan, line, left, early, inner_left),
            _link(shop, plan, line, inner_right, late, right),
        )
    return a[0] + b[0] - c[0] - d[0], a[1] + b[1] - c[1] - d[1]


@lean_kernel
def _run(shop: Shop, plan: Plan, line: int, block: Block) -> tuple[float, float, int]:
    """A block's running time, changeover time and forbidden changes, if it stood on this line."""
    running, time, forbidden = 0.0, 0.0, 0
    for k in range(block.begin, block.end):
        running += shop.duration[line, plan.job[block.line, k]]
        if k > block.begin:
            arc = _arc(
                shop.change, shop.table[line], plan.state[block.line, k - 1], plan.state[block.line, k]
            )
            time, forbidden = time + arc[0], forbidden + arc[1]
    return running, time, forbidden


@lean_kernel
def _placed(shop: Shop, plan: Plan, place: Block, block: Block) -> tuple[float, float, int]:
    """What a block takes in a place, with the changes to and from it. An idle line takes nothing."""
    line = place.line
    if block.begin == block.end and place.end - place.begin == plan.length[line]:
        return 0.0, 0.0, 0
    running, time, forbidden = _run(shop, plan, line, block)
    ends = _link(shop, plan, line, plan.state[line, place.begin - 1], block, plan.state[line, place.end])
    return running, time + ends[0], forbidden + ends[1]


@lean_kernel
def changes_between(shop: Shop, plan: Plan, one: Block, other: Block) -> tuple[float, float, int]:
    """The running time, changeover time and forbidden changes that a trade between two lines adds."""
    a = _placed(shop, plan, other, one)
    if a[0] == np.inf:
        return a
    b, c, d = (
        _placed(shop, plan, one, other),
        _placed(shop, plan, one, one),
        _placed(shop, plan, other, other),
    )
    return a[0] + b[0] - c[0] - d[0], a[1] + b[1] - c[1] - d[1], a[2] + b[2] - c[2] - d[2]


@lean_kernel
def copy_block(plan: Plan, block: Block, jobs: Ints, size: int) -> int:
    """Appends a block's jobs to the first `size` of `jobs`, and returns the new size."""
    for k in range(block.begin, block.end):
        jobs[size + k - block.begin] = plan.job[block.line, k]
    return size + block.end - block.begin


@lean_kernel
def time_cost_from(plan: Plan, place: Block, makespan: Makespan) -> float:
    """All that a line pays for time from a place on, which is the most that a move there can save."""
    line, last = place.line, plan.length[place.line] + 1
    lateness = plan.lateness[line, last] - plan.lateness[line, place.begin - 1]
    return float(lateness + finish_cost(makespan, plan.end[line, last]))


@lean_kernel
def time_cost_added(
    shop: Shop,
    plan: Plan,
    place: Block,
    jobs: Ints,
    size: int,
    warp_price: float,
    makespan: Makespan,
    most: float,
) -> float:
    """What a line pays more for time with `jobs` in a place; infinite once that must exceed `most`."""
    line, count, table = place.line, plan.length[place.line], shop.table[place.line]
    clock, before = plan.end[line, place.begin - 1], plan.state[line, place.begin - 1]
    added, span = -time_cost_from(plan, place, makespan), next_span(shop.closed, line, clock)
    if size == 0 and place.end - place.begin == count:
        return added
    for position in range(place.end - size, count + 1):  # as numbered before the move, past the place
        job = plan.job[line, position] if position >= place.end else jobs[position - place.end + size]
        change = _arc(shop.change, table, before, shop.state[job])[0]
        clock, span = job_end(shop, line, span, clock, change, job)
        if clock > shop.deadline[job]:
            warp, span = time_warp(shop.closed, line, shop.deadline[job], clock)
            added, clock = added + warp_price * warp, shop.deadline[job]
        added, before = added + lateness_cost(shop, job, clock), shop.state[job]
        if added > most:
            return np.inf
        if position >= place.end:
            rest = time_cost_from(plan, Block(line, position + 1, position + 1), makespan)
            delay = clock - plan.end[line, position]
            if delay == 0 or (delay < 0 and rest == 0):
                return added + rest
            if delay > 0 and added + rest > most:
                return np.inf
    change = _arc(shop.change, table, before, shop.end[line])[0]
    return added + finish_cost(makespan, work(shop.closed, line, span, clock, change)[0])


@lean_kernel
def put(shop: Shop, plan: Plan, place: Block, jobs: Ints, size: int, penalties: Penalties) -> None:
    """Replaces the jobs in a place by the first `size` of `jobs`, which it uses as scratch space."""
    line = place.line
    size = copy_block(plan, Block(line, place.end, plan.length[line] + 1), jobs, size)
    for k in range(size):
        plan.job[line, place.begin + k] = jobs[k]
    plan.length[line] = place.begin - 1 + size
    retime(shop, plan, line, penalties)
