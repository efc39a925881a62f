"""The Lagrangian bound, and the costs-to-go that prune the dynamic program.

A model's deviation after k positions is its output less k times its rate. The deviations of a real
sequence sum to 0, so a price on each position's deviations changes no sequence's cost. With that rule
priced and dropped, each model is a shortest path over (position, output, running or not).
"""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import lean_kernel
from shopbound.data.mixed_model.mix import Mix

_MOST_CELLS = 40_000_000  # of 16 bytes each: 640 MB
IDLE, RUNNING = 0, 1


class CostsToGo(NamedTuple):
    """A model has a band of columns: its output, from `reach` below the ideal to `reach` above it.

    The outer columns also stand for all that lies beyond them, so the costs bound every sequence.
    """

    table: Floats
    """By positions filled, column, and idle or running. The last position filled is counted in."""
    demand: Ints
    """By model, as are the next two."""
    first_column: Ints
    reach: Ints
    setup_weight: float
    variation_weight: float

    @property
    def bound(self) -> float:
        return float(self.table[0, self.first_column + self.reach, IDLE].sum())


def likely_reach(mix: Mix) -> Ints:
    """For each distinct demand, how far its output strays in a good sequence: the swing of an ideal run."""
    demands, _ = mix.kinds
    rates = demands / mix.units
    swing = np.cbrt(6 * mix.setup_ratio * rates * (1 - rates))
    return np.clip(np.ceil(swing), 1, demands).astype(np.int64)


def _table_reach(mix: Mix) -> Ints:
    return np.minimum(likely_reach(mix) * 3 // 2 + 1, mix.kinds[0])


def table_fits(mix: Mix) -> bool:
    """False too where variation is free, as one run a model is then best."""
    return mix.variation_weight > 0 and int((2 * _table_reach(mix) + 2).sum()) * mix.units <= _MOST_CELLS


def costs_to_go(mix: Mix, prices: Floats) -> CostsToGo:
    """Valid for any prices, which are indexed by the number of positions filled."""
    _, copies = mix.kinds
    reach = _table_reach(mix)
    widths = 2 * reach + 2
    costs = CostsToGo(
        table=np.empty((mix.units + 1, widths.sum(), 2)),
        demand=mix.demand,
        first_column=np.repeat(np.cumsum(widths) - widths, copies),
        reach=np.repeat(reach, copies),
        setup_weight=mix.setup_weight,
        variation_weight=mix.variation_weight,
    )
    for model in np.cumsum(copies) - copies:
        _fill_band(costs, model, prices)
    return costs


@lean_kernel
def _fill_band(costs: CostsToGo, model: int, prices: Floats) -> None:
    table, demand, reach = costs.table, costs.demand[model], costs.reach[model]
    units, weight = len(table) - 1, costs.variation_weight
    bottom = costs.first_column[model]
    top = bottom + 2 * reach + 1
    for filled in range(units, -1, -1):
        ideal = filled * demand // units
        slide = (filled + 1) * demand // units - ideal
        cheapest_deviation = -prices[filled] / (2 * weight)
        for column in range(bottom, top + 1):
            made = ideal + column - bottom - reach
            if not max(0, demand - (units - filled)) <= made <= min(demand, filled):
                table[filled, column, IDLE] = table[filled, column, RUNNING] = np.inf
                continue
            rest = make = 0.0
            if filled < units:
                rest = table[filled + 1, max(column - slide, bottom), IDLE]
                make = table[filled + 1, min(column - slide + 1, top), RUNNING]
            deviation = made - filled * demand / units
            if column == top:
                deviation = max(deviation, cheapest_deviation)
                rest = min(rest, table[filled + 1, top, IDLE])
            elif column == bottom:
                deviation = min(deviation, cheapest_deviation)
                make = min(make, table[filled + 1, bottom, RUNNING])
            here = deviation * (weight * deviation + prices[filled])
            table[filled, column, IDLE] = here + min(rest, make + costs.setup_weight)
            table[filled, column, RUNNING] = here + min(rest, make)
