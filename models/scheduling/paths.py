"""The cheapest path through a line's graph, where each job that it meets earns a price.

`value[period, node]` is the cost to go. A node is a group and the set of its jobs done in this stay; the
empty set is the way in. It holds the best value, the group that this goes on to, and the best value that
goes on to another. That is what keeps a path from turning straight back to a lone job.
"""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import lean_kernel
from shopbound.models.scheduling.line_graph import LineGraph

BEST, NEXT, SECOND = 0, 1, 2
_THE_END, _NO_GROUP = -1, -2


class PathCosts(NamedTuple):
    price: Floats
    """By place."""
    arc: Floats
    """[from group, to group]; infinite from a group to itself."""
    cheapest_in: Floats
    opening: Floats
    closing: Floats
    """These three are by group."""
    beyond: float
    """No more than the cost of all that a path may do from the last period on."""
    finish_price: float
    least_finish: float
    """A line pays `finish_price` for each tick until it is done, or until this time if that is later."""


@lean_kernel
def _onward(value: Floats, period: int, node: int, banned: int) -> float:
    return float(value[period, node, SECOND if value[period, node, NEXT] == banned else BEST])


@lean_kernel
def _ending(graph: LineGraph, costs: PathCosts, period: int, group: int) -> float:
    if graph.closing[group] == np.inf:
        return np.inf
    finish = max(costs.least_finish, graph.clock[period] + graph.closing[group])
    return float(costs.closing[group] + costs.finish_price * finish)


@lean_kernel
def _lone(graph: LineGraph, group: int) -> int:
    """The group to which a path that leaves this one may not turn straight back."""
    return group if graph.first_place[group + 1] - graph.first_place[group] == 1 else _NO_GROUP


@lean_kernel
def _end_period(graph: LineGraph, period: int, place: int, done: int) -> int:
    steps = graph.steps[place] if done else graph.first_steps[place]
    return int(min(max(period + steps, graph.earliest[place]), len(graph.clock) - 1))


@lean_kernel
def _merged(
    best: float, after: float, second: float, value: Floats, cost: float
) -> tuple[float, float, float]:
    """Two choices' figures as one: those so far, and those of a node that is reached at a cost."""
    other_best, other_after, other_second = cost + value[BEST], value[NEXT], cost + value[SECOND]
    if other_after == after:
        return min(best, other_best), after, min(second, other_second)
    if other_best < best:
        return other_best, other_after, min(best, other_second)
    return best, after, min(second, other_best)


@lean_kernel
def _sort(order: Ints, key: Floats) -> None:
    """By insertion, as the order changes little from one period to the next."""
    for k in range(1, len(order)):
        item, at = order[k], k
        while at and key[order[at - 1]] > key[item]:
            order[at], at = order[at - 1], at - 1
        order[at] = item


@lean_kernel
def fill(
    graph: LineGraph, costs: PathCosts, value: Floats, order: Ints, promise: Floats, begin: int, end: int
) -> None:
    """Fills the periods from `end` - 1 back to `begin`, and the ways in of the period before each."""
    last = len(graph.clock) - 1
    for period in range(end - 1, begin - 1, -1):
        for group in range(len(order)):
            promise[group] = costs.cheapest_in[group] + value[period, graph.first_node[group], BEST]
        _sort(order, promise)
        for group in range(len(order)):
            first, node = graph.first_place[group], graph.first_node[group]
            size = graph.first_place[group + 1] - first
            is_busy = graph.busy[group, 0] <= period <= graph.busy[group, 1] and period < last
            # The two best ways to leave the group.
            leave, leave_to, leave_second = _ending(graph, costs, period, group), _THE_END, np.inf
            banned = _lone(graph, group)
            for k in range(len(order) if is_busy else 0):
                other = order[k]
                if promise[other] >= leave_second:  # no schedule gains by getting there later
                    break
                arrival = min(period + graph.arc_steps[group, other], last)
                cost = costs.arc[group, other] + _onward(value, arrival, graph.first_node[other], banned)
                if cost < leave:
                    leave, leave_to, leave_second = cost, other, leave
                elif cost < leave_second:
                    leave_second = cost
            # With some of its jobs done, a path may leave or run another.
            for done in range((1 << size) - 1 if is_busy else 0, -1 if period else 0, -1):
                now = period if done else period - 1
                best, after, second = (
                    (leave, float(leave_to), leave_second) if done else (np.inf, float(_NO_GROUP), np.inf)
                )
                for k in range(size):
                    if not done >> k & 1:
                        ends = _end_period(graph, now, first + k, done)
                        cost = graph.lateness[ends, first + k] - costs.price[first + k]
                        if cost < np.inf:
                            onward = value[ends, node + (done | 1 << k)]
                            best, after, second = _merged(best, after, second, onward, cost)
                figures = value[now, node + done]
                figures[BEST], figures[NEXT], figures[SECOND] = best, after, second


@lean_kernel
def trace(graph: LineGraph, costs: PathCosts, value: Floats, path: Ints) -> tuple[float, int, bool]:
    """Writes the cheapest path's places. Returns its cost and length, and if it meets the last period."""
    least, place, period, last = costs.finish_price * costs.least_finish, -1, 0, len(graph.clock) - 1
    for first in range(len(graph.job)):
        group, end = graph.group[first], graph.opening[first]
        cost = costs.opening[group] + graph.lateness[end, first] - costs.price[first]
        node = graph.first_node[group] + (1 << first - graph.first_place[group])
        if cost < np.inf and cost + value[end, node, BEST] < least:
            least, place, period = cost + value[end, node, BEST], first, end
    length, done, banned = 0, 0, _NO_GROUP
    while place >= 0:
        path[length], length = place, length + 1
        if period == last:
            return least, length, True
        group, now = graph.group[place], period
        done |= 1 << place - graph.first_place[group]
        best, place = _ending(graph, costs, now, group), -1
        for following in range(len(graph.job)):
            other = graph.group[following]
            bit, stays = 1 << following - graph.first_place[other], other == group
            if other == banned or (stays and done & bit):
                continue
            arrival = now if stays else min(now + graph.arc_steps[group, other], last)
            end = _end_period(graph, arrival, following, done if stays else 0)
            cost = (
                (0.0 if stays else costs.arc[group, other])
                + graph.lateness[end, following]
                - costs.price[following]
            )
            if cost < np.inf:
                node = graph.first_node[other] + (done | bit if stays else bit)
                cost += _onward(value, end, node, banned if stays else _lone(graph, group))
                if cost < best:
                    best, place, period = cost, following, end
        if place >= 0 and graph.group[place] != group:
            done, banned = 0, _lone(graph, group)
    return least, length, False
