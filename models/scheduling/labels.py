"""The steps of the dynamic program, which fills the lines one after another, a job at a time.

A label is a partial schedule. Of two that have done the same jobs and end with the same state on the same
line, one that is no later, no dearer and no worse in its third figure is all that need be kept.
"""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Flags, Floats, Ints
from shopbound.core.kernels import lean_kernel
from shopbound.data.scheduling.shop import Shop
from shopbound.data.scheduling.timing import job_end, lateness_cost, next_span, work

PARENT, LINE, JOB, KEY = range(4)
"""A label's whole numbers. The key is a hash of the jobs done."""
ESTIMATE, TIME, COST, THIRD = range(4)
"""Its figures. The third is the makespan of the lines that are done, or for a front the changeover."""


class Labels(NamedTuple):
    links: Ints
    figures: Floats


class CostToGo(NamedTuple):
    """What the Lagrangian relaxation knows of the cost of completing a label."""

    table: Floats
    """Each line's [period, column], end to end: the least that the line pays after a job that ends then."""
    offset: Ints
    shape: Ints
    column: Ints
    """[line, job]; -1 where no schedule that matters has the job there."""
    origin: Floats
    period: float
    later_lines: Floats
    price: Floats
    cut_price: Floats
    cut_jobs: Flags
    least_finish: float


class Rules(NamedTuple):
    """What the program works out once."""

    last_line: Ints
    """The last that can run each job."""
    latest_start: Floats
    """On that line, for the job's changeover, if it is to meet its deadline."""
    shut_before: Floats
    """[line, span]: for how long the line has been closed before it."""
    job_key: Ints
    cut_prices: Floats
    """By job: the prices of the cuts that hold it."""
    counts_changeover: bool


@lean_kernel
def _to_go(shop: Shop, rules: Rules, to_go: CostToGo, line: int, job: int, end: float, span: int) -> float:
    while shop.closed[line, span, 1] <= end:
        span += 1
    open_time = min(end, shop.closed[line, span, 0]) - rules.shut_before[line, span]
    period = int(min((open_time - to_go.origin[line]) / to_go.period, to_go.shape[line, 0] - 1))
    return float(to_go.table[to_go.offset[line] + period * to_go.shape[line, 1] + to_go.column[line, job]])


