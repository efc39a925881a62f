"""Finds the prices (multipliers) for the Lagrangian bound.

Subgradient steps stall well short of the best bound. So each choice between two paths is smoothed
over a margin, the temperature, and L-BFGS climbs the smooth function as the temperature falls.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from shopbound.core.arrays import Floats
from shopbound.core.kernels import kernel, lean_kernel
from shopbound.core.run import Run
from shopbound.data.mixed_model.mix import Mix
from shopbound.models.mixed_model.lagrangian import IDLE, RUNNING, likely_reach
from shopbound.models.mixed_model.lbfgs import maximise

SCHEDULE = ((0.5, 10), (0.1, 30), (0.03, 80), (0.01, 160), (0.002, 400))
"""Temperatures, as shares of a typical choice's cost, and the most steps at each: a colder
function is nearer the true bound, but less smooth, and so needs more steps."""


def better_prices(mix: Mix, run: Run) -> Iterator[Floats]:
    """The prices after each temperature, until the run stops."""
    scale = mix.variation_weight + mix.setup_weight / 2
    weights = (mix.setup_weight / scale, mix.variation_weight / scale)
    reach = likely_reach(mix)
    odds = np.empty((mix.units, 2 * reach.max() + 2, 2))
    price_unit = np.sqrt(weights[1] / len(mix.names))  # makes the first step about the right length

    def all_prices(half: Floats) -> Floats:
        """A sequence costs the same backwards, where its deviations change sign. So do the best prices."""
        middle = np.zeros(1 - mix.units % 2)
        return np.concatenate([[0], half * price_unit, middle, -half[::-1] * price_unit, [0]])

    def smooth_bound(temperature: float, half: Floats) -> tuple[float, Floats]:
        prices, value, slope = all_prices(half), 0.0, np.zeros(mix.units + 1)
        for demand, copies, own_reach in zip(*mix.kinds, reach, strict=True):
            value += copies * _smooth_path(demand, own_reach, prices, weights, temperature, odds)
            _add_deviations(demand, own_reach, copies, odds, slope)
        return value, (slope - slope[::-1])[1 : len(half) + 1] * price_unit

    half = np.zeros((mix.units - 1) // 2)
    for temperature, steps in SCHEDULE:
        if run.should_stop():
            return
        half = maximise(partial(smooth_bound, temperature), half, steps, run)
        yield scale * all_prices(half)


@kernel
def _smooth_path(
    demand: int, reach: int, prices: Floats, weights: tuple[float, float], temperature: float, odds: Floats
) -> float:
    """The smoothed cost of one model's path, within its reach. `odds` gets each state's odds of making."""
    units, width = len(prices) - 1, 2 * reach + 2
    setup_weight, variation_weight = weights
    # A spare column on each side is never filled, and walls the band in.
    later, now = np.full((width + 2, 2), np.inf), np.full((width + 2, 2), np.inf)
    later[1 + reach, IDLE] = later[1 + reach, RUNNING] = 0.0
    later_ideal = demand
    for filled in range(units - 1, -1, -1):
        ideal = filled * demand // units
        slide, lowest = later_ideal - ideal, ideal - reach - filled * demand / units
        for column in range(width):
            deviation = lowest + column
            here = deviation * (variation_weight * deviation + prices[filled])
            rest, make = later[1 + column - slide, IDLE], later[2 + column - slide, RUNNING]
            cost, odds[filled, column, IDLE] = _smooth_min(rest, make + setup_weight, temperature)
            now[1 + column, IDLE] = here + cost
            cost, odds[filled, column, RUNNING] = _smooth_min(rest, make, temperature)
            now[1 + column, RUNNING] = here + cost
        later, now, later_ideal = now, later, ideal
    return float(later[1 + reach, IDLE])


@lean_kernel
def _smooth_min(first: float, second: float, temperature: float) -> tuple[float, float]:
    """The lesser value, rounded off by a parabola where the two are close, and the second one's share."""
    overlap = temperature - abs(first - second)
    if not overlap > 0:
        return min(first, second), 1.0 * (second < first)
    return min(first, second) - overlap**2 / (4 * temperature), 0.5 + (first - second) / (2 * temperature)


@kernel
def _add_deviations(demand: int, reach: int, copies: int, odds: Floats, slope: Floats) -> None:
    """Follows the odds forwards. The mean deviation at a position is the cost's slope in its price."""
    units, width = len(odds), 2 * reach + 2
    now, later = np.zeros((width + 2, 2)), np.zeros((width + 2, 2))
    now[1 + reach, IDLE] = copies
    ideal = 0
    for filled in range(units):
        later_ideal = (filled + 1) * demand // units
        slide, lowest = later_ideal - ideal, ideal - reach - filled * demand / units
        for column in range(width):
            idle, running = now[1 + column, IDLE], now[1 + column, RUNNING]
            making = idle * odds[filled, column, IDLE] + running * odds[filled, column, RUNNING]
            slope[filled] += (idle + running) * (lowest + column)
            later[1 + column - slide, IDLE] += idle + running - making
            later[2 + column - slide, RUNNING] += making
            now[1 + column, IDLE] = now[1 + column, RUNNING] = 0.0
        now, later, ideal = later, now, later_ideal
