"""The unit-to-position model: Kubiak and Sethi's assignment, with a set-up saved for each unit in a run.

Nothing keeps a model's units in order. Out of order they can only cost more than the sequence does.
"""

from typing import Any

import pyomo.environ as pyo

from shopbound.core.method import Formulation, Model, Parameters, numbered
from shopbound.data.mixed_model import MixedModel, ModelSequence
from shopbound.data.mixed_model.mix import Mix, mix_of

MOST_UNITS = 300  # the model has about 2 × units² variables, each built in Python


def formulate(instance: MixedModel, _: Parameters) -> Model:
    """`place[m, j, p]`: unit j of model m is at position p. `follows`: straight after unit j − 1, too."""
    mix = mix_of(instance)
    model = pyo.ConcreteModel(name="mixed-model mip")
    units = [(m, j) for m, demand in enumerate(mix.demand.tolist()) for j in range(demand)]
    places = [(m, j, p) for m, j in units for p in _positions(mix, m, j)]
    runs_on = [(m, j, p) for m, j, p in places if j > 0 and mix.setup_weight > 0]
    model.place = pyo.Var(places, domain=pyo.Binary)
    model.follows = pyo.Var(runs_on, domain=pyo.Binary)

    def unit_has_one_position(model: Model, m: int, j: int) -> object:
        return sum(model.place[m, j, p] for p in _positions(mix, m, j)) == 1

    def position_has_one_unit(model: Model, p: int) -> object:
        return sum(model.place[m, j, p] for m, j in units if (m, j, p) in model.place) == 1

    def follower_is_placed(model: Model, m: int, j: int, p: int) -> object:
        return model.follows[m, j, p] <= model.place[m, j, p]

    def leader_is_placed(model: Model, m: int, j: int, p: int) -> object:
        return model.follows[m, j, p] <= model.place[m, j - 1, p - 1]

    model.unit_has_one_position = pyo.Constraint(units, rule=unit_has_one_position)
    model.position_has_one_unit = pyo.Constraint(range(mix.units), rule=position_has_one_unit)
    model.follower_is_placed = pyo.Constraint(runs_on, rule=follower_is_placed)
    model.leader_is_placed = pyo.Constraint(runs_on, rule=leader_is_placed)
    model.setups = pyo.Expression(expr=mix.units - pyo.quicksum(model.follows.values()))
    model.variation = pyo.Expression(expr=_variation(model, mix, units))
    model.cost = pyo.Objective(expr=mix.setup_weight * model.setups + mix.variation_weight * model.variation)
    return model


def _positions(mix: Mix, m: int, j: int) -> range:
    """Those that leave room for the model's earlier and later units."""
    return range(j, mix.units - int(mix.demand[m]) + j + 1)


def _variation(model: Model, mix: Mix, units: list[tuple[int, int]]) -> object:
    """r (position − due)² for each unit, split into its least value and a multiple of 1 / D."""
    total, terms = mix.units, []
    constant = mix.fixed_variation
    for m, j in units:
        demand = int(mix.demand[m])
        best = (2 * j + 1) * total // (2 * demand)
        constant += (demand * (2 * best + 1) - (2 * j + 1) * total) ** 2 / (4 * demand * total)
        terms += [
            (p - best) * (demand * (p + best + 1) - (2 * j + 1) * total) / total * model.place[m, j, p]
            for p in _positions(mix, m, j)
        ]
    return constant + pyo.quicksum(terms)


def encode(model: Model, instance: MixedModel, solution: ModelSequence) -> None:
    mix = mix_of(instance)
    order, made = mix.order(solution).tolist(), [0] * len(mix.names)
    for p, m in enumerate(order):
        model.place[m, made[m], p].value = 1
        if (m, made[m], p) in model.follows and order[p - 1] == m:
            model.follows[m, made[m], p].value = 1
        made[m] += 1


def decode(model: Model, instance: MixedModel) -> ModelSequence:
    placed = sorted((p, m) for (m, _, p), place in model.place.items() if (place.value or 0) > 0.5)
    return mix_of(instance).solution(m for _, m in placed)


def why_not_applicable(instance: MixedModel) -> str | None:
    if sum(instance.demand.values()) > MOST_UNITS:
        return f"it has a variable for each unit at each position, so it takes at most {MOST_UNITS} units"
    return None


def indices(instance: MixedModel) -> dict[str, dict[Any, int]]:
    return {"model": numbered(mix_of(instance).names)}


METHOD = Formulation(
    summary="Units to positions, with a set-up saved for each unit that follows its own model.",
    parameters=Parameters,
    formulate=formulate,
    indices=indices,
    encode=encode,
    decode=decode,
    why_not_applicable=why_not_applicable,
)
