"""Completes a swap of two neighbouring segments with the cheapest third cut that keeps precedence.

Few random swaps keep a dense precedence, while a scan can stop just where it would be broken.
A cut is the position after which the order is cut.
"""

import numpy as np

from shopbound.core.arrays import Ints
from shopbound.core.kernels import lean_kernel
from shopbound.data.changeover.costs import Costs, arc
from shopbound.data.changeover.precedence import Precedence

_LONGEST_SCAN = 100


@lean_kernel
def best_third_cut(
    costs: Costs, precedence: Precedence, order: Ints, position: Ints, i: int, j: int, forwards: bool
) -> int:
    """For a swap that sends the node at i to the one after j. Gives i where there is none."""
    nodes = len(order)
    if j < i:
        first, last, way = j + 1, i - 1, 1
    elif forwards:
        first, last, way = j + 1, nodes - 1, 1
        for node in order[i + 1 : j + 1]:
            last = min(last, _successors_between(precedence, position, node, j, nodes)[0] - 1)
    else:
        first, last, way = i - 1, 0, -1
    best, least, held_until = i, np.inf, 0
    for k in range(first, first + way * min(way * (last - first) + 1, _LONGEST_SCAN), way):
        if j < i:
            held_until = max(held_until, _successors_between(precedence, position, order[k], k, i)[1])
        elif not forwards and _successors_between(precedence, position, order[k + 1], i, j)[1]:
            break
        if held_until <= k:
            tail, head = order[k], order[k + 1 if k + 1 < nodes else 0]
            change = arc(costs, tail, order[(i + 1) % nodes]) + arc(costs, order[j], head)
            change -= arc(costs, tail, head)
            if change < least:
                best, least = k, change
    return best


@lean_kernel
def _successors_between(
    precedence: Precedence, position: Ints, node: int, after: int, up_to: int
) -> tuple[int, int]:
    """The first and last position of a node's successors in a range; (nodes, 0) if there are none."""
    first, last = len(position), 0
    for pair in range(precedence.first_pair[node], precedence.first_pair[node + 1]):
        at = position[precedence.pairs[pair, 1]]
        if after < at <= up_to:
            first, last = min(first, at), max(last, at)
    return first, last
