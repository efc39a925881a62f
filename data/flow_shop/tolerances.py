"""What fits: the one definition, which the scorer, the bounds, the models and the repair all read.

A tolerance here belongs to the instance, so an optimum may use it. The rounding errors of a plan are
another matter: the scorer takes those out before it judges (see `projection`), so they can gain nothing.
"""

from typing import TYPE_CHECKING

import numpy as np

from shopbound.core.arrays import Floats

if TYPE_CHECKING:
    from shopbound.data.flow_shop.plant import Plant

_WHOLE, _CONTINUOUS = 1e-6, 1e-4  # what the plans of format 1 may pass a limit by


def allowance(plant: "Plant") -> float:
    """The most by which a stock may pass its limit, or one workshop's amount another's."""
    return _WHOLE if plant.whole_units else _CONTINUOUS


def allowance_on(plant: "Plant", limit: Floats, unit: float = 1.0) -> Floats:
    """The same for a load or a demand: less on a small one, and never below a float's own error."""
    return np.clip(5e-7 * limit, _WHOLE * unit, allowance(plant) * unit) + 1e-14 * limit


def rounding_of(*tables: Floats) -> float:
    """How far off the figures may be, as a share, if some look rounded, as 0.166666667 does.

    Those have five decimals and seven digits or more. Their errors add up, so five in the last place count.
    """
    figures, worst = np.unique(np.concatenate([table.ravel() for table in tables])), 0.0
    figures = figures[np.isfinite(figures)]
    for decimals in range(4, 20):
        ends = np.abs(figures.round(decimals) - figures) <= 1e-15 * figures
        digits = figures[ends] * 10.0**decimals
        if decimals > 4:
            worst = max(worst, 5 / digits[digits >= 1e6].min(initial=np.inf))
        figures = figures[~ends]
    return float(worst)


def most_load(plant: "Plant") -> Floats:
    """For each machine and period."""
    return plant.capacity + _granted(
        plant, plant.capacity, allowance_on(plant, plant.capacity, plant.time_unit)
    )


def room(plant: "Plant", limit: Floats, forced: Floats, parts: Floats | int) -> Floats:
    """What a limit on stock leaves for surplus. Negative where the forced stock alone is too much."""
    spare = limit - forced
    if plant.whole_units:
        return np.floor((spare + _WHOLE) * parts) / parts
    return np.where(spare < -_CONTINUOUS, spare, np.maximum(spare + _granted(plant, limit, _CONTINUOUS), 0.0))


def _granted(plant: "Plant", limit: Floats, most: Floats | float) -> Floats | float:
    """Continuous quantities fill whatever is granted, so exact figures get nothing: 3.5 stays 3.5."""
    return most if plant.whole_units else np.minimum(most, plant.rounding * np.nan_to_num(limit, posinf=0))
