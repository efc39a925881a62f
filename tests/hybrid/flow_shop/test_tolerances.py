import pytest
from flow_shop_truth import assert_proved, one_machine

import shopbound

EXACT = ["auto", "mip@highs", "mip@scip", "mip@cp-sat"]
TEN_MINUTES = {"time": 0.166666667, "cost": 1}


def plan(made, bought=0):
    return {
        "make": [{"period": 1, "machine": "m", "product": "P", "quantity": made}],
        "buy": [{"period": 1, "product": "P", "quantity": bought}],
    }


@pytest.mark.parametrize("whole_units", [True, False])
@pytest.mark.parametrize("price", [None, 100, 1e4])
def test_240_units_of_ten_minutes_fit_into_40_hours(whole_units, price):
    product = {"name": "P", "demand": [240], "outside_cost": price}
    plant = one_machine([product], {"P": TEN_MINUTES}, 40, whole_units=whole_units)
    for method in EXACT[: 3 + whole_units]:
        assert_proved(shopbound.solve(plant, method, time_limit=120), 240)
    for name in ("unit-cost", "lagrangian", "lp"):
        assert shopbound.bound(plant, name).bound <= 240
    assert shopbound.gap(plant, plan(240)).status == "optimal"


@pytest.mark.parametrize("method", EXACT)
def test_an_overload_within_the_solvers_tolerance_loses_no_plan(method):
    """All that is wanted takes 400.0000004 hours, of which 400.00000025 fit."""
    products = [{"name": "P", "demand": [800], "outside_cost": 9}, {"name": "Q", "demand": [400]}]
    plant = one_machine(products, {"P": TEN_MINUTES, "Q": {"time": 0.666666667}}, 400)
    assert_proved(shopbound.solve(plant, method, time_limit=120), 799 + 9)


def test_a_plans_rounding_errors_are_forgiven_but_gain_nothing():
    product = {"name": "P", "demand": [4], "outside_cost": 1e6}
    plant = one_machine([product], {"P": {"time": 2, "cost": 1}}, 7, whole_units=False)
    check = shopbound.gap(plant, plan(3.5000017, 0.4999964))
    assert (check.status, check.objective) == ("optimal", pytest.approx(500_003.5, rel=1e-12))
    assert shopbound.gap(plant, plan(3.5001, 0.4999)).status == "invalid"
    assert shopbound.solve(plant).solution.to_dict() == plan(3.5, 0.5)


def test_auto_ends_once_only_the_solvers_tolerance_is_left():
    products = [{"name": name, "demand": [3], "outside_cost": 1e11 + 0.01} for name in "PQ"]
    work = {"P": {"time": 2, "cost": 1e10, "setup_cost": 0.03}, "Q": {"time": 3, "cost": 1e10}}
    result = shopbound.solve(one_machine(products, work, 11), time_limit=600)
    assert result.stop_reason != "time"
    assert result.bound <= result.objective == pytest.approx(24e10 + 0.05, abs=1e-3)


@pytest.mark.parametrize("method", EXACT[:3])
def test_a_lot_too_small_to_count_is_made_larger(method):
    work = {"P": {"time": 1, "setup_cost": 10}}
    plant = one_machine([{"name": "P", "demand": [0, 1.000008]}], work, 1, whole_units=False)
    assert shopbound.solve(plant, method, time_limit=120).objective == 20
