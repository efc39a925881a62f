"""An instance as arrays, which the scorer, the search, the bounds and the models all work on."""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints

Orders = list[list[int]]
"""Each line's jobs in order, by number."""


class Shop(NamedTuple):
    """Times are whole numbers of ticks, so sums of them are exact. What does not apply is infinite."""

    duration: Floats
    """[line, job]"""
    release: Floats
    due: Floats
    deadline: Floats
    tardiness_price: Floats
    """What each job pays for a tick of tardiness."""
    late_price: Floats
    state: Ints
    """Jobs with the same levels have the same state. The last state is "any", which changes for free."""
    change: Floats
    """[table, from state, to state]. Lines with the same set-ups share a table."""
    table: Ints
    start: Ints
    end: Ints
    available: Floats
    closed: Floats
    """[line, span, from or to]: apart and in order, with at least one infinite span at the end."""
    changeover_price: float
    makespan_price: float

    @property
    def jobs(self) -> int:
        return len(self.state)

    @property
    def lines(self) -> int:
        return len(self.table)

    def without_costs(self) -> "Shop":
        free = np.zeros(self.jobs)
        return self._replace(tardiness_price=free, late_price=free, changeover_price=0.0, makespan_price=0.0)

    def closed_spans(self, line: int) -> Floats:
        return self.closed[line, : np.count_nonzero(self.closed[line, :, 0] < np.inf)]

    def open_time(self, line: int, times: Floats) -> Floats:
        """For how long the line has been open, at each time."""
        begins, ends = self.closed_spans(line).T
        begun = np.searchsorted(begins, times)
        shut = np.append(0, np.cumsum(ends - begins))[begun]
        return np.asarray(np.maximum(times, np.append(-np.inf, ends)[begun]) - shut)

    def clock_time(self, line: int, open_times: Floats) -> Floats:
        """The first time at which the line has been open for so long."""
        begins, ends = self.closed_spans(line).T
        shut = np.append(0, np.cumsum(ends - begins))
        return np.asarray(open_times + shut[np.searchsorted(begins - shut[:-1], open_times)])

    def lateness_cost(self, jobs: Ints, ends: Floats) -> Floats:
        """What jobs pay for ending at these finite times; infinite past a deadline."""
        tardiness = np.maximum(ends - self.due[jobs], 0)
        cost = self.tardiness_price[jobs] * tardiness + self.late_price[jobs] * (tardiness > 0)
        return np.where(ends > self.deadline[jobs], np.inf, cost)

    def open_horizon(self, line: int) -> float:
        """An open time by which the line is done, whatever it runs."""
        jobs = np.flatnonzero(self.duration[line] < np.inf)
        change = self.change[self.table[line]]
        longest = change.max(axis=0, where=change < np.inf, initial=0)
        ready = self.open_time(line, self.release[jobs].max(initial=self.available[line], keepdims=True))[0]
        return float(
            ready + (self.duration[line, jobs] + longest[self.state[jobs]]).sum() + longest[self.end[line]]
        )

    def least_changes(self, from_start: bool = True) -> Floats:
        """[line, job]: the shortest changeover before the job, from another job or the line's start."""
        least = np.empty_like(self.duration)
        for line in range(self.lines):
            count = np.bincount(self.state[self.duration[line] < np.inf], minlength=self.change.shape[1])
            count[self.start[line]] += from_start
            used = np.flatnonzero(count)
            change = self.change[self.table[line]][used]
            change[np.arange(len(used)), used] = np.where(count[used] > 1, 0, np.inf)
            least[line] = change.min(axis=0, initial=np.inf)[self.state]
        return least

    def earliest_ends(self) -> Floats:
        """[line, job]: no schedule ends the job sooner on that line."""
        ends = self.least_changes()
        for line in range(self.lines):
            ready = self.open_time(line, self.available[line : line + 1]) + ends[line]
            begins = np.maximum(ready, self.open_time(line, self.release))
            ends[line] = self.clock_time(line, begins + self.duration[line])
        return np.maximum(ends, np.maximum(self.release, self.available[:, None]))


def padded_spans(spans_by_line: list[Floats]) -> Floats:
    """Each line's closed spans in the form of `Shop.closed`. Those that overlap or touch become one."""
    closed = np.full((len(spans_by_line), 1 + max(map(len, spans_by_line)), 2), np.inf)
    for line, spans in enumerate(spans_by_line):
        last = -1
        for begins, ends in sorted(spans[spans[:, 0] < spans[:, 1]].tolist()):
            if last >= 0 and begins <= closed[line, last, 1]:
                closed[line, last, 1] = max(closed[line, last, 1], ends)
            else:
                last += 1
                closed[line, last] = begins, ends
    return closed