@lean_kernel
def expand(
    shop: Shop,
    rules: Rules,
    to_go: CostToGo,
    parents: Labels,
    done: Flags,
    begin: int,
    end: int,
    ceiling: float,
    children: Labels,
    count: int,
) -> tuple[int, int]:
    """Appends the children whose estimates are below the ceiling, while there is room for a whole brood.

    Returns the first parent left, and the number of children. The root has no job, and the line -1.
    """
    lines, jobs = shop.duration.shape
    for parent in range(begin, end):
        if count + lines * jobs > len(children.links):
            return parent, count
        own_line, last_job, is_done = parents.links[parent, LINE], parents.links[parent, JOB], done[parent]
        prices, last_line, urgent, latest, second_latest = 0.0, lines - 1, -1, np.inf, np.inf
        for job in range(jobs):
            if not is_done[job]:
                prices, last_line = prices + to_go.price[job], min(last_line, rules.last_line[job])
                start = rules.latest_start[job]
                if rules.last_line[job] == own_line and start < second_latest:
                    urgent, latest, second_latest = (
                        (job, start, latest) if start < latest else (urgent, latest, start)
                    )
        for cut in range(len(to_go.cut_price)):
            for job in range(jobs):
                if (
                    to_go.cut_jobs[cut, job] and not is_done[job]
                ):  # it has still to be entered, or is left now
                    prices += to_go.cut_price[cut]
                    break
        clock, cost, third = (
            parents.figures[parent, TIME],
            parents.figures[parent, COST],
            parents.figures[parent, THIRD],
        )
        state = shop.state[last_job]
        for line in range(max(own_line, 0), last_line + 1):
            if line == own_line + 1 and own_line >= 0:
                cost, third = close(shop, rules.counts_changeover, own_line, state, clock, cost, third)
                if cost == np.inf:
                    break
            if line > own_line:
                clock, state, latest, second_latest = shop.available[line], shop.start[line], np.inf, np.inf
            makespan = 0.0 if rules.counts_changeover else third
            lines_done = shop.makespan_price * line / lines * max(makespan, to_go.least_finish)
            rest, span = prices + lines_done + to_go.later_lines[line], next_span(shop.closed, line, clock)
            for job in range(jobs):
                if is_done[job] or to_go.column[line, job] < 0:
                    continue
                change = shop.change[shop.table[line], state, shop.state[job]]
                if change == np.inf:
                    continue
                ends, its_span = job_end(shop, line, span, clock, change, job)
                if ends > shop.deadline[job] or ends > (second_latest if job == urgent else latest):
                    continue
                paid = cost + shop.changeover_price * change + lateness_cost(shop, job, ends)
                estimate = paid + shop.makespan_price * max(makespan, ends)
                if estimate >= ceiling:
                    continue
                ahead = (
                    rest
                    - to_go.price[job]
                    - rules.cut_prices[job]
                    + _to_go(shop, rules, to_go, line, job, ends, its_span)
                )
                estimate = max(estimate, paid + ahead)
                if estimate < ceiling:
                    links, figures = children.links[count], children.figures[count]
                    links[PARENT], links[LINE], links[JOB] = parent, line, job
                    links[KEY] = parents.links[parent, KEY] ^ rules.job_key[job]
                    figures[ESTIMATE], figures[TIME], figures[COST] = estimate, ends, paid
                    figures[THIRD] = third + change if rules.counts_changeover else third
                    count += 1
    return end, count


@lean_kernel
def close(
    shop: Shop, counts_changeover: bool, line: int, state: int, clock: float, cost: float, third: float
) -> tuple[float, float]:
    """A label's cost and third figure once its line has changed to its end."""
    change = shop.change[shop.table[line], state, shop.end[line]]
    if change == np.inf:
        return np.inf, np.inf
    finish = work(shop.closed, line, next_span(shop.closed, line, clock), clock, change)[0]
    third = third + change if counts_changeover else max(third, finish) if shop.makespan_price else 0.0
    return cost + shop.changeover_price * change, third


@lean_kernel
def undominated(
    labels: Labels, done: Flags, state: Ints, order: Ints, head: Ints, chain: Ints, width: int
) -> tuple[int, int]:
    """Moves the first `width` labels of `order` that no earlier one dominates to its front.

    `done` is the parents'. `head` is a hash table full of -1. Returns how many it kept, and how many it saw.
    """
    links, figures, kept = labels.links, labels.figures, 0
    for seen in range(len(order)):
        label = order[seen]
        line, job = links[label, LINE], links[label, JOB]
        slot = (links[label, KEY] + 7919 * state[job] + 104729 * line) & len(head) - 1
        rival_place = head[slot]
        while rival_place >= 0:
            rival = order[rival_place]
            is_better = (
                links[rival, KEY] == links[label, KEY]
                and figures[rival, TIME] <= figures[label, TIME]
                and figures[rival, COST] <= figures[label, COST]
                and figures[rival, THIRD] <= figures[label, THIRD]
                and links[rival, LINE] == line
                and state[links[rival, JOB]] == state[job]
            )
            own, theirs, their_job = done[links[label, PARENT]], done[links[rival, PARENT]], links[rival, JOB]
            for k in range(len(state) if is_better else 0):  # equal keys could be chance
                is_better &= (own[k] | (k == job)) == (theirs[k] | (k == their_job))
            if is_better:
                break
            rival_place = chain[rival_place]
        if rival_place < 0:
            if kept == width:
                return kept, seen
            order[kept], chain[kept], head[slot] = label, head[slot], kept
            kept += 1
    return kept, len(order)
