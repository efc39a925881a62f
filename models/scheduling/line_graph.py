"""One line as a graph over time, in which every valid order of its jobs is a path that costs no more.

Time is the line's open time, in periods, rounded down. Jobs of one state form a group. A path may meet a job
twice, but not in one stay in its group, nor with just one other group between if the job is alone in its own.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.data.scheduling.shop import Shop

_LARGEST_GROUP = 6  # a group has a node for each subset of its jobs
_MOST_GROUPS_A_STATE = 3  # paths circle freely among a state's groups, so beyond this jobs do better alone


class LineGraph(NamedTuple):
    """Arrays by "place" list the line's jobs group by group. The last period stands for all later time."""

    job: Ints
    group: Ints
    first_steps: Ints
    """The periods that a job takes as the first of a stay, with the shortest changeover to its group."""
    steps: Ints
    earliest: Ints
    """The first period in which a job can end."""
    opening: Ints
    """The period in which it ends as the line's first job."""
    lateness: Floats
    """[period, place]: what a job pays for ending then."""
    first_place: Ints
    """By group, as are the next four. This and `first_node` have one more entry, for the end."""
    first_node: Ints
    state: Ints
    busy: Ints
    """[group, first or last]: the periods in which one of its jobs can end."""
    closing: Floats
    """The changeover to the line's end."""
    arc_steps: Ints
    """[from group, to group]: the periods of a changeover, beyond those in `first_steps`."""
    clock: Floats
    """By period: no job of a valid schedule that is mapped to it ends sooner."""
    origin: float
    period: float


def groups_on(shop: Shop, jobs: Ints) -> list[Ints]:
    jobs = jobs[np.lexsort((np.minimum(shop.due, shop.deadline)[jobs], shop.state[jobs]))]
    groups = []
    for same in np.split(jobs, 1 + np.flatnonzero(np.diff(shop.state[jobs]))) if jobs.size else ():
        count = -(-len(same) // _LARGEST_GROUP)
        groups += np.array_split(same, count if count <= _MOST_GROUPS_A_STATE else len(same))
    return groups


class LineOutline:
    """What a line's graphs share, whatever their period."""

    def __init__(
        self, shop: Shop, line: int, earliest_ends: Floats, deadline: Floats, horizon: float
    ) -> None:
        """`deadline` holds for the schedules that matter. `horizon` is how far ahead it pays to look."""
        self.shop, self.line, self.deadline = shop, line, deadline
        self.groups = groups_on(shop, np.flatnonzero((earliest_ends <= deadline) & (earliest_ends < np.inf)))
        self.job = job = np.concatenate([np.zeros(0, np.int64), *self.groups])
        self.sizes = np.array(list(map(len, self.groups)), np.int64)
        self.state = np.array([shop.state[group[0]] for group in self.groups], np.int64)
        self.earliest = shop.open_time(line, earliest_ends[job])
        self.origin = float(self.earliest.min()) if job.size else 0.0
        # Past `last`, no schedule that matters ends a job.
        self.last = min(shop.open_horizon(line), float(shop.open_time(line, deadline[job]).max(initial=0)))
        self.reach = max(
            0.0, min(self.last, float(shop.open_time(line, np.array([horizon]))[0])) - self.origin
        )

    def size(self, period: float) -> tuple[float, float]:
        """The figures that the graph's table holds, and about how many steps fill it."""
        periods, nodes = self.reach / period + 2, float((2**self.sizes).sum())
        windows = np.minimum(
            self.shop.open_time(self.line, self.deadline[self.job]) - self.earliest, self.reach
        )
        share_busy = float(windows.mean() + period) / (self.reach + period) if self.job.size else 0.0
        inner = float((2**self.sizes * self.sizes).sum())
        return periods * nodes, periods * (
            5 * len(self.job) + share_busy * (len(self.groups) ** 2 / 2 + inner)
        )

    def graph(self, period: float) -> LineGraph:
        shop, line, job, state = self.shop, self.line, self.job, self.state
        group, first_place = np.repeat(np.arange(len(state)), self.sizes), np.append(0, np.cumsum(self.sizes))
        table, duration = shop.change[shop.table[line]], shop.duration[line, job]
        change = table[np.ix_(state, state)]
        np.fill_diagonal(change, np.inf)
        lead = np.nan_to_num(change.min(axis=0, initial=np.inf), posinf=0)
        first_steps, spare = np.divmod(lead[group] + duration, period)
        least_spare = np.minimum.reduceat(spare, first_place[:-1]) if job.size else spare
        # Paths must advance, so a job shorter than a period takes one. The clock is set back by as many.
        stretch = np.count_nonzero(first_steps == 0)
        last = int(self.reach // period) + stretch + 1
        clock = shop.clock_time(line, self.origin + period * np.maximum(0, np.arange(last + 1) - stretch))
        lateness = np.where(
            clock[:, None] > self.deadline[job], np.inf, shop.lateness_cost(job, clock[:, None])
        )
        if self.origin + period * (last - stretch) > self.last:
            lateness[last] = np.inf

        def periods(time: Floats) -> Ints:
            return np.minimum(np.floor(time / period), last).astype(np.int64)

        ready = shop.open_time(line, shop.available[line : line + 1]) + table[shop.start[line], state[group]]
        earliest = periods(self.earliest - self.origin)
        latest = np.count_nonzero(lateness < np.inf, axis=0) - 1
        busy = [(earliest[a:b].min(), latest[a:b].max()) for a, b in pairwise(first_place)]
        return LineGraph(
            job=job,
            group=group,
            first_steps=np.maximum(1, periods(first_steps * period)),
            steps=periods(duration),
            earliest=earliest,
            opening=np.maximum(earliest, periods(ready + duration - self.origin)),
            lateness=lateness,
            first_place=first_place,
            first_node=np.append(0, np.cumsum(2**self.sizes)),
            state=state,
            busy=np.array(busy, np.int64).reshape(-1, 2),
            closing=table[state, shop.end[line]],
            arc_steps=periods(change - lead + least_spare),
            clock=clock,
            origin=self.origin,
            period=float(period),
        )
