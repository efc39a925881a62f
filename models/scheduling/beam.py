"""The dynamic program, with a limit on its width. What it drops for want of room limits what it proves."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopbound.core.arrays import Flags, Floats
from shopbound.core.run import Run
from shopbound.data.scheduling.shop import Orders, Shop
from shopbound.models.scheduling.labels import (
    COST,
    ESTIMATE,
    JOB,
    LINE,
    PARENT,
    THIRD,
    TIME,
    CostToGo,
    Labels,
    Rules,
    close,
    expand,
    undominated,
)

SOURCE = "dynamic program"

_MOST_BYTES = 500_000_000
_ROOM = 4  # children wait in a buffer of so many widths before the best are chosen
_STEPS_A_CALL = 1_000_000


Layer = tuple[NDArray[np.int32], NDArray[np.int16]]
"""Each label's parent, and its line and job."""


class Outcome(NamedTuple):
    floor: float
    """No schedule costs less than this, but those in `complete` and those that they dominate."""
    is_exhaustive: bool
    complete: list[tuple[float, float, Orders]]
    """The cost without makespan, the third figure and the schedule: the best one, or for a front all."""


def widest(shop: Shop) -> int:
    """A label keeps 8 bytes for each layer and 2 for each job done, and its children wait in the buffer."""
    return _MOST_BYTES // (10 * shop.jobs + 100 * (_ROOM + 2))


def no_cost_to_go(shop: Shop) -> CostToGo:
    lines = shop.lines
    return CostToGo(
        table=np.zeros(1),
        offset=np.zeros(lines, np.int64),
        shape=np.ones((lines, 2), np.int64),
        column=np.where(shop.duration < np.inf, 0, -1),
        origin=np.zeros(lines),
        period=1.0,
        later_lines=np.zeros(lines),
        price=np.zeros(shop.jobs),
        cut_price=np.zeros(0),
        cut_jobs=np.zeros((0, shop.jobs), bool),
        least_finish=0.0,
    )


class Beam:
    def __init__(
        self,
        shop: Shop,
        width: int,
        to_go: CostToGo | None = None,
        is_wanted: Callable[[Floats, Floats], Flags] | None = None,
    ) -> None:
        """For a front, `is_wanted` says which labels are worth keeping, from their changeover and cost."""
        self.shop, self.width, self.is_wanted = shop, width, is_wanted
        self.to_go = no_cost_to_go(shop) if to_go is None else to_go
        self.rules = _rules(shop, self.to_go, is_wanted is not None)
        self.by_time = False
        """Whether the earliest labels are kept rather than the cheapest, as suits a hunt for any schedule."""

    def search(self, run: Run, ceiling: float = math.inf) -> Outcome | None:
        """Looks for schedules that cost less than the ceiling. None if the run stops first."""
        shop, self._floor, self._is_exhaustive = self.shop, ceiling, True
        labels, done = Labels(np.array([[0, -1, 0, 0]]), np.zeros((1, 4))), np.zeros((1, shop.jobs), bool)
        room = _ROOM * self.width + shop.duration.size
        buffer, layers = Labels(np.empty((room, 4), np.int64), np.empty((room, 4))), []
        for _ in range(shop.jobs):
            self._ceiling, parent, count = ceiling, 0, 0
            while parent < len(done):
                if run.should_stop():
                    return None
                end = min(len(done), parent + 1 + _STEPS_A_CALL // shop.duration.size)
                arguments = (labels, done, parent, end, self._ceiling, buffer, count)
                parent, count = expand(shop, self.rules, self.to_go, *arguments)
                if parent < end or parent == len(done):
                    count = self._select(buffer, count, done)
            labels = Labels(buffer.links[:count].copy(), buffer.figures[:count].copy())
            done = done[labels.links[:, PARENT]]
            done[np.arange(count), labels.links[:, JOB]] = True
            layers.append(
                (labels.links[:, PARENT].astype(np.int32), labels.links[:, LINE : JOB + 1].astype(np.int16))
            )
        return Outcome(self._floor, self._is_exhaustive, self._completed(labels, layers))

    def _select(self, buffer: Labels, count: int, done: Flags) -> int:
        """Leaves the best labels at the front of the buffer, and returns how many."""
        figures = buffer.figures[:count]
        # A label that dominates another has no greater estimate, and ties are common. It must come first.
        keys = (figures[:, THIRD], figures[:, TIME], figures[:, ESTIMATE])
        order = np.lexsort(keys[::2] + keys[1:2] if self.by_time else keys)
        if self.is_wanted is not None:
            order = order[self.is_wanted(figures[order, THIRD], figures[order, COST])]
        head = np.full(2 << min(count, self.width).bit_length(), -1)
        kept, seen = undominated(buffer, done, self.shop.state, order, head, np.empty_like(head), self.width)
        if seen < len(order):
            least_dropped = float(figures[order[seen:], ESTIMATE].min())
            self._floor, self._is_exhaustive = min(self._floor, least_dropped), False
            if not self.by_time and self.is_wanted is None:
                self._ceiling = min(self._ceiling, least_dropped)
        buffer.links[:kept], buffer.figures[:kept] = buffer.links[order[:kept]], figures[order[:kept]]
        return kept

    def _completed(self, labels: Labels, layers: list[Layer]) -> list[tuple[float, float, Orders]]:
        shop, closed = self.shop, []
        rows = zip(labels.links.tolist(), labels.figures.tolist(), strict=True)
        for label, ((_, line, job, _), (_, *figures)) in enumerate(rows):
            cost, third = close(shop, self.rules.counts_changeover, line, shop.state[job], *figures)
            if cost < math.inf:
                closed.append((cost, third, label))
        if self.is_wanted is None and closed:
            closed = [min(closed, key=lambda it: it[0] + shop.makespan_price * it[1])]
        return [(cost, third, self._orders(layers, label)) for cost, third, label in closed]

    def _orders(self, layers: list[Layer], label: int) -> Orders:
        orders: Orders = [[] for _ in range(self.shop.lines)]
        for parents, steps in reversed(layers):
            line, job = steps[label].tolist()
            orders[line].insert(0, job)
            label = parents[label]
        return orders


def _rules(shop: Shop, to_go: CostToGo, counts_changeover: bool) -> Rules:
    jobs, is_able = np.arange(shop.jobs), to_go.column >= 0
    last_line = np.where(is_able, np.arange(shop.lines)[:, None], -1).max(axis=0)
    least_time = (shop.least_changes(from_start=False) + shop.duration)[last_line, jobs]
    lengths = np.nan_to_num(shop.closed, posinf=0) @ [-1.0, 1.0]
    return Rules(
        last_line=last_line,
        latest_start=shop.deadline - np.nan_to_num(least_time, posinf=0),
        shut_before=np.cumsum(lengths, axis=1) - lengths,
        job_key=np.random.default_rng(0).integers(2**61, size=shop.jobs),
        cut_prices=(to_go.cut_price[:, None] * to_go.cut_jobs).sum(axis=0),
        counts_changeover=counts_changeover,
    )
