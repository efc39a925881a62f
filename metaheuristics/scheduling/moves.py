"""What it costs to put other jobs in a place on a line: first a floor in constant time, then exactly."""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Ints
from shopbound.core.kernels import lean_kernel
from shopbound.data.scheduling.shop import Shop
from shopbound.data.scheduling.timing import job_end, lateness_cost, next_span, work
from shopbound.metaheuristics.scheduling.plan import Penalties, Plan, arc, finish_cost, retime, time_warp


class Block(NamedTuple):
    """The jobs of a line from one position up to, but without, another."""

    line: int
    begin: int
    end: int


class Head(NamedTuple):
    """The first part of a changed line. Closed hours are left out, so its figures are never too high."""

    line: int
    state: int
    clock: float
    cost: float


@lean_kernel
def paid(plan: Plan, line: int, position: int) -> float:
    """What a line pays up to and with a position."""
    return float(plan.change_cost[line, position] + plan.time_cost[line, position])


@lean_kernel
def head_before(plan: Plan, place: Block) -> Head:
    line, last = place.line, place.begin - 1
    return Head(line, plan.state[line, last], plan.end[line, last], paid(plan, line, last))


@lean_kernel
def with_job(shop: Shop, penalties: Penalties, head: Head, job: int) -> Head:
    time, cost = arc(shop, penalties, head.line, head.state, shop.state[job])
    end = max(head.clock + time, shop.release[job]) + shop.duration[head.line, job]
    if end > shop.deadline[job]:
        end, cost = shop.deadline[job], cost + penalties.time_warp * (end - shop.deadline[job])
    return Head(head.line, shop.state[job], end, head.cost + cost + lateness_cost(shop, job, end))


@lean_kernel
def _shifted(plan: Plan, block: Block, delay: float, rate: float) -> float:
    """A floor on a block's cost without its first changeover. Tardiness is convex, so a tangent serves."""
    line, last = block.line, block.end - 1
    time_cost = plan.time_cost[line, last] - plan.time_cost[line, block.begin - 1]
    time_cost = max(0.0, time_cost + rate * delay) if delay >= 0 or plan.is_linear[line] else 0.0
    return float(time_cost + plan.change_cost[line, last] - plan.change_cost[line, block.begin])


@lean_kernel
def with_block(shop: Shop, plan: Plan, penalties: Penalties, head: Head, block: Block) -> Head:
    """For jobs of the head's own line, at least one."""
    line, first, last = block.line, block.begin, block.end - 1
    time, cost = arc(shop, penalties, line, head.state, plan.state[line, first])
    rate, job = max(0.0, plan.rate[line, first] - plan.rate[line, block.end]), plan.job[line, first]
    cost += _shifted(plan, block, head.clock + time - plan.ready[line, first], rate)
    end = max(head.clock + time, shop.release[job]) + shop.duration[line, job]
    end += plan.busy[line, last] - plan.busy[line, first]
    return Head(line, plan.state[line, last], end, head.cost + cost)


@lean_kernel
def least_added(shop: Shop, plan: Plan, penalties: Penalties, head: Head, first: int) -> float:
    """A floor on what a line pays more, if the head goes on with the line's jobs from position `first`."""
    line, last = head.line, plan.length[head.line] + 1
    time, cost = arc(shop, penalties, line, head.state, plan.state[line, first])
    delay = head.clock + time - plan.ready[line, first]
    cost += _shifted(plan, Block(line, first, last + 1), delay, plan.rate[line, first])
    cost += plan.surcharge[line, first] * max(0.0, delay - plan.slack[line, first])
    return float(head.cost + cost - paid(plan, line, last))


@lean_kernel
def cost_added(
    shop: Shop, plan: Plan, penalties: Penalties, place: Block, jobs: Ints, size: int, most: float
) -> float:
    """What a line pays more with the first `size` of `jobs` in a place; infinite once that passes `most`."""
    line, state, clock, cost = head_before(plan, place)
    count, span = plan.length[line], next_span(shop.closed, line, clock)
    total = paid(plan, line, count + 1)
    if size == 0 and place.end - place.begin == count:
        return -total
    for position in range(place.end - size, count + 1):  # as numbered before the move, past the place
        job = plan.job[line, position] if position >= place.end else jobs[position - place.end + size]
        time, own = arc(shop, penalties, line, state, shop.state[job])
        clock, span = job_end(shop, line, span, clock, time, job)
        if clock > shop.deadline[job]:
            warp, span = time_warp(shop.closed, line, shop.deadline[job], clock)
            own, clock = own + penalties.time_warp * warp, shop.deadline[job]
        cost, state = cost + own + lateness_cost(shop, job, clock), shop.state[job]
        if position >= place.end:
            added, delay = cost - paid(plan, line, position), clock - plan.end[line, position]
            if delay == 0 or (
                delay < 0 and plan.time_cost[line, count + 1] == plan.time_cost[line, position]
            ):
                return added
            if delay > 0 and added > most:
                return np.inf
    time, own = arc(shop, penalties, line, state, shop.end[line])
    return cost + own + finish_cost(penalties, work(shop.closed, line, span, clock, time)[0]) - total


@lean_kernel
def copy_block(plan: Plan, block: Block, jobs: Ints, size: int) -> int:
    """Appends a block's jobs to the first `size` of `jobs`, and returns the new size."""
    for k in range(block.begin, block.end):
        jobs[size + k - block.begin] = plan.job[block.line, k]
    return size + block.end - block.begin


@lean_kernel
def put(shop: Shop, plan: Plan, penalties: Penalties, place: Block, jobs: Ints, size: int) -> None:
    """Replaces the jobs in a place by the first `size` of `jobs`, which it uses as scratch space."""
    line = place.line
    size = copy_block(plan, Block(line, place.end, plan.length[line] + 1), jobs, size)
    for k in range(size):
        plan.job[line, place.begin + k] = jobs[k]
    plan.length[line] = place.begin - 1 + size
    retime(shop, plan, line, penalties)
