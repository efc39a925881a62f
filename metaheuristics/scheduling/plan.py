"""A schedule as a search holds it. It may miss deadlines and make forbidden changes, at a price."""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import lean_kernel
from shopbound.core.run import Run
from shopbound.data.scheduling import Scheduling
from shopbound.data.scheduling.shop import Orders, Shop
from shopbound.data.scheduling.timing import job_end, lateness_cost, next_span, work


class Plan(NamedTuple):
    """A line's jobs stand at positions 1 to its length, between its start and its end."""

    length: Ints
    job: Ints
    """[line, position], as are the next three."""
    state: Ints
    end: Floats
    """A job that misses its deadline is taken to end at it: Vidal's time warp."""
    lateness: Floats
    """The cost of lateness and time warp, up to and with this position."""
    line_of: Ints
    position_of: Ints
    cost: Floats
    """Each line's true cost, without the makespan."""
    broken: Ints
    """How many rules each line breaks."""


class Penalties(NamedTuple):
    time_warp: float
    """For each tick."""
    forbidden: float


def plan_of(shop: Shop, orders: Orders, penalties: Penalties) -> Plan:
    size, lines, jobs = (shop.lines, shop.jobs + 2), shop.lines, shop.jobs
    plan = Plan(
        np.array(list(map(len, orders)), np.int64),
        *(np.zeros(size, np.int64), np.zeros(size, np.int64), np.zeros(size), np.zeros(size)),
        *(np.zeros(jobs, np.int64), np.zeros(jobs, np.int64), np.zeros(lines), np.zeros(lines, np.int64)),
    )
    for line, order in enumerate(orders):
        plan.job[line, 1 : len(order) + 1] = order
        retime(shop, plan, line, penalties)
    return plan


def orders_of(count: Ints, job: Ints) -> Orders:
    return [row[1 : own + 1].tolist() for own, row in zip(count, job, strict=True)]


def offer_if_valid(instance: Scheduling, run: Run, orders: Orders) -> bool:
    """True if the schedule is the best so far."""
    schedule = instance._schedule(orders)
    return not instance._violations(schedule) and run.offer(schedule)


def usual_time(shop: Shop) -> float:
    """How long a job takes with its changeover, on average."""
    changes = shop.change[0, :-1, :-1]
    return max(1.0, float(shop.duration.min(axis=0).mean() + changes.mean(where=changes < np.inf)))


def usual_penalties(shop: Shop) -> Penalties:
    """To miss a deadline by a usual job's time costs about as much as to waste that time."""
    time = usual_time(shop)
    price = (
        shop.changeover_price
        + shop.makespan_price
        + shop.tardiness_price.mean()
        + shop.late_price.mean() / time
    )
    return Penalties(float(price) or 1.0, time * (float(price) or 1.0))


@lean_kernel
def time_warp(closed: Floats, line: int, deadline: float, end: float) -> tuple[float, int]:
    """The open time by which a deadline is missed, as a night between would make a cliff; and its span."""
    first = span = next_span(closed, line, deadline)
    warp = end - deadline
    while closed[line, span, 0] < end:
        warp -= min(end, closed[line, span, 1]) - max(deadline, closed[line, span, 0])
        span += 1
    return max(warp, 1.0), first


@lean_kernel
def retime(shop: Shop, plan: Plan, line: int, penalties: Penalties) -> None:
    """Works out all that follows from a line's jobs."""
    count, clock, before = plan.length[line], shop.available[line], shop.start[line]
    cost, lateness, broken, span = 0.0, 0.0, 0, next_span(shop.closed, line, clock)
    plan.state[line, 0], plan.end[line, 0] = before, clock
    for position in range(1, count + 2):
        job = plan.job[line, position]
        state = shop.state[job] if position <= count else shop.end[line]
        change = shop.change[shop.table[line], before, state] if count else 0.0
        if change == np.inf:
            change, broken = 0.0, broken + 1
        cost += shop.changeover_price * change
        if position > count:
            clock = work(shop.closed, line, span, clock, change)[0] if count else 0.0
        else:
            clock, span = job_end(shop, line, span, clock, change, job)
            if clock > shop.deadline[job]:
                warp, span = time_warp(shop.closed, line, shop.deadline[job], clock)
                lateness, broken, clock = (
                    lateness + penalties.time_warp * warp,
                    broken + 1,
                    shop.deadline[job],
                )
            own = lateness_cost(shop, job, clock)
            cost, lateness = cost + own, lateness + own
            plan.line_of[job], plan.position_of[job] = line, position
        plan.state[line, position], plan.end[line, position] = state, clock
        plan.lateness[line, position], before = lateness, state
    plan.cost[line], plan.broken[line] = cost, broken


@lean_kernel
def objective(shop: Shop, plan: Plan) -> tuple[int, float]:
    """How many rules the plan breaks, and its cost."""
    broken, cost, makespan = 0, 0.0, 0.0
    for line in range(len(plan.length)):
        broken, cost = broken + plan.broken[line], cost + plan.cost[line]
        makespan = max(makespan, plan.end[line, plan.length[line] + 1])
    return broken, cost + shop.makespan_price * makespan
