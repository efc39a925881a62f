"""What one more unit of time on a machine would save, by the LP that keeps a plan's set-ups."""

import dataclasses
from typing import NamedTuple

import numpy as np

from shopbound.core.run import Run
from shopbound.core.settings import Settings
from shopbound.data.flow_shop import FlowShop, Plan
from shopbound.data.flow_shop.limits import limits_of
from shopbound.data.flow_shop.plant import Plant
from shopbound.data.flow_shop.scoring import Quantities, load, quantities_of
from shopbound.models.flow_shop.matrices import matrices_of
from shopbound.models.flow_shop.relaxation import loaded_lp, solve_afresh
from shopbound.models.solvers.highs import run_lp

_MOST_QUANTITIES = 60_000  # of a larger LP, even the presolve outlasts a short limit


class Bottleneck(NamedTuple):
    saving: float
    machine: int
    period: int


def bottlenecks(plant: Plant, quantities: Quantities, run: Run) -> tuple[list[Bottleneck], bool]:
    """The dearest first, and whether the run's time sufficed for all.

    A dual value overstates the saving where another limit binds within that unit, so those are tried out.
    """
    if plant.time.size + plant.net_demand.size > _MOST_QUANTITIES:
        return [], False
    # A lot's limit must not stand in for its machine's capacity.
    limits = limits_of(dataclasses.replace(plant, capacity=plant.capacity + np.inf))
    most = np.maximum(plant.capacity, load(plant, quantities.make))  # the plan may use the tolerance
    matrices = matrices_of(plant, limits._replace(load=most))
    program, values, setups = matrices.program, matrices.values(quantities), matrices.program.integer
    held = np.where(setups, values, 0.0)
    kept = dataclasses.replace(program, lower=held, upper=np.where(setups, held, program.upper))
    highs = loaded_lp(kept, plant.cost_unit)
    if not solve_afresh(highs, run):
        return [], False
    cost, rows = highs.getObjectiveValue(), matrices.capacity_rows
    duals = np.array(highs.getSolution().row_dual)[rows] / plant.time_unit
    holds_up_to = np.array(highs.getRanging()[1].row_bound_up.value_)
    found, complete = [], True
    for dual, m, t in sorted((duals[m, t], m, t) for m, t in np.argwhere(duals < 0).tolist()):
        saving, capacity, more = -dual, program.row_upper[rows[m, t]], 1 / plant.time_unit
        if holds_up_to[rows[m, t]] < capacity + more:
            highs.changeRowBounds(rows[m, t], -np.inf, capacity + more)
            solved = run_lp(highs, run)
            saving, complete = (cost - highs.getObjectiveValue()) * solved, complete and solved
            highs.changeRowBounds(rows[m, t], -np.inf, capacity)
        if saving > 1e-6 + 1e-12 * cost:
            found.append(Bottleneck(float(saving * plant.cost_unit), m, t))
    return sorted(found, key=_rank), complete


def _rank(bottleneck: Bottleneck) -> tuple[float, int, int]:
    return -float(f"{bottleneck.saving:.6g}"), bottleneck.period, bottleneck.machine


def bottlenecks_of(instance: FlowShop, plan: Plan) -> tuple[list[Bottleneck], bool]:
    run = Run(instance, Settings(time_limit=1.0))  # short, as this comes after the time limit or Ctrl-C
    return bottlenecks(instance._plant, quantities_of(instance._plant, plan), run)
