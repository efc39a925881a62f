"""Bounds that take no search: each kind of cost on its own, at any size."""

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.data.scheduling.shop import Shop

_MOST_MOMENTS = 300  # at which the backlog is measured; more gain under 1%
_SAFETY = 1 - 1e-12  # for the sums of up to 10,000 floats below


def quick_bound(shop: Shop) -> float:
    """Infinite where some job can run nowhere."""
    ends, work = shop.earliest_ends(), (shop.least_changes() + shop.duration).min(axis=0)
    if (ends == np.inf).all(axis=0).any():
        return np.inf
    changeover = least_changeover(shop) if shop.changeover_price or shop.makespan_price else 0.0
    if changeover == np.inf:
        return np.inf
    alone = float(shop.lateness_cost(np.arange(shop.jobs), ends.min(axis=0)).sum())
    load = max(work.sum(), shop.duration.min(axis=0).sum() + changeover)
    makespan = max(ends.min(axis=0).max(), _time_to_do(shop, load)) if shop.makespan_price else 0.0
    lateness = max(alone, _SAFETY * _backlog_cost(shop, work))
    return float(shop.changeover_price * changeover + lateness + shop.makespan_price * makespan)


def least_changeover(shop: Shop) -> float:
    """Each state is reached from some line's start, which makes an arborescence.

    And each is entered from another state, but for one on each line.
    """
    states = np.unique(shop.state)
    change = shop.change[0] if len(shop.change) == 1 else shop.change.min(axis=0)
    has_start = shop.start < len(change) - 1
    from_start = shop.change[shop.table, shop.start][has_start][:, states].min(axis=0, initial=np.inf)
    into = change.T[np.ix_(states, states)]
    np.fill_diagonal(into, np.inf)
    from_others = _without_dearest(into.min(axis=1), shop.lines)
    if has_start.all():
        return max(from_others, _arborescence(np.column_stack([into, from_start])))
    cheapest = np.minimum(into.min(axis=1), from_start)
    return max(from_others, _without_dearest(cheapest, int(np.count_nonzero(~has_start))))


def _without_dearest(costs: Floats, count: int) -> float:
    return float(np.sort(costs)[: max(0, len(costs) - count)].sum())


def _arborescence(into: Floats) -> float:
    """Edmonds's algorithm. `into[to, from]` has the root as its last column, and is used up."""
    root, total = len(into), 0.0
    cluster, is_reached = np.arange(root + 1), np.arange(root + 1) == root
    for first in range(root):
        path = [int(cluster[first])]
        while not is_reached[path[-1]]:
            row = into[path[-1]]
            source = int(row.argmin())
            if row[source] == np.inf:
                return np.inf
            total += float(row[source])
            row -= row[source]
            if (before := int(cluster[source])) in path:
                cycle, path = path[path.index(before) :], path[: path.index(before)]
                into[before] = into[cycle].min(axis=0)
                cluster[np.isin(cluster, cycle)] = before
                into[before, cluster == before] = np.inf
            path.append(before)
        is_reached[path] = True
    return total


def capacity(shop: Shop, times: Floats, lines: Ints | None = None) -> Floats:
    """How much work the lines can have done by each time."""
    total = np.zeros(len(times))
    for line in range(shop.lines) if lines is None else lines:
        total += np.maximum(
            0, shop.open_time(line, times) - shop.open_time(line, shop.available[line : line + 1])
        )
    return total


def _time_to_do(shop: Shop, load: float) -> float:
    early, late = -1, int(shop.clock_time(0, shop.open_time(0, shop.available[:1]) + load)[0]) + 1
    while late - early > 1:
        middle = (early + late) // 2
        is_enough = capacity(shop, np.array([float(middle)]))[0] >= load * _SAFETY
        early, late = (early, middle) if is_enough else (middle, late)
    return float(late)


def _backlog_cost(shop: Shop, work: Floats) -> float:
    """At each moment, the work that is due and cannot be done yet is that of the cheapest jobs, at best."""
    jobs = np.flatnonzero(shop.due < np.inf)
    if not jobs.size:
        return 0.0
    due, work = shop.due[jobs], work[jobs]
    grid = np.linspace(due.min(), max(due.max(), _time_to_do(shop, work.sum())), _MOST_MOMENTS).round()
    dues = np.unique(due)
    moments = np.union1d(grid, dues[:: 1 + len(dues) // _MOST_MOMENTS])
    done = capacity(shop, moments) / _SAFETY

    def cheapest_backlog(price: Floats, due_by: Floats, capacities: Floats) -> Floats:
        order = np.argsort(price / np.maximum(work, 1e-9))
        order, found = order[work[order] > 0], []
        for moment, most in zip(due_by, capacities, strict=True):
            own = order[due[order] <= moment]
            before = np.cumsum(work[own]) - work[own]
            found.append(np.clip((work[own].sum() - most - before) / work[own], 0, 1) @ price[own])
        return np.array(found)

    tardy = cheapest_backlog(shop.tardiness_price[jobs], moments[:-1], done[1:]) @ np.diff(moments)
    return float(tardy + cheapest_backlog(shop.late_price[jobs], moments, done).max())
