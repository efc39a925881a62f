"""The facility-location form: each lot, purchase and lost sale is split by the period that it serves.

A share is far smaller than a whole lot can be, so a fraction of a set-up buys far less of it. The
closing surplus is the need of one more period, which may be met in part.
"""

from collections import defaultdict
from typing import Any

import numpy as np
import pyomo.environ as pyo

from shopbound.core.arrays import Floats
from shopbound.core.method import Model
from shopbound.data.flow_shop import scoring
from shopbound.data.flow_shop.limits import Limits
from shopbound.data.flow_shop.plant import Plant, totals
from shopbound.models.solvers.bridge import declare_grid


def _products_with_setups(plant: Plant) -> list[int]:
    return [int(p) for p in np.unique(plant.product[plant.has_setup.any(axis=1)])]


def count_shares(plant: Plant, limits: Limits) -> int:
    """About how many variables `add_shares` makes."""
    sources = totals(limits.make > 0, plant.product, len(plant.products)) + plant.for_sale + plant.may_lose
    total = 0
    for p in _products_with_setups(plant):
        needed = plant.net_demand[p].cumsum()
        reach = np.searchsorted(needed, needed - plant.net_demand[p] + limits.supply[p] - 1e-9) + 1
        total += int(sources[p] @ np.maximum(reach - np.arange(plant.periods), 0))
    return total


def _largest_shares(plant: Plant, limits: Limits, p: int, t: int) -> dict[int, float]:
    """By period served. Stock leaves first in, first out, so a stock limit caps how far a lot reaches."""
    need = np.append(plant.net_demand[p, t:], max(limits.surplus[p, -1], 0.0))
    most = plant.on_grid(np.minimum(need, limits.supply[p, t] - (need.cumsum() - need)))
    return {t + int(k): float(most[k]) for k in np.flatnonzero(most > 0)}


def add_shares(model: Model, plant: Plant, limits: Limits) -> None:
    split = {
        (p, t): _largest_shares(plant, limits, p, t)
        for p in _products_with_setups(plant)
        for t in range(plant.periods)
    }
    product = plant.product.tolist()
    lots = {(k, t): split[product[k], t] for k, t in model.make if (product[k], t) in split}
    _split(model, plant, "made_for", model.make, lots)
    for name, whole in (("bought_for", model.buy), ("lost_for", model.component("short"))):
        if whole is not None:
            _split(model, plant, name, whole, {cell: split[cell] for cell in whole if cell in split})
    model.share_needs_setup = pyo.Constraint(
        [(k, t, u) for k, t in model.setup for u in lots[k, t]],
        rule=lambda _, k, t, u: model.made_for[k, t, u] <= lots[k, t][u] * model.setup[k, t],
    )
    shares_meet_needs(model, plant)


def _split(
    model: Model, plant: Plant, name: str, whole: Any, sources: dict[tuple[int, int], dict[int, float]]
) -> None:
    cells = [(i, t, u) for (i, t), served in sources.items() for u in served]
    share = pyo.Var(cells, bounds=lambda _, i, t, u: (0, sources[i, t][u]))
    model.add_component(name, share)
    adds_up = pyo.Constraint(
        list(sources), rule=lambda _, i, t: whole[i, t] == pyo.quicksum(share[i, t, u] for u in sources[i, t])
    )
    model.add_component(f"{name}_adds_up", adds_up)
    if plant.whole_units:
        declare_grid(model, share, 1 / plant.parts)


def shares_meet_needs(model: Model, plant: Plant) -> None:
    """In each of a product's workshops, with the shares that are bought or lost."""
    serving: dict[tuple[int, int], list[Any]] = defaultdict(list)
    for (k, _, u), share in model.made_for.items():
        serving[int(plant.stage[k]), u].append(share)
    for (p, _, u), share in (*model.bought_for.items(), *getattr(model, "lost_for", {}).items()):
        for s in range(plant.first_stage[p], plant.first_stage[p + 1]):
            serving[s, u].append(share)
    model.need_met = pyo.Constraint(
        sorted((s, u) for s, u in serving if u < plant.periods),
        rule=lambda _, s, u: (
            pyo.quicksum(serving[s, u]) == float(plant.net_demand[plant.product_of_stage[s], u])
        ),
    )


def encode_shares(model: Model, plant: Plant, quantities: scoring.Quantities) -> None:
    """Lines all units up in the order of supply, and gives each period's need the next of them."""
    make, buy, short = quantities
    supplied = (scoring.output(plant, make) + buy + short).cumsum(axis=1)
    earlier = np.hstack([np.zeros((len(buy), 1)), supplied[:, :-1]])
    above = make.cumsum(axis=0) - make
    lot_starts = earlier[plant.product] + above - above[plant.first_operation[plant.stage]]
    need: Floats = np.hstack([plant.net_demand, scoring.surplus(plant, quantities)[:, -1:]])
    needed = need.cumsum(axis=1)
    for variable, starts, units, products in (
        (model.made_for, lot_starts, make, plant.product),
        (model.bought_for, supplied - short - buy, buy, np.arange(len(buy))),
        (getattr(model, "lost_for", {}), supplied - short, short, np.arange(len(buy))),
    ):
        for (i, t, u), share in variable.items():
            last = needed[products[i], u]
            overlap = min(starts[i, t] + units[i, t], last) - max(starts[i, t], last - need[products[i], u])
            share.set_value(max(float(overlap), 0.0), skip_validation=True)
