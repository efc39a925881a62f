from pathlib import Path

import pytest
from flow_shop_truth import one_machine

import shopbound

SAMPLES = Path(__file__).parents[2] / "samples" / "format-1"

PLANT = {
    "periods": 2,
    "storage": 7,
    "products": [
        {"name": "A", "demand": [4, 6], "initial_stock": 1, "holding_cost": [2, 3], "max_stock": 5},
        {"name": "B", "demand": 1, "outside_cost": [9, None]},
    ],
    "workshops": [
        {"name": "Cut", "machines": [{"name": "saw", "operations": {"A": {"cost": 1}}}]},
        {
            "name": "Join",
            "machines": [
                {
                    "name": "bench",
                    "capacity": [23, 13],
                    "operations": {"A": {"time": 2, "cost": 5, "setup_time": 3, "setup_cost": 20}},
                }
            ],
        },
    ],
}


def plan(saw=(5, 4), bench=(5, 4), bought=(2, 0)):
    return {
        "make": [
            {"period": t, "machine": machine, "product": "A", "quantity": units}
            for machine, lots in (("saw", saw), ("bench", bench))
            for t, units in enumerate(lots, 1)
        ],
        "buy": [{"period": t, "product": "B", "quantity": units} for t, units in enumerate(bought, 1)],
    }


def test_the_objective_adds_production_setups_buying_and_holding():
    assert shopbound.FlowShop(**PLANT).score(plan()) == 9 * 6 + 2 * 20 + 2 * 9 + 2 * 2


@pytest.mark.parametrize(
    ("solution", "said"),
    [
        (plan(saw=(6, 4)), "in period 1, 'Cut' makes 6 of 'A', but another of its workshops makes 5"),
        (plan((3, 6), (3, 6)), "in period 2, 'bench' has a load of 15, 2 over its capacity"),
        (plan((5, 3), (5, 3)), "by period 2, 'A' is 1 short of its demand"),
        (plan((9, 0), (9, 0)), "the stock of 'A' is 6, above its max_stock of 5"),
        (plan(bought=(7, 0)), "all stock comes to 8, above the storage of 7"),
        (plan(bought=(1, 1)), "cannot be bought"),
        (plan(bought=(2.5, 0)), "must be whole"),
        (plan(bought=(3, -1)), "cannot be negative"),
        (plan(bought=(2, 0, 0)), "periods run from 1 to 2"),
        (
            {"make": [{"period": 1, "machine": "saw", "product": "B", "quantity": 1}], "buy": []},
            "no operation",
        ),
        (
            {"make": [{"period": 1, "machine": "axe", "product": "A", "quantity": 1}], "buy": []},
            "no such machine",
        ),
    ],
)
def test_each_broken_rule_is_told(solution, said):
    assert said in " ".join(shopbound.FlowShop(**PLANT).violations(solution))


def test_rounding_cannot_carry_a_plan_below_the_optimum():
    plant = one_machine([{"name": "P", "demand": [1 / 3]}], {"P": {"cost": 900}}, whole_units=False)
    for units, status in ((0.3333, "invalid"), (0.333333333, "optimal")):
        solution = {"make": [{"period": 1, "machine": "m", "product": "P", "quantity": units}], "buy": []}
        assert shopbound.gap(plant, solution).status == status


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"periods": 3}, r"products\[0\] \('A'\).demand: has 2 values for 3 periods"),
        ({"products": PLANT["products"][1:]}, r"\('saw'\).operations: there is no product 'A'"),
        ({"products": PLANT["products"] * 2}, "have the same name, 'A'"),
        ({"storage": [1, -1]}, r"storage\[1\]: should be greater than or equal to 0"),
        ({"periods": 10**9}, "periods: should be less than"),
    ],
)
def test_a_bad_instance_is_refused_by_place(change, said):
    with pytest.raises(shopbound.InputError, match=said):
        shopbound.FlowShop(**PLANT | change)


def test_stored_files_still_open():
    instance = shopbound.read(SAMPLES / "flow-shop.json")
    result = shopbound.read_result(SAMPLES / "flow-shop-result.json")
    assert instance.score(result.solution) == result.objective == 24_533
    for name in ("flow-shop-plant.xlsx", "flow-shop-plant"):
        assert shopbound.FlowShop.from_tables(SAMPLES / name).replace(name=instance.name) == instance
    for name in ("flow-shop-plan.csv", "flow-shop-plan.xlsx"):
        assert shopbound.gap(instance, SAMPLES / name, time_limit=0.01).objective == 24_533
