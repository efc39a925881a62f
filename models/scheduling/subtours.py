"""Sets of states that a mix of paths circles in. Any schedule enters each such set at least once."""

import numpy as np

from shopbound.core.arrays import Flags, Floats, Ints

_LEAST_SHORTFALL = 0.05  # a cut that is broken by less hardly lifts the bound


def violated_sets(flow: Floats, states: Ints) -> list[Flags]:
    """Keeps joining the two sets with the most flow between them. The worst come first."""
    between = flow[np.ix_(states, states)]
    inflow = flow.sum(axis=0)[states] - between.diagonal()
    between = between + between.T
    np.fill_diagonal(between, 0)
    members = np.eye(len(flow), dtype=bool)[states]
    found = [(members[k].copy(), 1 - inflow[k]) for k in np.flatnonzero(inflow < 1 - _LEAST_SHORTFALL)]
    for _ in range(len(states) - 1):
        kept, joined = divmod(int(between.argmax()), len(states))
        if between[kept, joined] <= 0:
            break
        inflow[kept] += inflow[joined] - between[kept, joined]
        members[kept] |= members[joined]
        between[kept] += between[joined]
        between[:, kept] = between[kept]
        between[joined] = between[:, joined] = between[kept, kept] = 0
        if inflow[kept] < 1 - _LEAST_SHORTFALL:
            found.append((members[kept].copy(), 1 - inflow[kept]))
    return [members for members, _ in sorted(found, key=lambda it: -it[1])]
