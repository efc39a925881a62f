"""The Lagrangian bound: price "each job once" and subtour cuts, and give each line its cheapest path."""

import math
from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.run import Run
from shopbound.data.scheduling.shop import Shop
from shopbound.models.scheduling.labels import CostToGo
from shopbound.models.scheduling.line_graph import LineGraph, LineOutline
from shopbound.models.scheduling.paths import BEST, NEXT, SECOND, PathCosts, fill, trace

SOURCE = "time-indexed Lagrangian relaxation"

_MOST_FIGURES = 12_000_000  # in all lines' tables together: under 300 MB
_MOST_WORK = 1e9  # steps in one pass, which then takes seconds
_WORK_A_CALL = 1e7  # some tens of milliseconds
_PERIODS_A_JOB = 5  # at first; rounding then loses a tenth of a job's time
_FINEST_PERIODS_A_JOB = 200
_LOOK_AHEAD = 1.2  # times the best schedule's makespan, or the last due date


class Paths(NamedTuple):
    """The lines' cheapest paths at some prices."""

    bound: float
    values: Floats
    """By line."""
    tails: Ints
    heads: Ints
    """The states that each changeover joins. A line's start counts as the state "any", which no cut holds."""
    jobs: Ints
    lines: Ints
    """The job that each changeover leads to, and its line."""


