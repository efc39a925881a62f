"""`dispatch`: the textbook rules, which build a schedule in one pass and never look back."""

import math
from typing import Literal, NamedTuple

import numpy as np
from pydantic import Field

from shopbound.core.arrays import Flags, Floats, Ints
from shopbound.core.kernels import lean_kernel
from shopbound.core.method import Heuristic, Parameters
from shopbound.core.run import Run
from shopbound.data.scheduling import Scheduling
from shopbound.data.scheduling.shop import Orders, Shop
from shopbound.data.scheduling.timing import job_end, next_span
from shopbound.metaheuristics.scheduling.plan import offer_if_valid, usual_time

_LAST_RESORT = 1e30  # stands for a forbidden change, which is made only where nothing else is left


class Dispatching(Parameters):
    rule: Literal["edd", "atcs", "best"] = Field(
        "best",
        description="Earliest due date, apparent tardiness cost with set-ups, or the better of the two.",
    )
    k1: float = Field(
        3.0, gt=0, description="ATCS: the slack, in mean durations, that divides a priority by e."
    )
    k2: float = Field(0.3, gt=0, description="ATCS: the changeover, in mean changeovers, that does so.")


class Floor(NamedTuple):
    """A schedule being built."""

    clock: Floats
    state: Ints
    """Each line's, as is the clock."""
    is_waiting: Flags


class Atcs(NamedTuple):
    """The figures in Lee, Bhaskaran and Pinedo's index."""

    due: Floats
    """The due date or the deadline, whichever is sooner."""
    log_weight: Floats
    slack_scale: float
    change_scale: float


def empty_floor(shop: Shop) -> Floor:
    return Floor(shop.available.copy(), shop.start.copy(), np.ones(shop.jobs, bool))


def atcs_of(shop: Shop, k1: float, k2: float) -> Atcs:
    """A job with neither date is due when the last that has one is. One without a price weighs least."""
    due, changes = np.minimum(shop.due, shop.deadline), shop.change[0, :-1, :-1]
    weight = shop.tardiness_price + shop.late_price / usual_time(shop)
    weight = np.where(shop.deadline < np.inf, weight.max(), weight)
    weight = np.maximum(weight, weight.min(where=weight > 0, initial=weight.max() or 1.0) / 2)
    mean_change = max(1.0, float(changes.mean(where=changes < np.inf)))
    mean_duration = float(shop.duration.min(axis=0).mean()) or mean_change
    due = np.minimum(due, due.max(where=due < np.inf, initial=0))
    return Atcs(due, np.log(weight), k1 * mean_duration, k2 * mean_change)


@lean_kernel
def log_priorities(shop: Shop, floor: Floor, atcs: Atcs, line: int, found: Floats) -> None:
    """Each job's ATCS index on a line. A wait for the job's release counts as changeover."""
    clock = floor.clock[line]
    for job in range(len(found)):
        duration, found[job] = shop.duration[line, job], -np.inf
        if floor.is_waiting[job] and duration < np.inf:
            change = min(shop.change[shop.table[line], floor.state[line], shop.state[job]], _LAST_RESORT)
            slack, idle = max(0.0, atcs.due[job] - duration - clock), max(change, shop.release[job] - clock)
            urgency = atcs.log_weight[job] - math.log(duration + 1)
            found[job] = urgency - slack / atcs.slack_scale - idle / atcs.change_scale


@lean_kernel
def end_on(shop: Shop, floor: Floor, line: int, job: int) -> float:
    """When the job would end as the line's next. A forbidden change takes no time."""
    clock, change = floor.clock[line], shop.change[shop.table[line], floor.state[line], shop.state[job]]
    span = next_span(shop.closed, line, clock)
    return job_end(shop, line, span, clock, change if change < np.inf else 0.0, job)[0]


@lean_kernel
def soonest_line(shop: Shop, floor: Floor, job: int) -> int:
    """The line on which the job would end first."""
    best, soonest = 0, np.inf
    for line in range(len(floor.clock)):
        if shop.duration[line, job] < np.inf:
            is_forbidden = shop.change[shop.table[line], floor.state[line], shop.state[job]] == np.inf
            end = end_on(shop, floor, line, job) + _LAST_RESORT * is_forbidden
            if end < soonest:
                best, soonest = line, end
    return best


def run_next(shop: Shop, floor: Floor, orders: Orders, line: int, job: int) -> None:
    floor.clock[line] = end_on(shop, floor, line, job)
    floor.state[line], floor.is_waiting[job] = shop.state[job], False
    orders[line].append(job)


def by_due_date(shop: Shop) -> Ints:
    return np.lexsort((shop.release, np.minimum(shop.due, shop.deadline)))


def dispatch(shop: Shop, rule: str, parameters: Dispatching | None = None) -> Orders:
    """The schedule may miss deadlines, or make a forbidden change."""
    orders: Orders = [[] for _ in range(shop.lines)]
    floor, parameters = empty_floor(shop), parameters or Dispatching()
    if rule == "atcs":
        atcs, priority = atcs_of(shop, parameters.k1, parameters.k2), np.empty(shop.jobs)
        while (line := int(floor.clock.argmin())) >= 0 and floor.clock[line] < np.inf:
            log_priorities(shop, floor, atcs, line, priority)
            if priority[job := int(priority.argmax())] == -np.inf:
                floor.clock[line] = np.inf  # nothing is left that it can run
            else:
                run_next(shop, floor, orders, line, job)
        return orders
    for job in (by_due_date(shop) if rule == "edd" else np.lexsort((shop.due, shop.deadline))).tolist():
        run_next(shop, floor, orders, soonest_line(shop, floor, job), job)
    return orders


def solve(instance: Scheduling, run: Run, parameters: Dispatching) -> None:
    """Where a rule's schedule is not valid, the jobs with deadlines go first, by earliest deadline."""
    for rule in ("edd", "atcs") if parameters.rule == "best" else (parameters.rule,):
        if not run.should_stop():
            offer_if_valid(instance, run, dispatch(instance._shop, rule, parameters))
    if run.solution is None and not run.should_stop():
        offer_if_valid(instance, run, dispatch(instance._shop, "deadline"))


METHOD = Heuristic(
    summary="Earliest due date, and apparent tardiness cost with set-ups.",
    parameters=Dispatching,
    solve=solve,
)
