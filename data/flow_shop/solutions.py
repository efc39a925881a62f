"""From a method's quantities to a plan, and to the run."""

import numpy as np

from shopbound.core.arrays import Floats
from shopbound.core.errors import InvalidSolution
from shopbound.core.run import Run
from shopbound.data.flow_shop import scoring
from shopbound.data.flow_shop.parts import Plan
from shopbound.data.flow_shop.plant import NEGLIGIBLE, Plant
from shopbound.data.flow_shop.scoring import FLOAT_NOISE, Quantities


def offer_quantities(run: Run, plant: Plant, quantities: Quantities) -> bool:
    """False if they are past a limit by more than rounding errors."""
    clean = cleaned(plant, quantities)
    if not scoring.nearly_fits(plant, clean):
        return False
    if scoring.total_cost(plant, clean) < run.objective:  # writing a plan out is the slow part
        try:
            run.offer(plan_of(plant, quantities))
        except InvalidSolution:
            return False
    return True


def cleaned(plant: Plant, quantities: Quantities) -> Quantities:
    """As a plan holds them: whole where they must be, with none negligible, and 3.5 for 3.4999999999999."""

    def clean(units: Floats) -> Floats:
        short = units.round(0 if plant.whole_units else 9)
        is_same = plant.whole_units | (np.abs(short - units) <= FLOAT_NOISE / 10 * units)
        return np.where(units > NEGLIGIBLE, np.where(is_same, short, units), 0.0)

    return Quantities(*map(clean, quantities))


def _writable(plant: Plant, quantities: Quantities) -> Quantities:
    """Continuous quantities for a plan. A lot that is negligible, yet needed, is raised until it counts."""
    nearest = scoring.projected(plant, cleaned(plant, quantities))
    if not scoring.fits(plant, nearest):
        make = np.where(quantities.make > FLOAT_NOISE, np.maximum(quantities.make, 2 * NEGLIGIBLE), 0.0)
        nearest = scoring.projected(plant, cleaned(plant, quantities._replace(make=make)))
    return nearest


def plan_of(plant: Plant, quantities: Quantities) -> Plan:
    make, buy = cleaned(plant, quantities if plant.whole_units else _writable(plant, quantities))
    by_machine = np.argsort(plant.machine, kind="stable")
    names = list(plant.operation_named)
    lots = [
        {"period": t + 1, "machine": names[k][0], "product": names[k][1], "quantity": make[k, t]}
        for t in range(plant.periods)
        for k in by_machine[make[by_machine, t] > NEGLIGIBLE].tolist()
    ]
    purchases = [
        {"period": t + 1, "product": plant.products[p], "quantity": buy[p, t]}
        for t, p in np.argwhere(buy.T > NEGLIGIBLE).tolist()
    ]
    return Plan.from_dict({"make": lots, "buy": purchases})
