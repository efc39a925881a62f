"""Arc costs for kernels. They are sums over stages, so n × n need not be stored."""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import kernel, lean_kernel


class Costs(NamedTuple):
    """A node is a batch, or the depot that closes an open sequence into a tour."""

    level: Ints
    """[node, stage]. The depot holds the start levels."""
    weight: Floats
    table: Floats
    """The stages' weighted matrices, end to end. A forbidden change is infinite."""
    offset: Ints
    """Where each stage's matrix begins in `table`; -1 for unit set-ups."""
    width: Ints
    dense: Floats
    """[from, to] where that is small enough to keep, else empty. Arcs that precedence bars are infinite."""
    depot: int
    """-1 for a cyclic sequence."""
    has_start: bool
    side_by_side: bool
    """A step costs its dearest stage, not their sum."""
    ceiling: float
    """Infinite, but for a search that may pass through forbidden arcs at this price."""


@lean_kernel
def stage_arc(costs: Costs, stage: int, i: int, j: int) -> float:
    """What one stage pays between two nodes."""
    if j == costs.depot or (i == costs.depot and not costs.has_start):
        return 0.0
    before, after = costs.level[i, stage], costs.level[j, stage]
    if costs.offset[stage] < 0:
        return float(costs.weight[stage]) if before != after else 0.0
    return min(float(costs.table[costs.offset[stage] + before * costs.width[stage] + after]), costs.ceiling)


@lean_kernel
def arc(costs: Costs, i: int, j: int) -> float:
    """What all stages pay between two nodes."""
    if costs.dense.shape[0]:
        return min(float(costs.dense[i, j]), costs.ceiling)
    total = 0.0
    for stage in range(len(costs.weight)):
        cost = stage_arc(costs, stage, i, j)
        total = max(total, cost) if costs.side_by_side else total + cost
    return min(total, costs.ceiling)


@lean_kernel
def arcs_from(costs: Costs, i: int, row: Floats) -> None:
    """Fills `row` with the cost of each arc out of a node; infinite to the node itself."""
    if costs.dense.shape[0]:
        for j in range(len(row)):
            row[j] = costs.dense[i, j]
    else:
        row[:] = 0.0
        if i != costs.depot or costs.has_start:
            for stage in range(len(costs.weight)):
                _add_stage(costs, stage, costs.level[i, stage], row)
        if costs.depot >= 0:
            row[costs.depot] = 0.0
    if costs.ceiling < np.inf:
        for j in range(len(row)):
            row[j] = min(row[j], costs.ceiling)
    row[i] = np.inf


@lean_kernel
def _add_stage(costs: Costs, stage: int, before: int, row: Floats) -> None:
    weight, is_unit, side_by_side = costs.weight[stage], costs.offset[stage] < 0, costs.side_by_side
    levels, setups = (
        costs.level[:, stage],
        costs.table[max(0, costs.offset[stage] + before * costs.width[stage]) :],
    )
    for j in range(len(row)):
        # An unsigned index spares numba its test for a negative one, which doubles the speed.
        cost = weight * (before != levels[j]) if is_unit else setups[np.uint64(levels[j])]
        row[j] = max(row[j], cost) if side_by_side else row[j] + cost


@lean_kernel
def tour_cost(costs: Costs, tour: Ints) -> float:
    total = 0.0
    for k in range(len(tour)):
        total += arc(costs, tour[k - 1], tour[k])
    return total


@lean_kernel
def stage_total(costs: Costs, stage: int, tour: Ints) -> float:
    total = 0.0
    for k in range(len(tour)):
        total += stage_arc(costs, stage, tour[k - 1], tour[k])
    return total


@kernel
def arc_costs(costs: Costs, tails: Ints, heads: Ints, stage: int) -> Floats:
    """The cost of each of a list of arcs: to one stage, or to all for a stage of -1."""
    found = np.empty(len(tails))
    for k in range(len(tails)):
        found[k] = (
            arc(costs, tails[k], heads[k]) if stage < 0 else stage_arc(costs, stage, tails[k], heads[k])
        )
    return found


@kernel
def all_arcs(costs: Costs) -> Floats:
    matrix = np.empty((len(costs.level), len(costs.level)))
    for i in range(len(matrix)):
        arcs_from(costs, i, matrix[i])
    return matrix
