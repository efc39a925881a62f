import math
import re

import pytest
from flow_shop_truth import at, one_machine, optimum, tiny_plant

import shopbound

WORK = {"P": {"time": 2}}


@pytest.mark.parametrize("method", ["auto", "mip", "mip@cp-sat", "asadi-ga", "relax-and-fix"])
def test_a_peak_names_the_demand_the_machine_and_the_store(method):
    plant = one_machine([{"name": "P", "demand": [0, 100], "max_stock": 30}], WORK, 120)
    assert shopbound.solve(plant, method, time_limit=120).explanation == (
        "demand cannot be met. In a plan that comes closest, 'P' is 10 short in period 2. "
        "All demand could be met with 20 more time on 'm' in period 2. "
        "Or it could be met with 10 more max_stock for 'P' in period 1."
    )


@pytest.mark.parametrize(
    ("product", "more", "said"),
    [
        ({"demand": [1], "initial_stock": 9, "max_stock": 5}, {}, "max_stock of 'P' is 3 too small after"),
        ({"demand": [1], "initial_stock": 9}, {"storage": 2}, "storage is 6 too small after period 1"),
        ({"demand": [0, 100]}, {"storage": 25}, "15 more storage in period 1"),
        ({"demand": [0, 7]}, {"workshops": []}, "'P' is 7 short in period 2, as no machine makes it"),
        ({"demand": [61]}, {"period_names": ["May"]}, "2 more time on 'm' in period May"),
    ],
)
def test_each_kind_of_limit_is_named(product, more, said):
    plant = one_machine([{"name": "P", **product}], WORK, 120) | more
    assert said in shopbound.solve(plant, time_limit=120).explanation


def test_whole_units_alone_can_make_a_plan_impossible():
    plant = one_machine([{"name": "P", "demand": [0, 3]}], WORK, 3)
    assert "1 more time on 'm'" in shopbound.solve(plant, time_limit=120).explanation
    assert shopbound.solve(plant | {"whole_units": False}, time_limit=120).status == "optimal"


def test_the_time_that_is_asked_for_makes_a_plan_possible():
    mended = 0
    for plant in (plant for plant in map(tiny_plant, range(60)) if optimum(plant) == math.inf):
        mend = shopbound.solve(plant, time_limit=120).explanation.partition(" Or it")[0]
        asked = re.findall(r"([\d.]+) more time on '(\w+)' in period (\d)", mend)
        if asked and len(asked) == mend.count(" more"):
            machines = {it["name"]: it for workshop in plant["workshops"] for it in workshop["machines"]}
            for amount, name, period in asked:
                capacity = [at(machines[name], "capacity", t) for t in range(plant["periods"])]
                capacity[int(period) - 1] += float(amount)
                machines[name]["capacity"] = capacity
            assert optimum(plant) < math.inf
            mended += 1
    assert mended >= 5


def test_a_large_plant_is_explained_by_lp_figures():
    products = [{"name": f"P{k}", "demand": [1] * 9 + [1 + 500 * (k == 7)]} for k in range(70)]
    work = {product["name"]: {"time": 3 if product["name"] == "P7" else 1} for product in products}
    said = shopbound.solve(one_machine(products, work, 100), time_limit=120).explanation
    # The machine has 28 to spare in each of 10 periods, and the peak takes 1,500.
    assert "By LP figures, 'P7' is 406.6667 short in period 10." in said
    assert "That LP needs 1,220 more time on 'm' in period 10." in said