class Relaxation:
    """Its bound holds for the schedules that cost less than `ceiling`."""

    def __init__(self, shop: Shop, ceiling: float, makespan: float) -> None:
        """`makespan` is that of a good schedule, or infinite."""
        self.shop, self.ceiling = shop, ceiling
        deadline, ends = _deadlines_below(shop, ceiling), shop.earliest_ends()
        is_pressed = ((shop.tardiness_price > 0) & (shop.due < np.inf)) | (deadline < np.inf)
        self._is_timeless = not (is_pressed.any() or shop.makespan_price)
        horizon = max(makespan, shop.due.max(where=is_pressed & (shop.due < np.inf), initial=0))
        horizon = (_LOOK_AHEAD if is_pressed.all() else 3) * (horizon - ends.min()) + ends.min()
        self._outlines = [LineOutline(shop, k, ends[k], deadline, horizon) for k in range(shop.lines)]
        self._way_in = np.nan_to_num(shop.least_changes(from_start=False), posinf=0)
        self._job_time = (self._way_in + shop.duration).min(axis=0)
        self.period = self._first_period()
        self.graphs: list[LineGraph] = []
        self.cuts = np.zeros((0, shop.change.shape[1]), bool)
        self.least_finish = 0.0
        """A makespan that no schedule beats."""

    def _first_period(self) -> float:
        if self._is_timeless:  # each job then takes one period, and paths are limited in length only
            return 1.0 + max(outline.last for outline in self._outlines)
        usual, shortest = np.quantile(self._job_time, [0.5, 0.02])
        period = max(1.0, math.floor(min(usual / _PERIODS_A_JOB, max(shortest, usual / 20))))
        while not self.fits(period) and 2 * period <= usual:
            period *= 2
        return period

    def work(self, period: float) -> float:
        return sum(outline.size(period)[1] for outline in self._outlines)

    def fits(self, period: float) -> bool:
        extra = self.shop.jobs if self._is_timeless else 0
        figures = sum(
            it.size(period)[0] + extra * (2**it.sizes).sum() + len(it.sizes) ** 2 for it in self._outlines
        )
        return figures <= _MOST_FIGURES and self.work(period) <= _MOST_WORK

    def finer_period(self) -> float | None:
        period = float(max(1, self.period // 3))
        is_useful = period < self.period and period * _FINEST_PERIODS_A_JOB >= np.median(self._job_time)
        return period if is_useful and not self._is_timeless and self.fits(period) else None

    def set_period(self, period: float) -> None:
        self.period, self.graphs = period, [outline.graph(period) for outline in self._outlines]
        self._table = np.empty(3 * max(len(it.clock) * int(it.first_node[-1]) for it in self.graphs))
        self._periods_a_call = [max(1, int(_WORK_A_CALL / max(1, len(it.job) ** 2))) for it in self.graphs]
        self._costs = [self._changeover_costs(line) for line in range(self.shop.lines)]

    def _changeover_costs(self, line: int) -> tuple[Floats, Floats, Floats]:
        shop, state = self.shop, self.graphs[line].state
        table = shop.change[shop.table[line]]
        arcs = table[np.ix_(state, state)] + np.diag(np.full(len(state), np.inf))
        times = (arcs, table[shop.start[line], state], self.graphs[line].closing)
        arcs, opening, closing = (
            np.where(it < np.inf, shop.changeover_price * np.minimum(it, 1e280), np.inf) for it in times
        )
        return arcs, opening, closing

    def first_prices(self) -> Floats:
        shop = self.shop
        added = shop.changeover_price * self._way_in
        alone = shop.lateness_cost(np.arange(shop.jobs), shop.earliest_ends().min(axis=0))
        entering = added.min(axis=0, where=shop.duration < np.inf, initial=np.inf)
        return np.asarray(entering + alone + shop.makespan_price / shop.lines * self._job_time)

    def cheapest_paths(self, prices: Floats, run: Run, keep: list[Floats] | None = None) -> Paths | None:
        """At the jobs' prices, then the cuts'. `keep` gets the lines' costs to go. None if the run stops."""
        shop, (of_jobs, of_cuts) = self.shop, np.split(prices, [self.shop.jobs])
        shared = np.zeros((self.cuts.shape[1],) * 2)
        for members, price in zip(self.cuts[of_cuts > 0], of_cuts[of_cuts > 0], strict=True):
            shared[members] += price * members
        reward = shared.diagonal() - shared  # [from, to]: the prices of the cuts that a change enters
        self.line_values, steps = np.zeros(shop.lines), []
        for line, graph in enumerate(self.graphs):
            costs, late_places, sources = self._path_costs(line, of_jobs, reward)
            value = self._table[: 3 * len(graph.clock) * graph.first_node[-1]].reshape(
                len(graph.clock), graph.first_node[-1], 3
            )
            value[-1, :, BEST], value[-1, :, NEXT], value[-1, :, SECOND] = costs.beyond, -1, costs.beyond
            value[-1, graph.first_node[:-1], ::2] = self._way_in_at_last(graph, costs)[:, None]
            order, promise = np.arange(len(graph.state)), np.empty(len(graph.state))
            for end in range(len(graph.clock), 0, -self._periods_a_call[line]):
                if run.should_stop():
                    return None
                fill(graph, costs, value, order, promise, max(0, end - self._periods_a_call[line]), end)
            path = np.empty(8 * (len(graph.clock) + 1), np.int64)  # a stay has few jobs, and takes a period
            self.line_values[line], length, goes_beyond = trace(graph, costs, value, path)
            states = np.append(len(reward) - 1, graph.state[graph.group[path[:length]]])
            steps.append((graph.job[path[:length]], states[:-1], states[1:], np.full(length, line)))
            if goes_beyond:
                late = graph.job[late_places]
                steps.append((late, sources, shop.state[late], np.full(len(late), line)))
            if keep is not None:
                within = np.arange(len(graph.job)) - graph.first_place[graph.group]
                keep.append(value[:, graph.first_node[graph.group] + 2**within, BEST])
        bound = prices.sum() + self.line_values.sum() - self.rounding(prices)
        jobs, tails, heads, lines = map(np.concatenate, zip(*steps, strict=True))
        return Paths(float(bound), self.line_values, tails, heads, jobs, lines)

    def rounding(self, prices: Floats) -> float:
        """The most by which floats can overstate what a valid schedule's paths cost."""
        jobs, sizes = self.shop.jobs, np.abs(prices)
        largest = sizes[:jobs].sum() + jobs * sizes[jobs:].sum() + np.abs(self.line_values).sum()
        return float(1e-15 * (jobs + self.shop.lines) * largest)

    def _path_costs(self, line: int, of_jobs: Floats, reward: Floats) -> tuple[PathCosts, Ints, Ints]:
        """Also the places that pay in the last period, and the state from which each is cheapest."""
        graph, (arcs, opening, closing) = self.graphs[line], self._costs[line]
        arcs = arcs - reward[graph.state][:, graph.state]
        ways_in = np.vstack([arcs, np.where(np.diff(graph.first_place) > 1, 0, np.inf)])
        source, price = ways_in.argmin(axis=0), of_jobs[graph.job]
        gain = graph.lateness[-1] + ways_in.min(axis=0)[graph.group] - price
        late = np.flatnonzero(gain < 0)
        groups = graph.group[late]
        sources = graph.state[np.where(source[groups] < len(arcs), source[groups], groups)]
        finish_price = self.shop.makespan_price / self.shop.lines
        beyond = float(gain[late].sum() + finish_price * max(self.least_finish, graph.clock[-1]))
        cheapest_in, opening = arcs.min(axis=0, initial=np.inf), opening - reward[-1, graph.state]
        costs = PathCosts(price, arcs, cheapest_in, opening, closing, beyond, finish_price, self.least_finish)
        return costs, late, sources

    @staticmethod
    def _way_in_at_last(graph: LineGraph, costs: PathCosts) -> Floats:
        own = graph.lateness[-1] - costs.price + costs.beyond
        return np.minimum.reduceat(own, graph.first_place[:-1]) if own.size else own

    def cost_to_go(self, prices: Floats, run: Run) -> CostToGo | None:
        shop, tables = self.shop, list[Floats]()
        if self.cheapest_paths(prices, run, tables) is None:
            return None
        column = np.full(shop.duration.shape, -1)
        for line, graph in enumerate(self.graphs):
            column[line, graph.job] = np.arange(len(graph.job))
        used = prices[shop.jobs :] > 0
        return CostToGo(
            table=np.concatenate([table.ravel() for table in tables]),
            offset=np.cumsum([0, *(table.size for table in tables)]),
            shape=np.array([table.shape for table in tables]),
            column=column,
            origin=np.array([graph.origin for graph in self.graphs]),
            period=self.period,
            later_lines=np.append(np.cumsum(self.line_values[::-1])[::-1], 0)[1:] - self.rounding(prices),
            price=prices[: shop.jobs].copy(),
            cut_price=prices[shop.jobs :][used],
            cut_jobs=np.ascontiguousarray(self.cuts[used][:, shop.state]),
            least_finish=self.least_finish,
        )


def _deadlines_below(shop: Shop, ceiling: float) -> Floats:
    """A job that ends later makes a schedule cost more than the ceiling, on its own."""
    if ceiling == np.inf:
        return shop.deadline
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        delay = np.where(shop.tardiness_price > 0, ceiling / shop.tardiness_price, np.inf)
    makespan = ceiling / shop.makespan_price if shop.makespan_price else np.inf
    latest = np.minimum(shop.due + np.floor(delay * (1 + 1e-14)), np.floor(makespan * (1 + 1e-14)))
    return np.minimum(shop.deadline, latest)
