"""Safety stock and lost sales, in every method and bound."""

import math
import os

import pyomo.environ as pyo
import pytest
from flow_shop_truth import assert_proved, one_machine, optimum, tiny_plant_with_shortages

import shopbound
from shopbound.models.flow_shop import mip

SEEDS = range(*map(int, os.environ.get("SHOPBOUND_CASES", "0:25").split(":")))
BOUNDS = ["unit-cost", "lagrangian", "lp"]
LIMITS = {"time_limit": 120, "threads": 1}


def rows(**units):
    def row(key, t, quantity):
        return {"period": t, "product": "P", "quantity": quantity} | (
            {"machine": "m"} if key == "make" else {}
        )

    return {"make": [], "buy": []} | {
        key: [row(key, t, it) for t, it in enumerate(own, 1) if it] for key, own in units.items()
    }


@pytest.mark.parametrize("seed", SEEDS)
def test_every_method_agrees_with_enumeration(seed):
    plant = tiny_plant_with_shortages(seed)
    truth = optimum(plant)
    for method in ("auto", "mip@highs", "mip@scip", "mip@cp-sat"):
        assert_proved(shopbound.solve(plant, method, **LIMITS), truth)
    for name in BOUNDS:
        assert (shopbound.bound(plant, name, **LIMITS).bound or 0) <= truth + 1e-9
    if truth < math.inf:
        for method in ("relax-and-fix", "asadi-ga"):
            found = shopbound.solve(plant, method, guide="none", iterations=5, **LIMITS)
            assert found.objective >= truth - 1e-9


@pytest.mark.parametrize("seed", SEEDS)
def test_solvers_agree_on_continuous_quantities(seed):
    plant = tiny_plant_with_shortages(seed) | {"whole_units": False}
    plain = shopbound.solve(plant, "mip@scip", parameters={"tighten": "never"}, **LIMITS)
    truth = math.inf if plain.objective is None else plain.objective
    for method in ("auto", "mip@highs"):
        assert_proved(shopbound.solve(plant, method, **LIMITS), truth)
    for name in BOUNDS:
        assert (shopbound.bound(plant, name, **LIMITS).bound or 0) <= truth + 1e-9


@pytest.mark.parametrize(
    ("solution", "said"),
    [
        (
            rows(make=[5, 0], short=[0, 3]),
            ["after period 1, the stock of 'P' is 1, below its min_stock of 2"],
        ),
        (rows(make=[6, 0], short=[0, 4]), ["in period 2, 4 of 'P' are lost, but its demand is only 3"]),
        (rows(make=[6, 0], short=[0, 1.5]), ["1.5 of 'P' lost in period 2: quantities must be whole"]),
        (rows(make=[6, 0]), ["by period 2, 'P' is 1 short of its demand"]),
        (
            rows(make=[5, 3], short=[1]),
            ["1 of 'P' lost in period 1: it has no shortage cost, so its demand must be met"],
        ),
        (rows(make=[6, 0], short=[0, 1]), []),
    ],
)
def test_each_broken_rule_is_told(solution, said):
    product = {"name": "P", "demand": [4, 3], "min_stock": [2, 0], "shortage_cost": [None, 7]}
    assert shopbound.FlowShop(**one_machine([product], {"P": {}})).violations(solution) == said


@pytest.mark.parametrize("method", ["auto", "mip@highs", "mip@scip", "mip@cp-sat"])
@pytest.mark.parametrize(("demand", "truth"), [(2.1, 20 + 3), (2.9, 30), (7 / 3, 20 + 30 * 0.33333)])
def test_part_of_a_unit_is_lost_or_made_whole(method, demand, truth):
    plant = one_machine([{"name": "P", "demand": [demand], "shortage_cost": 30}], {"P": {"cost": 10}})
    assert_proved(shopbound.solve(plant, method, **LIMITS), truth)


def test_only_a_plant_with_a_shortage_cost_writes_lost_sales():
    product = {"name": "P", "demand": [4], "outside_cost": 5}
    for more, wanted in (
        ({}, rows(buy=[4])),
        ({"shortage_cost": 9}, rows(buy=[4], short=[])),
        ({"shortage_cost": 2}, rows(short=[4])),
    ):
        instance = shopbound.FlowShop(periods=1, products=[product | more])
        assert shopbound.solve(instance, **LIMITS).to_dict()["solution"] == wanted
        assert instance.to_dict()["products"] == [product | more | {"initial_stock": 0, "holding_cost": 0}]


def test_a_plans_rounding_errors_in_lost_sales_gain_nothing():
    product = {"name": "P", "demand": [4], "shortage_cost": 1e6}
    plant = one_machine([product], {"P": {"time": 2, "cost": 1}}, 7, whole_units=False)
    check = shopbound.gap(plant, rows(make=[3.5000017], short=[0.4999964]))
    assert (check.status, check.objective) == ("optimal", pytest.approx(500_003.5, rel=1e-12))


def test_a_plan_that_loses_sales_keeps_every_row_of_the_model():
    product = {"name": "P", "demand": [2, 3, 4], "min_stock": 1, "holding_cost": 1, "shortage_cost": 7}
    instance = shopbound.FlowShop(**one_machine([product | {"outside_cost": 9}], {"P": {"setup_cost": 4}}))
    plan = rows(make=[3, 0, 2], buy=[1, 0, 1], short=[1, 2, 3])
    model = shopbound.formulate(instance, "mip")
    mip.encode(model, instance, mip.Plan.from_dict(plan))
    assert min(row.slack() for row in model.component_data_objects(pyo.Constraint)) >= 0
    assert pyo.value(model.cost) == instance.score(plan) == 8 + 18 + 42 + (3 + 2 + 4)


@pytest.mark.parametrize(
    ("product", "more", "said"),
    [
        (
            {"min_stock": 8, "max_stock": 5},
            {},
            "3 too small after period 1, when even the leanest plan that keeps",
        ),
        ({"min_stock": 15}, {}, "'P' is 5 short of its demand and min_stock in period 1"),
        ({"min_stock": 15}, {}, "All demand and safety stock could be met with 10 more time on 'm'"),
        (
            {"min_stock": 2, "shortage_cost": 1},
            {"workshops": []},
            "'P' is 2 short of its demand and min_stock",
        ),
    ],
)
def test_a_safety_stock_that_cannot_be_kept_is_named(product, more, said):
    plant = one_machine([{"name": "P", "demand": [50], **product}], {"P": {"time": 2}}, 120) | more
    assert said in shopbound.solve(plant, **LIMITS).explanation


def test_prices_plan_a_large_plant_that_loses_sales():
    plant = shopbound.generate("flow-shop", products=60, periods=8, setups=True).to_dict()
    for product in plant["products"]:
        product |= {"shortage_cost": product.pop("outside_cost"), "min_stock": 10}
    result = shopbound.solve(plant, gap=0.04, **LIMITS)
    assert (result.bound_source, result.gap <= 0.04) == ("Lagrangian bound", True)


def test_a_minute_is_worth_the_sales_that_it_saves(cli):
    product = {"name": "P", "demand": [100], "shortage_cost": 50, "min_stock": 5}
    shopbound.write(
        shopbound.FlowShop(**one_machine([product], {"P": {"time": 4, "cost": 10}}, 80)), "p.json"
    )
    lines = [" ".join(line.split()) for line in cli("plan", "p.json", "--time-limit", 120).out.splitlines()]
    for line in ("Lost sales", "1 P 85 4,250", "P 1 100 20 0 85 5 5", "m 1 10", "Shortage cost: 4,250"):
        assert line in lines
