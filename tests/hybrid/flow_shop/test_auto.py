import math

import pytest
from flow_shop_truth import assert_proved, one_machine, optimum, tiny_plant

import shopbound
from shopbound.data.flow_shop.suites import asadi
from shopbound.models.solvers import highs


@pytest.mark.parametrize("threads", [1, 2])
def test_auto_agrees_with_enumeration(threads):
    for plant in map(tiny_plant, range(50 * threads, 50 * threads + 50)):
        assert_proved(shopbound.solve(plant, time_limit=120, threads=threads), optimum(plant))


def test_auto_agrees_with_scip_on_continuous_quantities():
    for plant in (tiny_plant(seed) | {"whole_units": False} for seed in range(30)):
        truth = shopbound.solve(plant, "mip@scip", time_limit=120, parameters={"tighten": "never"}).objective
        assert_proved(shopbound.solve(plant, time_limit=120), math.inf if truth is None else truth)


@pytest.mark.parametrize("name", ["unit-cost", "lagrangian", "lp"])
def test_bounds_are_valid(name):
    for plant in map(tiny_plant, range(60)):
        assert (shopbound.bound(plant, name).bound or 0) <= optimum(plant)


def test_the_papers_example():
    for instance, truth in zip(asadi(), [134_500, 357_500], strict=True):
        assert_proved(shopbound.solve(instance, time_limit=120), truth)


def test_whole_units_do_not_stall_a_large_plant():
    instance = shopbound.generate("flow-shop", products=50, workshops=4, machines=3, periods=12)
    assert shopbound.solve(instance, gap=0.01, time_limit=120).gap <= 0.01


@pytest.mark.parametrize("whole_units", [True, False])
def test_prices_give_a_large_plant_with_setups_a_close_plan(whole_units):
    instance = shopbound.generate("flow-shop", products=60, periods=8, setups=True)
    result = shopbound.solve(instance.replace(whole_units=whole_units), gap=0.03, time_limit=120, threads=1)
    assert (result.bound_source, result.gap <= 0.03) == ("Lagrangian bound", True)


def test_the_lagrangian_bound_is_about_that_of_the_facility_location_lp():
    instance = shopbound.generate("flow-shop", products=12, periods=5, setups=True)
    truth = shopbound.bound(instance, "mip", relaxed=True, time_limit=120).bound
    assert shopbound.bound(instance, "lagrangian", time_limit=120).bound == pytest.approx(truth, rel=0.005)


def test_relax_and_fix_comes_close_and_repeats_itself():
    instance = shopbound.generate("flow-shop", products=3, workshops=2, periods=3, setups=True)
    first, second = (shopbound.solve(instance, "relax-and-fix", iterations=3, time_limit=600) for _ in "12")
    assert first.solution == second.solution
    assert first.gap < 0.04


def test_relax_and_fix_finds_a_plan_for_tiny_plants_that_have_one():
    for plant in (plant for plant in map(tiny_plant, range(30)) if optimum(plant) < math.inf):
        result = shopbound.solve(plant, "relax-and-fix", guide="none", iterations=2, time_limit=120)
        assert result.bound is None
        assert result.objective >= optimum(plant)


def test_a_warm_start_that_makes_too_much_is_trimmed():
    plant = one_machine([{"name": "P", "demand": [3, 4], "holding_cost": 1}], {"P": {"setup_cost": 10}})
    start = {"make": [{"period": 1, "machine": "m", "product": "P", "quantity": 50}], "buy": []}
    for method in ("auto", "mip"):
        assert_proved(shopbound.solve(plant, method, warm_start=start, time_limit=120), 14)


def test_a_failing_solver_leaves_a_plan_and_a_warning(monkeypatch):
    def fail(*_):
        raise RuntimeError("out of memory")

    monkeypatch.setattr(highs, "solve", fail)
    instance = shopbound.generate("flow-shop", products=3, periods=3, setups=True)
    with pytest.warns(shopbound.SolverWarning, match="out of memory"):
        result = shopbound.solve(instance, iterations=3, time_limit=120)
    assert result.bound < result.objective == instance.score(result.solution)
