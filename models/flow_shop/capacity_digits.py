"""Capacities restated in small whole numbers, as in long subtraction, where times have many digits.

Whole units can then overload a machine by less than a solver's tolerance. So each place of the times gets
a row, and what that place leaves spare is carried down to the next.
"""

import math
from typing import Any

import numpy as np
import pyomo.environ as pyo

from shopbound.core.arrays import Floats
from shopbound.core.method import Model
from shopbound.core.steps import common_step
from shopbound.data.flow_shop.plant import Plant

_MOST_STEPS = 1e5  # in the longest time; at 1e6, one step is what a solver lets a whole number be off by
_FIRST_BASE = 16  # small, as SCIP's tolerance is a share of the row's limit
_BASE = 1024  # a carry that is off by 1e-6 is still harmless
_PLACES = 6  # which hold all of the longest time; the rest of others is rounded down, so no plan is lost
_UPWARDS = 1 + 1e-15  # these rows are exact, and the scorer's sum may round down

Loads = dict[tuple[int, int], list[tuple[float, Any]]]
"""For each machine and period, its times with the variables that take them."""


def has_long_times(plant: Plant) -> bool:
    return plant.whole_units and _are_long(np.append(plant.time, plant.setup_time))


def _are_long(times: Floats) -> bool:
    step = common_step(times)
    return step is None or times.max(initial=0) > _MOST_STEPS * float(step)


def add_digits(model: Model, loads: Loads, most_load: Floats) -> None:
    rows, most_spare = {}, {}
    for cell, terms in loads.items():
        times, variables = np.array([time for time, _ in terms]), [variable for _, variable in terms]
        most = np.array([variable.ub for variable in variables], dtype=float)
        if len(terms) > 1 and times @ most > most_load[cell] and _are_long(times):
            for place, (*digits, limit) in enumerate(_places(times, most_load[cell] * _UPWARDS)):
                used = pyo.quicksum(d * variable for d, variable in zip(digits, variables, strict=True) if d)
                rows[*cell, place] = limit - used
                # All lower places together take less than 1 for each unit, so more is never needed.
                most_spare[*cell, place] = float(most.sum()) * (place < _PLACES - 1)
    model.spare = pyo.Var(list(rows), domain=pyo.Integers, bounds=lambda _, *at: (0, most_spare[at]))

    def rule(_: Model, m: int, t: int, place: int) -> Any:
        carried = _BASE * model.spare[m, t, place - 1] if place else 0
        return model.spare[m, t, place] - carried - rows[m, t, place] <= 0

    model.capacity_digits = pyo.Constraint(list(rows), rule=rule)


def _places(times: Floats, limit: float) -> list[list[int]]:
    """The digits of the times and, last, of the limit. Powers of 2 keep each step exact."""
    rest = np.append(times, limit) * _FIRST_BASE / 2.0 ** math.ceil(math.log2(times.max()))
    places = []
    for _ in range(_PLACES):
        places.append([int(figure) for figure in rest])
        rest = rest % 1 * _BASE
    return places


def encode_digits(model: Model) -> None:
    """Once the lots and set-ups are set, each place carries down all that it can."""
    for at, row in model.capacity_digits.items():
        spare = model.spare[at]
        spare.set_value(0)
        spare.set_value(min(row.uslack(), spare.ub), skip_validation=True)
