"""A theoretical upper bound on the least total, for Meloni's merge. It needs no search.

Group the batches by their level of one stage. Run the groups in random order, and each group's batches
in random order. Some such sequence costs no more than their mean, which has a closed form. For two unit
stages it is at most (batches − 1) + (levels − 1), as the grouped stage changes only between groups.
"""

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.data.changeover.network import Network


def grouping_bound(network: Network) -> float | None:
    """None where precedence may forbid grouping, or no batches share a level that costs anything to change.

    A forbidden change counts at the network's ceiling, as it does in the search.
    """
    levels = network.level[: network.batches].T
    matrices = [None if m is None else np.minimum(m, network.ceiling) for m in network.matrices]
    savings = []
    for stage, matrix, level in zip(network.instance.stages, matrices, levels, strict=True):
        groups = int(level.max()) + 1
        a_change = stage.weight if matrix is None else float(matrix.mean())
        savings.append((network.batches - groups) * a_change * (groups > 1))
    if network.instance.precedence or not max(savings):
        return None
    group = levels[int(np.argmax(savings))]
    return sum(_mean_stage_total(network, stage, matrix, group) for stage, matrix in enumerate(matrices))


def _mean_stage_total(network: Network, stage: int, matrix: Floats | None, group: Ints) -> float:
    """What one stage pays, on average over all sequences that keep the groups together."""
    instance, level = network.instance, network.level[: network.batches, stage]
    weight, width = instance.stages[stage].weight, int(network.level[:, stage].max()) + 1
    size = np.bincount(group)

    def to_mix(shares: Floats) -> Floats:
        """For each level, the cost of changing from it to a mix of levels."""
        return weight * (shares.sum() - shares) if matrix is None else matrix @ shares

    # For each group, the summed cost of all ordered pairs of its batches.
    pair_costs = np.zeros(len(size))
    members = np.split(level[np.argsort(group, kind="stable")], np.cumsum(size)[:-1])
    for g in np.flatnonzero(size > 1):
        used, count = np.unique(members[g], return_counts=True)
        if matrix is None:
            pair_costs[g] = weight * (size[g] ** 2 - count @ count)
        else:
            pair_costs[g] = count @ matrix[np.ix_(used, used)] @ count
    # A group of m batches takes m − 1 steps, each along one of its m (m − 1) pairs.
    within = (pair_costs / size).sum()
    # So with the k groups. Each is entered and left at a random one of its batches.
    groups, at_ends = len(size), np.bincount(level, 1 / size[group], width).astype(float)
    across = at_ends @ to_mix(at_ends) - (pair_costs / size**2).sum()
    between = (groups - (not instance.cyclic)) * across / (groups * (groups - 1))
    from_start = to_mix(at_ends)[network.level[-1, stage]] / groups if instance.start else 0.0
    return float(within + between + from_start)
