"""The objective of a model that counts each stage's set-ups, as `model.changes[stage]`."""

from typing import Any

import pyomo.environ as pyo

from shopbound.core.method import Model
from shopbound.data.changeover import Changeover
from shopbound.models.solvers.bridge import declare_cost


def weighted_changes(model: Model, instance: Changeover) -> list[Any]:
    return [stage.weight * model.changes[s] for s, stage in enumerate(instance.stages)]


def minimise_busiest_stage(model: Model, instance: Changeover) -> None:
    totals = weighted_changes(model, instance)
    most = len(instance.batches) * max(stage.weight for stage in instance.stages)
    model.busiest = pyo.Var(bounds=(0, most))
    declare_cost(model, model.busiest, instance._step())
    model.no_stage_is_busier = pyo.Constraint(range(len(totals)), rule=lambda m, s: totals[s] <= m.busiest)
    model.cost = pyo.Objective(expr=model.busiest)


def encode_changes(model: Model, instance: Changeover, changes: list[int]) -> None:
    for s, count in enumerate(changes):
        model.changes[s].value = count
    if instance.objective == "max":
        model.busiest.value = max(map(pyo.value, weighted_changes(model, instance)))
