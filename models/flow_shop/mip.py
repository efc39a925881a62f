"""`mip`: the cost model of Asadi et al., with its flow and stock balances mended, and with set-ups."""

from typing import Annotated, Any, Literal

import numpy as np
import pyomo.environ as pyo
from pydantic import Field

from shopbound.core.arrays import Flags, Floats
from shopbound.core.errors import InputError
from shopbound.core.method import Formulation, Model, Parameters, numbered
from shopbound.core.records import Amount
from shopbound.data.flow_shop import FlowShop, Plan, scoring
from shopbound.data.flow_shop.limits import Limits, limits_of, most_closing_surplus, useful_closing_surplus
from shopbound.data.flow_shop.plant import Plant
from shopbound.data.flow_shop.solutions import plan_of
from shopbound.models.flow_shop import capacity_digits, facility_location
from shopbound.models.flow_shop.infeasibility import explain
from shopbound.models.solvers.bridge import declare_grid

# Pyomo builds a model row by row in Python, so a larger one would use up the time and the memory.
_MOST_QUANTITIES = 100_000
_MOST_SHARES = {"auto": 150_000, "always": 400_000}
# A set-up needs a finite largest lot, and CP-SAT a limit on every variable. A solver takes a set-up of 1e-6
# for none, so a lot's limit must not dwarf the demand either.
_LARGEST_CLOSING, _MOST_DEMANDS, _DEFAULT_CLOSING = 100_000, 10, 1_000


class MipParameters(Parameters):
    tighten: Annotated[
        Literal["auto", "always", "never"],
        Field(
            description="Add the facility-location rows for set-ups: auto (if not too many), always, never."
        ),
    ] = "auto"
    closing_stock: Annotated[
        Amount | None,
        Field(description="The most surplus of each product at the end. By default, what the plant allows."),
    ] = None


def formulate(instance: FlowShop, parameters: MipParameters) -> Model:
    plant = instance._plant
    possible = most_closing_surplus(plant)
    closing = _closing_surplus(plant, possible, parameters.closing_stock)
    limits, model = limits_of(plant, closing), pyo.ConcreteModel(name="flow_shop")
    add_variables(model, plant, limits)
    add_costs(model, plant)
    same_amount_in_each_workshop(model, plant)
    stock_balances(model, plant)
    machine_capacities(model, plant, limits)
    stock_limits(model, plant, limits)
    closing_stocks(model, plant, closing, possible)
    lots_need_setups(model, limits)
    if parameters.tighten != "never":
        if (count := facility_location.count_shares(plant, limits)) <= _MOST_SHARES[parameters.tighten]:
            facility_location.add_shares(model, plant, limits)
        elif parameters.tighten == "always":
            raise InputError(f"mip: tightening would add {count:,} variables. Use tighten=auto or never.")
    return model


def _closing_surplus(plant: Plant, possible: Floats, given: float | None) -> Floats:
    if given is not None:
        most = np.floor(given) if plant.whole_units else given
        return np.minimum(possible, np.maximum(most, useful_closing_surplus(plant)))
    demand = plant.net_demand.sum(axis=1)
    is_limited = possible <= np.maximum(_LARGEST_CLOSING, _MOST_DEMANDS * demand)
    return np.where(is_limited, possible, np.maximum(_DEFAULT_CLOSING, demand))


def _cells(chosen: Flags) -> list[tuple[int, int]]:
    return [(row, t) for row, t in np.argwhere(chosen).tolist()]


def add_variables(model: Model, plant: Plant, limits: Limits) -> None:
    """Each is indexed by an operation or a product, and a period, counted from 0."""

    def variable(most: Floats, domain: Any, where: Flags) -> Any:
        return pyo.Var(_cells(where), domain=domain, bounds=lambda _, i, t: (0, max(0.0, float(most[i, t]))))

    units = pyo.NonNegativeIntegers if plant.whole_units else pyo.NonNegativeReals
    always = np.ones_like(plant.for_sale)
    model.make = variable(limits.make, units, limits.make > 0)
    model.buy = variable(limits.buy, units, plant.for_sale)
    model.output = variable(limits.supply * plant.has_route[:, None], pyo.NonNegativeReals, always)
    model.surplus = variable(limits.surplus, pyo.NonNegativeReals, always)
    model.setup = pyo.Var(_cells(plant.has_setup & (limits.make > 0)), domain=pyo.Binary)
    if plant.losing.size:
        model.short = variable(
            limits.short, units if plant.parts == 1 else pyo.NonNegativeReals, plant.may_lose
        )
    if plant.whole_units:
        declare_grid(model, model.output)
        declare_grid(model, model.surplus, 1 / plant.parts)
    if plant.parts > 1:
        declare_grid(model, model.short, 1 / plant.parts)


def _lost_sales(model: Model) -> Any:
    """The variable `short`, which a model has only if some product has a shortage cost."""
    return getattr(model, "short", {})


