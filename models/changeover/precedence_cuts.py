"""Cuts from precedence (Balas, Fischetti and Pulleyblank).

If a runs before b, the stretch from a to b avoids all that comes before a or after b. So a unit of
flow must get from a to b without those nodes. The depot serves as both the first node and the last.
"""

import numpy as np

from shopbound.core.arrays import Flags, Floats, Ints
from shopbound.core.kernels import kernel
from shopbound.data.changeover.network import Network

_MOST_STRETCHES = 1_500  # each takes a maximum flow, so a round tests a random sample


def violated_stretches(
    network: Network, tails: Ints, heads: Ints, flow: Floats, rng: np.random.Generator
) -> list[tuple[Flags, Flags]]:
    """Each cut as the nodes inside it, and the heads that it excludes."""
    before, depot = network.precedence.before, network.depot
    stretches = [
        *network.precedence.pairs.tolist(),
        *([depot, node] for node in np.flatnonzero(before.any(axis=1))),
        *([node, depot] for node in np.flatnonzero(before.any(axis=0))),
    ]
    found = {}
    for k in rng.permutation(len(stretches))[:_MOST_STRETCHES]:
        source, sink = stretches[k]
        avoided = before[:, source] | before[sink]
        avoided[depot] = depot not in (source, sink)
        usable = ~(avoided[tails] | avoided[heads])
        inside = np.zeros(network.nodes, bool)
        if _falls_short(tails[usable], heads[usable], flow[usable], int(source), int(sink), inside):
            found[inside.tobytes() + avoided.tobytes()] = (inside, inside | avoided)
    return list(found.values())


@kernel
def _falls_short(tails: Ints, heads: Ints, capacity: Floats, source: int, sink: int, reached: Flags) -> bool:
    """Whether less than a unit can flow. If so, `reached` is the source's side of the least cut."""
    used, via, total = np.zeros(len(capacity)), np.empty(len(reached), np.int64), 0.0
    while total < 1 - 1e-3:
        reached[:] = False
        reached[source] = growing = True
        while growing and not reached[sink]:
            growing = False
            for k in range(len(capacity)):
                if reached[tails[k]] and not reached[heads[k]] and capacity[k] - used[k] > 1e-9:
                    reached[heads[k]], via[heads[k]], growing = True, k, True
                elif reached[heads[k]] and not reached[tails[k]] and used[k] > 1e-9:
                    reached[tails[k]], via[tails[k]], growing = True, k, True
        if not reached[sink]:
            return True
        total += _push(tails, heads, capacity, used, via, source, sink)
    return False


@kernel
def _push(
    tails: Ints, heads: Ints, capacity: Floats, used: Floats, via: Ints, source: int, sink: int
) -> float:
    amount, node = 1.0, sink
    while node != source:
        k = via[node]
        amount = min(amount, capacity[k] - used[k] if heads[k] == node else used[k])
        node = tails[k] + heads[k] - node
    node = sink
    while node != source:
        k = via[node]
        used[k] += amount if heads[k] == node else -amount
        node = tails[k] + heads[k] - node
    return amount
