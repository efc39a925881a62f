"""What one more unit of time on a machine would save, by the LP that keeps a plan's set-ups."""

import dataclasses
from typing import NamedTuple

import numpy as np

from shopbound.data.flow_shop.limits import limits_of
from shopbound.data.flow_shop.plant import Plant
from shopbound.data.flow_shop.scoring import Quantities
from shopbound.data.run import Run
from shopbound.models.flow_shop.matrices import matrices_of
from shopbound.models.flow_shop.relaxation import loaded_lp
from shopbound.models.solvers.highs import run_lp


class Bottleneck(NamedTuple):
    saving: float
    machine: int
    period: int


def bottlenecks(plant: Plant, quantities: Quantities, run: Run) -> tuple[list[Bottleneck], bool]:
    """The dearest first, and whether the run's time sufficed for all.

    A dual value overstates the saving where another limit binds at once, so each is tried out.
    """
    # A lot's limit must not stand in for its machine's capacity.
    matrices = matrices_of(plant, limits_of(dataclasses.replace(plant, capacity=plant.capacity + np.inf)))
    program, values, setups = matrices.program, matrices.values(quantities), matrices.program.integer
    held = np.where(setups, values, 0.0)
    highs = loaded_lp(dataclasses.replace(program, lower=held, upper=np.where(setups, held, program.upper)))
    if not run_lp(highs, run):
        return [], False
    cost, rows = highs.getObjectiveValue(), matrices.capacity_rows
    duals = np.array(highs.getSolution().row_dual)[rows]
    found = []
    for _, m, t in sorted((duals[m, t], m, t) for m, t in np.argwhere(duals < -1e-7).tolist()):
        highs.changeRowBounds(rows[m, t], -np.inf, plant.capacity[m, t] + 1)
        if not run_lp(highs, run):
            return sorted(found, key=_rank), False
        if (saving := cost - highs.getObjectiveValue()) > 1e-6 + 1e-12 * cost:
            found.append(Bottleneck(saving, m, t))
        highs.changeRowBounds(rows[m, t], -np.inf, plant.capacity[m, t])
    return sorted(found, key=_rank), True


def _rank(bottleneck: Bottleneck) -> tuple[float, int, int]:
    return -round(bottleneck.saving, 6), bottleneck.period, bottleneck.machine
