"""Hands a method's quantities to the run."""

from shopbound.core.errors import InvalidSolution
from shopbound.core.run import Run
from shopbound.data.flow_shop import scoring
from shopbound.data.flow_shop.plant import Plant
from shopbound.data.flow_shop.scoring import Quantities


def offer_quantities(run: Run, plant: Plant, quantities: Quantities) -> bool:
    """False if they are past a limit by more than rounding errors."""
    cleaned = scoring.cleaned(plant, quantities)
    if not scoring.nearly_fits(plant, cleaned):
        return False
    if scoring.total_cost(plant, cleaned) < run.objective:  # writing a plan out is the slow part
        try:
            run.offer(scoring.plan_of(plant, quantities))
        except InvalidSolution:
            return False
    return True
