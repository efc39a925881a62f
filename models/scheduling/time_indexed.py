"""`time-indexed`: Sousa and Wolsey's binaries for when each job ends, tied to the arcs and times of `mip`.

    ends_in[l, j, t]   job j ends on line l in period t of that line's open time

The periods give the relaxation its strength. The arcs keep the model exact, however long a period is.
"""

import math

import numpy as np
import pyomo.environ as pyo
from pydantic import Field

from shopbound.core.method import Formulation, Model, Parameters
from shopbound.data.scheduling import Schedule, Scheduling
from shopbound.models.scheduling import mip
from shopbound.models.scheduling.clashes import explain

MOST_PLACES = 2_000  # pairs of a job and a line that can run it


class Periods(Parameters):
    periods: int = Field(80, ge=1, le=5_000, description="The most periods that the horizon is cut into.")


def formulate(instance: Scheduling, parameters: Periods) -> Model:
    model, shop = mip.formulate(instance, Parameters()), mip.on_solvers_clock(instance)[0]
    model.name, lines, jobs = "scheduling time-indexed", range(shop.lines), range(shop.jobs)
    horizon = [shop.open_horizon(k) for k in lines]
    length = max(1, math.ceil((max(horizon) + 1) / parameters.periods))
    model.period_length = pyo.Param(initialize=length)
    ready = [shop.open_time(k, np.maximum(shop.release, shop.available[k])) + shop.duration[k] for k in lines]
    periods = {
        (k, j): range(int(ready[k][j] // length), int(horizon[k] // length) + 1) for k, j in model.runs_on
    }
    model.ends_in = pyo.Var([(k, j, t) for (k, j), own in periods.items() for t in own], domain=pyo.Binary)
    begins = [shop.clock_time(k, length * np.arange(parameters.periods + 1.0)) for k in lines]

    def choices(j: int) -> list[tuple[int, int, Model]]:
        return [(k, t, model.ends_in[k, j, t]) for k in lines for t in periods.get((k, j), ())]

    def ends_once(model: Model, k: int, j: int) -> object:
        return sum(model.ends_in[k, j, t] for t in periods[k, j]) == model.runs_on[k, j]

    def one_job_at_a_time(model: Model, k: int, t: int) -> object:
        """As period t begins. A job runs then if it ends in t or later, but began before."""
        own = [(j, int(shop.duration[k, j] // length)) for j in jobs if (k, j) in periods]
        running = [
            model.ends_in[k, j, u] for j, whole in own for u in range(t, t + whole) if u in periods[k, j]
        ]
        return pyo.quicksum(running) <= 1 if len(running) > 1 else pyo.Constraint.Skip

    def ends_within_period(model: Model, j: int) -> object:
        return (0, model.open_end[j] - pyo.quicksum(length * t * it for _, t, it in choices(j)), length - 1)

    def tardy_by_period(model: Model, j: int) -> object:
        due = max(shop.due[j], 0)
        return model.tardiness[j] >= pyo.quicksum(max(0, begins[k][t] - due) * it for k, t, it in choices(j))

    def late_by_period(model: Model, j: int) -> object:
        return model.is_late[j] >= pyo.quicksum(it for k, t, it in choices(j) if begins[k][t] > shop.due[j])

    model.ends_once = pyo.Constraint(list(periods), rule=ends_once)
    model.one_job_at_a_time = pyo.Constraint(lines, range(parameters.periods), rule=one_job_at_a_time)
    model.ends_within_period = pyo.Constraint(jobs, rule=ends_within_period)
    model.tardy_by_period = pyo.Constraint(list(model.tardiness), rule=tardy_by_period)
    model.late_by_period = pyo.Constraint(list(model.is_late), rule=late_by_period)
    return model


def encode(model: Model, instance: Scheduling, solution: Schedule) -> None:
    mip.encode(model, instance, solution)
    for k, order in enumerate(instance._orders(solution)):
        for j in order:
            model.ends_in[k, j, int(model.open_end[j].value // pyo.value(model.period_length))].value = 1


def why_not_applicable(instance: Scheduling) -> str | None:
    if (places := np.count_nonzero(instance._shop.duration < np.inf)) > MOST_PLACES:
        return (
            f"it has {places:,} pairs of a job and a line that can run it, and the limit is {MOST_PLACES:,}"
        )
    return mip.why_not_applicable(instance)


METHOD = Formulation(
    summary="The arcs of `mip`, with a binary for each job, line and period in which it may end.",
    parameters=Periods,
    formulate=formulate,
    encode=encode,
    decode=mip.decode,
    explain=explain,
    indices=mip.indices,
    why_not_applicable=why_not_applicable,
)
