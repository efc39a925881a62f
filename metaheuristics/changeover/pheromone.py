"""The pheromone of an ant colony system, as a multiple of its starting value.

Only arcs of a best sequence ever rise above that value, so each node lists a few, and n × n is not stored.
"""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import lean_kernel

_ARCS_A_NODE = 32  # a node that has had more successors in best sequences forgets the faintest


class Pheromone(NamedTuple):
    head: Ints
    """[node, slot]: where a marked arc leads. Free slots come last, and hold -1."""
    amount: Floats


def fresh_pheromone(nodes: int) -> Pheromone:
    return Pheromone(np.full((nodes, _ARCS_A_NODE), -1), np.ones((nodes, _ARCS_A_NODE)))


@lean_kernel
def pheromone_from(pheromone: Pheromone, node: int, row: Floats) -> None:
    """Fills a row with the pheromone on each arc out of a node."""
    row[:] = 1.0
    for slot in range(_ARCS_A_NODE):
        if pheromone.head[node, slot] < 0:
            break
        row[pheromone.head[node, slot]] = pheromone.amount[node, slot]


@lean_kernel
def local_update(pheromone: Pheromone, node: int, head: int, share: float) -> None:
    """The local update: an arc that an ant takes moves back towards the starting value."""
    for slot in range(_ARCS_A_NODE):
        if pheromone.head[node, slot] == head:
            pheromone.amount[node, slot] += share * (1.0 - pheromone.amount[node, slot])
            break


@lean_kernel
def global_update(pheromone: Pheromone, order: Ints, target: float, share: float) -> None:
    """The global update: the arcs of the best sequence move towards the target."""
    for k in range(len(order)):
        node = order[k - 1]
        slot = _slot_for(pheromone, node, order[k])
        pheromone.amount[node, slot] += share * (target - pheromone.amount[node, slot])


@lean_kernel
def _slot_for(pheromone: Pheromone, node: int, head: int) -> int:
    """The arc's slot; else a free one; else that of the faintest arc, which is forgotten."""
    faintest = 0
    for slot in range(_ARCS_A_NODE):
        if pheromone.head[node, slot] == head:
            return slot
        if pheromone.head[node, slot] < 0:
            faintest = slot
            break
        if pheromone.amount[node, slot] < pheromone.amount[node, faintest]:
            faintest = slot
    pheromone.head[node, faintest], pheromone.amount[node, faintest] = head, 1.0
    return faintest
