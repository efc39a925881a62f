import pytest

import shopbound
from shopbound.data.flow_shop.solutions import plan_of
from shopbound.metaheuristics.flow_shop.lot_for_lot import lot_for_lot
from shopbound.metaheuristics.flow_shop.repair import repaired


def plant_with_room(room, seed):
    """Nothing is for sale, and each machine has `room` times what its quickest products need."""
    plant = shopbound.generate("flow-shop", products=12, machines=4, setups=True, seed=seed).to_dict()
    products = [{"name": it["name"], "demand": it["demand"]} for it in plant["products"]]
    for workshop in plant["workshops"]:
        loads = {machine["name"]: [0] * plant["periods"] for machine in workshop["machines"]}
        for product in products:
            able = {it["name"]: it["operations"].get(product["name"]) for it in workshop["machines"]}
            name, work = min((it for it in able.items() if it[1]), key=lambda it: it[1]["time"])
            for t, units in enumerate(product["demand"]):
                loads[name][t] += work["time"] * units + work["setup_time"]
        for machine in workshop["machines"]:
            machine["capacity"] = room * max(loads[machine["name"]])
    return shopbound.FlowShop(**plant | {"products": products})


@pytest.mark.parametrize("room", [1, 1.2])
@pytest.mark.parametrize("seed", range(4))
def test_the_quickest_machines_give_a_plan(room, seed):
    instance = plant_with_room(room, seed)
    assert instance.violations(plan_of(instance._plant, next(lot_for_lot(instance._plant)))) == []


def test_the_repair_turns_to_the_quickest_machines():
    slow = {"name": "slow", "capacity": 10, "operations": {"P": {"time": 2}, "Q": {"time": 1}}}
    dear = {"name": "dear", "capacity": 10, "operations": {"P": {"time": 1, "cost": 9}}}
    instance = shopbound.FlowShop(
        periods=1,
        products=[{"name": name, "demand": 10} for name in "PQ"],
        workshops=[{"name": "W", "machines": [slow, dear]}],
    )
    assert repaired(instance._plant).make.ravel().tolist() == [0, 10, 10]
