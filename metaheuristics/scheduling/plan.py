"""A schedule as a search holds it. It may miss deadlines and make forbidden changes, at a price."""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Flags, Floats, Ints
from shopbound.core.kernels import lean_kernel
from shopbound.core.run import Run
from shopbound.data.scheduling import Scheduling
from shopbound.data.scheduling.shop import Orders, Shop
from shopbound.data.scheduling.timing import job_end, lateness_cost, next_span, work


class Plan(NamedTuple):
    """A line's jobs stand at positions 1 to its length, between its start and its end."""

    length: Ints
    cost: Floats
    """Each line's true cost, without the makespan."""
    broken: Ints
    """How many rules each line breaks."""
    is_linear: Flags
    """Whether a line that gains time can save no more than `rate` says."""
    line_of: Ints
    position_of: Ints
    job: Ints
    """[line, position], as are all that follow."""
    state: Ints
    ready: Floats
    """The end of the job before, plus the changeover."""
    end: Floats
    """A job that misses its deadline is taken to end at it: Vidal's time warp."""
    busy: Floats
    """The time worked, up to and with this position. The next two add up in the same way."""
    change_cost: Floats
    time_cost: Floats
    rate: Floats
    """What the rest of the line pays for each tick by which `ready` is put off."""
    slack: Floats
    surcharge: Floats
    """What it pays on top of that, for each tick beyond `slack`."""


class Penalties(NamedTuple):
    """The last three stand in for the makespan: they add up over lines, and every line can lower them."""

    time_warp: float
    """For each tick."""
    forbidden: float
    target: float = 0.0
    overrun: float = 0.0
    """For each tick that a line runs past the target."""
    load: float = 0.0
    """For each tick that it runs at all."""


def plan_of(shop: Shop, orders: Orders, penalties: Penalties) -> Plan:
    size, lines = (shop.lines, shop.jobs + 2), shop.lines
    plan = Plan(
        np.array(list(map(len, orders)), np.int64),
        *(np.zeros(lines), np.zeros(lines, np.int64), np.zeros(lines, bool)),
        *np.zeros((2, shop.jobs), np.int64),
        *np.zeros((2, *size), np.int64),
        *np.zeros((8, *size)),
    )
    for line, order in enumerate(orders):
        plan.job[line, 1 : len(order) + 1] = order
    reprice(shop, plan, penalties)
    return plan


def reprice(shop: Shop, plan: Plan, penalties: Penalties) -> None:
    for line in range(shop.lines):
        retime(shop, plan, line, penalties)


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
def arc(shop: Shop, penalties: Penalties, line: int, before: int, after: int) -> tuple[float, float]:
    """A changeover's time and cost. A forbidden one takes no time."""
    time = shop.change[shop.table[line], before, after]
    return (time, shop.changeover_price * time) if time < np.inf else (0.0, penalties.forbidden)


@lean_kernel
def finish_cost(penalties: Penalties, finish: float) -> float:
    return penalties.load * finish + penalties.overrun * max(0.0, finish - penalties.target)


@lean_kernel
def retime(shop: Shop, plan: Plan, line: int, penalties: Penalties) -> None:
    """Works out all that follows from a line's jobs."""
    count, clock, before = plan.length[line], shop.available[line], shop.start[line]
    cost, broken, is_linear, span = 0.0, 0, True, next_span(shop.closed, line, clock)
    busy = change_cost = time_cost = 0.0
    plan.state[line, 0], plan.end[line, 0] = before, clock
    for position in range(1, count + 2):
        job, began = plan.job[line, position], clock
        state = shop.state[job] if position <= count else shop.end[line]
        change = shop.change[shop.table[line], before, state] if count else 0.0
        if change == np.inf:
            change, change_cost, broken = 0.0, change_cost + penalties.forbidden, broken + 1
        if position > count:
            clock, worked = work(shop.closed, line, span, clock, change)[0] if count else 0.0, change
            time_cost += finish_cost(penalties, clock)
            rate, surcharge, margin = penalties.load, penalties.overrun, penalties.target - clock
        else:
            clock, span = job_end(shop, line, span, clock, change, job)
            worked, rate = change + shop.duration[line, job], 0.0
            surcharge, margin = shop.tardiness_price[job], shop.due[job] - clock
            if shop.deadline[job] <= max(shop.due[job], clock):
                surcharge, margin = penalties.time_warp, shop.deadline[job] - clock
            if clock > shop.deadline[job]:
                warp, span = time_warp(shop.closed, line, shop.deadline[job], clock)
                time_cost, broken = time_cost + penalties.time_warp * warp, broken + 1
                clock, is_linear = shop.deadline[job], False
            if clock > shop.due[job]:
                own = lateness_cost(shop, job, clock)
                cost, time_cost, is_linear = (
                    cost + own,
                    time_cost + own,
                    is_linear and not shop.late_price[job],
                )
            plan.line_of[job], plan.position_of[job] = line, position
        if margin < 0:
            rate, margin = rate + surcharge, np.inf
        cost, change_cost = (
            cost + shop.changeover_price * change,
            change_cost + shop.changeover_price * change,
        )
        busy, before = busy + min(worked, clock - began), state
        plan.state[line, position], plan.busy[line, position] = state, busy
        plan.ready[line, position], plan.end[line, position] = began + change, clock
        plan.change_cost[line, position], plan.time_cost[line, position] = change_cost, time_cost
        plan.rate[line, position], plan.surcharge[line, position] = rate, surcharge
        plan.slack[line, position] = margin if surcharge else np.inf
    plan.cost[line], plan.broken[line], plan.is_linear[line] = cost, broken, is_linear
    _add_up_rates(shop, plan, line)


@lean_kernel
def _add_up_rates(shop: Shop, plan: Plan, line: int) -> None:
    """Turns each position's own rate, slack and surcharge into those of the rest of the line."""
    count, rate, slack, surcharge = plan.length[line], 0.0, np.inf, 0.0
    for position in range(count + 1, 0, -1):
        job = plan.job[line, position]
        if position <= count and plan.end[line, position] == shop.deadline[job]:  # no delay gets past it
            rate, slack = 0.0, np.inf
        rate += plan.rate[line, position]
        if plan.slack[line, position] < slack:
            slack, surcharge = plan.slack[line, position], plan.surcharge[line, position]
        running = shop.duration[line, job] if position <= count else 0.0
        idle = plan.end[line, position] - plan.ready[line, position] - running
        if idle > 0:
            slack, surcharge = (idle, rate) if rate else (idle + slack, surcharge)
            rate, plan.is_linear[line] = 0.0, False
        plan.rate[line, position], plan.slack[line, position] = rate, slack
        plan.surcharge[line, position] = surcharge


@lean_kernel
def objective(shop: Shop, plan: Plan) -> tuple[int, float]:
    """How many rules the plan breaks, and its cost."""
    broken, cost, makespan = 0, 0.0, 0.0
    for line in range(len(plan.length)):
        broken, cost = broken + plan.broken[line], cost + plan.cost[line]
        makespan = max(makespan, plan.end[line, plan.length[line] + 1])
    return broken, cost + shop.makespan_price * makespan
