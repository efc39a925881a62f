"""The Lagrangian bound, and the costs-to-go that prune the dynamic program.

A model's deviation after k positions is its output less k times its rate. The deviations of a real
sequence sum to 0, so a price on each position's deviations changes no sequence's cost. With that rule
priced and dropped, each model is a shortest path over (position, output, running or not).

A sequence costs the same backwards. So some best sequence has spent at most half of its cost by the
middle, and a search need only follow those. That halves the gap within which it must keep states.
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
    middle: int = 0
    """Up to so many positions filled, the table bounds only the cost of the first half."""

    @property
    def bound(self) -> float:
        return float(self.table[0, self.first_column + self.reach, IDLE].sum()) / self.share(0)

    def share(self, filled: int) -> float:
        """The part of a sequence's cost that the table bounds after so many positions."""
        return 0.5 if self.middle and filled <= self.middle else 1.0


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


def costs_to_go(mix: Mix, prices: Floats, halved: bool = False) -> CostsToGo:
    """Valid for any prices, which are indexed by the number of positions filled.

    Halved costs hold for each sequence or for its reverse.
    """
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
        middle=(mix.units + 1) // 2 if halved else 0,
    )
    for model in np.cumsum(copies) - copies:
        _fill_band(costs, model, prices, mix.units, costs.middle)
        if halved:
            _end_first_half(costs, model)
            _fill_band(costs, model, prices, costs.middle - 1, 0)
    return costs


def _end_first_half(costs: CostsToGo, model: int) -> None:
    """Sets the middle row so that the first halves of a sequence and of its reverse cost at most the whole.

    A state is charged half of what its future costs more than its mirror image's, which cancels in that
    sum and keeps the halves even. Both halves pay for a run across the middle, so each gets half back.
    """
    demand, reach, units = costs.demand[model], costs.reach[model], len(costs.table) - 1
    row = costs.table[costs.middle, costs.first_column[model] :][: 2 * reach + 2]
    lowest = costs.middle * demand // units - reach
    made, running = lowest + np.arange(len(row))[:, None], np.array([IDLE, RUNNING])
    both = demand + running * (units % 2)  # the halves' outputs; an odd length has its middle unit in both
    # Outer columns stand for many outputs, so all beyond the band, or mirrored beyond it, are charged alike.
    least = np.maximum(lowest, both - made[-1])
    inside = np.clip(made, least, both - least)
    own, mirror = row[inside - lowest, running], row[both - inside - lowest, running]
    shared_variation = 0 if units % 2 else costs.variation_weight * (made - demand / 2) ** 2
    with np.errstate(invalid="ignore"):
        ends = (own - mirror + shared_variation - costs.setup_weight * running) / 2
    row[:] = np.where(np.isfinite(row + mirror + own), ends, np.inf)


@lean_kernel
def _fill_band(costs: CostsToGo, model: int, prices: Floats, last_row: int, first_row: int) -> None:
    table, demand, reach = costs.table, costs.demand[model], costs.reach[model]
    units, weight = len(table) - 1, costs.variation_weight
    bottom = costs.first_column[model]
    top = bottom + 2 * reach + 1
    for filled in range(last_row, first_row - 1, -1):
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
