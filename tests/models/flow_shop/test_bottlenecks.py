import pytest
from flow_shop_truth import at, in_other_units, one_machine

import shopbound
from shopbound.core.run import Run
from shopbound.core.settings import Settings
from shopbound.data.flow_shop.scoring import quantities_of
from shopbound.models.flow_shop.bottlenecks import bottlenecks


def savings(plant):
    instance = shopbound.FlowShop(**plant)
    plan = quantities_of(instance._plant, shopbound.solve(instance, time_limit=120).solution)
    found, complete = bottlenecks(instance._plant, plan, Run(instance, Settings(time_limit=120)))
    assert complete
    return {(machine, period): saving for saving, machine, period in found}


@pytest.mark.parametrize(("money", "time"), [(1, 1), (1e-6, 1), (1, 0.1)])
def test_a_minute_is_worth_what_it_saves_in_buying(money, time):
    product = {"name": "P", "demand": [100], "outside_cost": 50}
    plant = one_machine([product], {"P": {"time": 4, "cost": 10, "setup_time": 20}}, 100)
    assert savings(in_other_units(plant, money, time)) == {(0, 0): pytest.approx(10 * money / time)}


def test_a_full_machine_is_worth_nothing_if_the_next_one_is_full_too():
    plant = one_machine([{"name": "P", "demand": [100], "outside_cost": 50}], {"P": {"time": 4}}, 100)
    twin = plant["workshops"][0]["machines"][0] | {"name": "twin"}
    plant["workshops"].append({"name": "V", "machines": [twin]})
    assert savings(plant) == {}


def test_each_figure_is_the_change_in_the_optimum_of_a_linear_plant():
    plant = shopbound.generate("flow-shop", products=4, workshops=2, periods=4, seed=3).to_dict()
    plant["whole_units"] = False
    found, before = savings(plant), shopbound.solve(plant, time_limit=120).objective
    assert found
    for m, machine in enumerate(it for workshop in plant["workshops"] for it in workshop["machines"]):
        usual = at(machine, "capacity", 0)
        for t in range(4):
            machine["capacity"] = [usual + (u == t) for u in range(4)]
            after = shopbound.solve(plant, time_limit=120).objective
            assert found.get((m, t), 0) == pytest.approx(before - after, abs=1e-5)
        machine["capacity"] = usual
