"""Reduced costs, a row at a time. Bounds, arc elimination and the search's candidates all use them."""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import lean_kernel
from shopbound.data.changeover.costs import Costs, arcs_from

_ARCS_A_CALL = 3_000_000  # a few milliseconds, as a kernel ignores Ctrl-C


class Prices(NamedTuple):
    """Dual values: of leaving and entering each node once, and of cuts that a tour must cross.

    A cut holds the arcs from the nodes inside it to the nodes that it does not exclude.
    """

    leave: Floats
    enter: Floats
    cut: Floats
    first_cut: Ints
    """Node i is inside the cuts cuts_around[first_cut[i] : first_cut[i + 1]]."""
    cuts_around: Ints
    first_excluded: Ints
    """Cut c excludes the heads excluded[first_excluded[c] : first_excluded[c + 1]]."""
    excluded: Ints


class Support(NamedTuple):
    """The arcs that a relaxation uses, and how much."""

    tails: Ints
    heads: Ints
    flow: Floats


def node_prices(leave: Floats, enter: Floats) -> Prices:
    nothing = np.zeros(0, np.int64)
    return Prices(leave, enter, np.zeros(0), np.zeros(len(leave) + 1, np.int64), nothing, nothing, nothing)


def cheapest_arcs(costs: Costs, prices: Prices, count: int, tie_seed: int = 0) -> tuple[Ints, Floats]:
    """The heads and reduced costs of each node's cheapest arcs, in order; infinite where there are no more.

    `tie_seed` varies which of many equal arcs are taken.
    """
    nodes = len(prices.leave)
    heads = np.repeat(np.arange(nodes)[:, None], count, axis=1)
    reduced, row = np.full((nodes, count), np.inf), np.empty(nodes)
    for first, last in _blocks(nodes):
        _keep_cheapest(costs, prices, first, last, tie_seed, row, heads, reduced)
    return heads, reduced


def arcs_within(costs: Costs, prices: Prices, limit: float, most: int) -> tuple[Ints, Floats] | None:
    """The arcs (as tail × nodes + head) with a reduced cost up to `limit`; None if more than `most`."""
    nodes = len(prices.leave)
    arcs, reduced, row = np.empty(most + nodes, np.int64), np.empty(most + nodes), np.empty(nodes)
    count = 0
    for first, last in _blocks(nodes):
        count = _keep_within(costs, prices, first, last, limit, row, arcs, reduced, count)
        if count > most:
            return None
    return arcs[:count], reduced[:count]


def distinct(*lists: Ints) -> Ints:
    """The arcs of some lists, sorted and each once. Far quicker than NumPy's hashing `unique`."""
    arcs = np.sort(np.concatenate(lists))
    return np.asarray(arcs[np.diff(arcs, prepend=-1) > 0])


def _blocks(nodes: int) -> list[tuple[int, int]]:
    rows = max(1, _ARCS_A_CALL // nodes)
    return [(first, min(nodes, first + rows)) for first in range(0, nodes, rows)]


@lean_kernel
def _reduced_row(costs: Costs, prices: Prices, i: int, row: Floats) -> None:
    arcs_from(costs, i, row)
    leave = prices.leave[i]
    for cut in prices.cuts_around[prices.first_cut[i] : prices.first_cut[i + 1]]:
        dual = prices.cut[cut]
        leave += dual
        for k in range(prices.first_excluded[cut], prices.first_excluded[cut + 1]):
            row[prices.excluded[k]] += dual
    for j in range(len(row)):
        row[j] -= leave + prices.enter[j]


@lean_kernel
def _keep_cheapest(
    costs: Costs,
    prices: Prices,
    first: int,
    last: int,
    tie_seed: int,
    row: Floats,
    heads: Ints,
    reduced: Floats,
) -> None:
    nodes, count = heads.shape
    for i in range(first, last):
        _reduced_row(costs, prices, i, row)
        dearest = np.inf
        turn = (i + 1 + tie_seed * 7919 * (i + 1)) % nodes  # or every node would favour the same few heads
        for offset, part in ((turn, row[turn:]), (0, row[:turn])):
            for j in range(len(part)):
                if part[j] < dearest:
                    k = count - 1
                    while k > 0 and reduced[i, k - 1] > part[j]:
                        heads[i, k], reduced[i, k] = heads[i, k - 1], reduced[i, k - 1]
                        k -= 1
                    heads[i, k], reduced[i, k] = offset + j, part[j]
                    dearest = reduced[i, count - 1]


@lean_kernel
def _keep_within(
    costs: Costs,
    prices: Prices,
    first: int,
    last: int,
    limit: float,
    row: Floats,
    arcs: Ints,
    reduced: Floats,
    count: int,
) -> int:
    nodes = len(row)
    for i in range(first, last):
        if count + nodes > len(arcs):
            break
        _reduced_row(costs, prices, i, row)
        for j in range(nodes):
            if row[j] <= limit and row[j] < np.inf:
                arcs[count], reduced[count] = i * nodes + j, row[j]
                count += 1
    return count
