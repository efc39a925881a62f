"""The counting bound: every level in use must be changed to, and every distinct batch needs a change."""

import numpy as np

from shopbound.core.steps import ROUNDING
from shopbound.data.changeover.network import Network


def counting_bound(network: Network) -> float:
    """Infinite if some level cannot be reached."""
    instance, level = network.instance, network.level[: network.batches]
    entries, cheapest = zip(*(_stage_floor(network, k) for k in range(len(instance.stages))), strict=True)
    distinct = {*map(tuple, level.tolist()), *([tuple(network.level[-1].tolist())] if instance.start else [])}
    steps = len(distinct) - (not instance.cyclic or len(distinct) == 1)
    every_step = steps * min(cheapest) if steps else 0.0
    if network.by_stage:
        counted = network.caps == np.inf
        spared = float(network.caps[~counted].sum()) * (1 + ROUNDING)  # it may cancel most of the sum
        busiest = float(np.array(entries)[counted].max())
        return max(busiest, (max(sum(entries), every_step) - spared) / int(counted.sum()))
    if network.costs.side_by_side:
        return float(max(every_step, *entries))
    first_entries = int(network.level.max(axis=0).sum()) + instance.cyclic * len(entries)
    other_steps = (steps - first_entries) * min(cheapest) if steps > first_entries else 0.0
    return float(max(every_step, sum(entries) + other_steps))


def _stage_floor(network: Network, stage: int) -> tuple[float, float]:
    """The least that a stage pays in all, and the least for one change."""
    instance, matrix = network.instance, network.matrices[stage]
    count = int(network.level[:, stage].max()) + 1
    if count == 1:
        return 0.0, np.inf
    if matrix is None:
        into = np.full(count, instance.stages[stage].weight, dtype=float)
    else:
        into = np.where(np.eye(count, dtype=bool), np.inf, matrix).min(axis=0)
    cheapest = float(into.min())
    if not instance.cyclic:
        into[network.level[-1, stage] if instance.start else into.argmax()] = 0.0
    return float(into.sum()), cheapest
