import math
import random

import highspy
import pyomo.environ as pyo
import pytest
from flow_shop_truth import assert_proved, in_other_units, one_machine, optimum, tiny_plant, wagner_whitin

import shopbound
from shopbound.data.flow_shop.suites import asadi
from shopbound.models.flow_shop import mip

SOLVERS = ["highs", "cp-sat", "scip"]


def solve(plant, method="mip", **more):
    return shopbound.solve(plant, method, time_limit=120, threads=1, **more)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("tighten", ["always", "never"])
def test_every_solver_agrees_with_enumeration(solver, tighten):
    for plant in map(tiny_plant, range(40)):
        assert_proved(solve(plant, f"mip@{solver}", parameters={"tighten": tighten}), optimum(plant))


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_papers_example(solver):
    for instance, truth in zip(asadi(), [134_500, 357_500], strict=True):
        assert_proved(solve(instance, f"mip@{solver}"), truth)


@pytest.mark.parametrize("seed", range(6))
def test_one_product_costs_what_wagner_and_whitin_say_and_the_lp_knows_it(seed):
    rng = random.Random(seed)
    demand = [rng.choice([0, 10, 35, 80, 200]) for _ in range(10)]
    setups = [rng.randint(50, 400) for _ in demand]
    product = {"name": "P", "demand": demand, "holding_cost": 2}
    plant = one_machine([product], {"P": {"setup_cost": setups}}, whole_units=bool(seed % 2))
    truth = wagner_whitin(demand, setups, 2)
    for method in ("mip", "mip@scip", "auto"):
        assert_proved(solve(plant, method), truth)
    assert shopbound.bound(plant, "mip", relaxed=True).bound == pytest.approx(truth)
    assert shopbound.bound(plant, "lagrangian").bound == pytest.approx(truth)
    assert shopbound.bound(plant, "lp").bound == pytest.approx(truth, rel=1e-3)
    assert shopbound.bound(plant, "mip", relaxed=True, parameters={"tighten": "never"}).bound < 0.99 * truth


def test_cp_sat_refuses_continuous_quantities():
    """Whole units would cost 13, and their bound would be false."""
    product = {"name": "P", "demand": [4], "outside_cost": 10}
    plant = one_machine([product], {"P": {"time": 2, "cost": 1}}, 7, whole_units=False)
    assert_proved(solve(plant), 8.5)
    for work in (shopbound.solve, shopbound.bound):
        with pytest.raises(shopbound.InputError, match="continuous quantities"):
            work(plant, "mip@cp-sat")
    with pytest.raises(shopbound.InputError, match="highs or scip"):
        shopbound.bound(plant | {"whole_units": True}, "mip@cp-sat", relaxed=True)


@pytest.mark.parametrize(("money", "time"), [(1e-8, 1), (1e9, 1), (1, 1e-7), (1, 1e9)])
@pytest.mark.parametrize("method", ["mip", "auto"])
def test_the_units_of_money_and_time_do_not_matter(method, money, time):
    for plant in map(tiny_plant, [0, 3, 12, 27, 30, 31, 38]):
        assert_proved(solve(in_other_units(plant, money, time), method), optimum(plant) * money)


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_an_exported_model_has_the_same_optimum(cli, tmp_path, suffix):
    plant = tiny_plant(30)
    shopbound.write(shopbound.FlowShop(**plant), "plant.json")
    assert cli("export", "plant.json", "--method", "mip", "-o", f"plant.{suffix}").status == 0
    highs = highspy.Highs()
    highs.setOptionValue("threads", 1)
    highs.readModel(str(tmp_path / f"plant.{suffix}"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(optimum(plant))


def dearest(plant, **parameters):
    model = shopbound.formulate(plant, "mip", parameters=parameters)
    model.cost.sense = pyo.maximize
    pyo.SolverFactory("appsi_highs").solve(model)
    return pyo.value(model.cost), list(model.closing_stock)


@pytest.mark.parametrize("tighten", ["always", "never"])
def test_the_model_holds_plans_with_closing_stock(tighten):
    product, work = {"name": "P", "demand": [10, 20], "holding_cost": 1}, {"P": {"time": 1, "setup_cost": 5}}
    assert dearest(one_machine([product | {"max_stock": 15}], work, 40), tighten=tighten) == (40, [])
    assert dearest(one_machine([product], work, 40), tighten=tighten) == (10 + 30 + 50, [])


def test_a_row_shows_where_closing_stock_had_to_be_limited():
    plant = one_machine([{"name": "P", "demand": [10], "holding_cost": 1}], {"P": {"setup_cost": 5}})
    assert dearest(plant) == (1005, [0])
    assert dearest(plant, closing_stock=5000) == (5005, [0])


def test_a_wasteful_plan_keeps_every_row_of_the_model():
    products = [{"name": name, "demand": [2, 3], "holding_cost": 1, "max_stock": 9} for name in "PQ"]
    work = {"P": {"time": math.pi, "setup_cost": 4}, "Q": {"time": math.e, "setup_time": 1}}
    instance = shopbound.FlowShop(**one_machine(products, work, 40))
    lots = [{"period": t, "machine": "m", "product": name, "quantity": 6} for t in (1, 2) for name in "PQ"]
    model = shopbound.formulate(instance, "mip")
    mip.encode(model, instance, mip.Plan.from_dict({"make": lots, "buy": []}))
    assert len(model.capacity_digits)
    assert min(row.slack() for row in model.component_data_objects(pyo.Constraint)) >= 0
    assert pyo.value(model.cost) == instance.score({"make": lots, "buy": []})