def add_costs(model: Model, plant: Plant) -> None:
    priced = (
        (model.make, plant.cost),
        (model.setup, plant.setup_cost),
        (model.buy, plant.price),
        (_lost_sales(model), plant.shortage_cost),
        (model.surplus, plant.holding),
    )
    terms = (float(costs[cell]) * variable[cell] for variable, costs in priced for cell in variable)
    model.cost = pyo.Objective(expr=pyo.quicksum(terms) + plant.forced_holding_cost)


def same_amount_in_each_workshop(model: Model, plant: Plant) -> None:
    def rule(_: Model, s: int, t: int) -> Any:
        lots = (model.make[k, t] for k in plant.operations_of(s) if (k, t) in model.make)
        return pyo.quicksum(lots) == model.output[int(plant.product_of_stage[s]), t]

    model.flow = pyo.Constraint(range(len(plant.product_of_stage)), range(plant.periods), rule=rule)


def stock_balances(model: Model, plant: Plant) -> None:
    def rule(_: Model, p: int, t: int) -> Any:
        before = model.surplus[p, t - 1] if t else 0
        bought = model.buy[p, t] if plant.for_sale[p, t] else 0
        lost = model.short[p, t] if plant.may_lose[p, t] else 0
        return before + model.output[p, t] + bought + lost - model.surplus[p, t] == float(
            plant.net_demand[p, t]
        )

    model.balance = pyo.Constraint(model.surplus.index_set(), rule=rule)


def machine_capacities(model: Model, plant: Plant, limits: Limits) -> None:
    loads: capacity_digits.Loads = {}
    time, setup_time, capacity = (it / plant.time_unit for it in (plant.time, plant.setup_time, limits.load))
    for variable, times in ((model.make, time), (model.setup, setup_time)):
        for k, t in variable:
            if times[k, t] and np.isfinite(capacity[plant.machine[k], t]):
                loads.setdefault((int(plant.machine[k]), t), []).append((float(times[k, t]), variable[k, t]))
    model.capacity = pyo.Constraint(
        sorted(loads),
        rule=lambda _, m, t: (
            pyo.quicksum(each * units for each, units in loads[m, t]) <= float(capacity[m, t])
        ),
    )
    if capacity_digits.has_long_times(plant):
        capacity_digits.add_digits(model, loads, plant.most_load / plant.time_unit)


def stock_limits(model: Model, plant: Plant, limits: Limits) -> None:
    most = plant.most_surplus
    model.max_stock = pyo.Constraint(
        _cells(np.isfinite(most)), rule=lambda _, p, t: model.surplus[p, t] <= float(most[p, t])
    )
    model.storage = pyo.Constraint(
        np.flatnonzero(np.isfinite(limits.storage)).tolist(),
        rule=lambda _, t: (
            pyo.quicksum(model.surplus[p, t] for p in range(len(most))) <= float(limits.storage[t])
        ),
    )


def closing_stocks(model: Model, plant: Plant, closing: Floats, possible: Floats) -> None:
    """The only rows that cut off valid plans. A product has one if the plant does not limit its stock."""
    model.closing_stock = pyo.Constraint(
        np.flatnonzero(closing < possible).tolist(),
        rule=lambda _, p: model.surplus[p, plant.periods - 1] <= float(closing[p]),
    )


def lots_need_setups(model: Model, limits: Limits) -> None:
    model.lot = pyo.Constraint(
        model.setup.index_set(),
        rule=lambda _, k, t: model.make[k, t] <= float(limits.make[k, t]) * model.setup[k, t],
    )


def encode(model: Model, instance: FlowShop, solution: Plan) -> None:
    plant = instance._plant
    make, buy, short = quantities = scoring.quantities_of(plant, solution)
    output = scoring.output(plant, make)
    for variable, values in (
        (model.make, make),
        (model.buy, buy),
        (_lost_sales(model), short),
        (model.setup, make > 0),
        (model.output, output),
        (model.surplus, scoring.surplus(plant, quantities)),
    ):
        for cell, own in variable.items():
            own.set_value(float(values[cell]), skip_validation=True)
    if hasattr(model, "spare"):
        capacity_digits.encode_digits(model)
    if hasattr(model, "made_for"):
        facility_location.encode_shares(model, plant, quantities)


def decode(model: Model, instance: FlowShop) -> Plan:
    plant = instance._plant
    quantities = scoring.no_quantities(plant)
    for variable, values in zip((model.make, model.buy, _lost_sales(model)), quantities, strict=True):
        for cell, own in variable.items():
            values[cell] = own.value or 0.0
    return plan_of(plant, quantities)


def indices(instance: FlowShop) -> dict[str, dict[Any, int]]:
    plant = instance._plant
    operations = zip(plant.machine, plant.product, strict=True)
    return {
        "product": numbered(plant.products),
        "period": numbered(plant.period_names),
        "operation": numbered((plant.machines[m], plant.products[p]) for m, p in operations),
    }


METHOD = Formulation(
    summary="The cost model of Asadi et al., with its balances mended, and tightened for set-ups.",
    parameters=MipParameters,
    formulate=formulate,
    indices=indices,
    encode=encode,
    decode=decode,
    explain=lambda instance, run: explain(instance._plant, run),
    why_not_applicable=lambda instance: instance._why_too_large(_MOST_QUANTITIES),
)
