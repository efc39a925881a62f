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
    quantities = quantities._replace(short=np.minimum(quantities.short, plant.most_lost))
    if plant.whole_units:
        return scoring.rounded(plant, Quantities(*(np.where(it > 0, it, 0.0) for it in quantities)))

    def clean(units: Floats) -> Floats:
        is_same = np.abs(units.round(9) - units) <= FLOAT_NOISE / 10 * units
        return np.where(units > NEGLIGIBLE, np.where(is_same, units.round(9), units), 0.0)

    return Quantities(*map(clean, quantities))


def _writable(plant: Plant, quantities: Quantities) -> Quantities:
    """Continuous quantities for a plan. A lot that is negligible, yet needed, is raised until it counts."""
    nearest = scoring.projected(plant, cleaned(plant, quantities))
    if not scoring.fits(plant, nearest):
        make = np.where(quantities.make > FLOAT_NOISE, np.maximum(quantities.make, 2 * NEGLIGIBLE), 0.0)
        nearest = scoring.projected(plant, cleaned(plant, quantities._replace(make=make)))
    return nearest


def plan_of(plant: Plant, quantities: Quantities) -> Plan:
    make, buy, short = cleaned(plant, quantities if plant.whole_units else _writable(plant, quantities))
    by_machine = np.argsort(plant.machine, kind="stable")
    names = list(plant.operation_named)
    lots = [
        {"period": t + 1, "machine": names[k][0], "product": names[k][1], "quantity": make[k, t]}
        for t in range(plant.periods)
        for k in by_machine[make[by_machine, t] > 0].tolist()
    ]

    def rows(units: Floats) -> list[dict[str, object]]:
        cells = np.argwhere(units.T > 0).tolist()
        return [{"period": t + 1, "product": plant.products[p], "quantity": units[p, t]} for t, p in cells]

    return Plan.from_dict(
        {"make": lots, "buy": rows(buy), "short": rows(short) if plant.losing.size else None}
    )
