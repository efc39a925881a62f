"""A bound in milliseconds: each unit comes by its cheapest way, as if no machine were ever full."""

import numpy as np

from shopbound.core.run import Run
from shopbound.data.flow_shop import FlowShop
from shopbound.data.flow_shop.limits import limits_of
from shopbound.data.flow_shop.plant import totals


def prove_by_unit_costs(instance: FlowShop, run: Run) -> None:
    """A set-up's cost is spread over the largest lot that could follow it."""
    plant = instance._plant
    most = limits_of(plant).make
    each = plant.cost + np.divide(plant.setup_cost, most, out=np.full_like(most, np.inf), where=most > 0)
    by_stage = np.full((len(plant.product_of_stage), plant.periods), np.inf)
    np.minimum.at(by_stage, plant.stage, each)
    made = np.where(
        plant.has_route[:, None], totals(by_stage, plant.product_of_stage, len(plant.products)), np.inf
    )
    least = np.minimum(made, np.where(plant.for_sale, plant.price, np.inf))
    least = np.minimum(least, np.where(plant.most_lost > 0, plant.shortage_cost, np.inf))
    for t in range(1, plant.periods):
        least[:, t] = np.minimum(least[:, t], least[:, t - 1] + plant.holding[:, t - 1])
    needed = plant.net_demand > 0
    run.prove((least[needed] * plant.net_demand[needed]).sum() + plant.forced_holding_cost, "unit costs")
