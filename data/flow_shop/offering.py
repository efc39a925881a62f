"""Hands a method's quantities to the run."""

from shopbound.data.flow_shop import scoring
from shopbound.data.flow_shop.plant import Plant
from shopbound.data.flow_shop.scoring import Quantities
from shopbound.data.run import Run


def offer_quantities(run: Run, plant: Plant, quantities: Quantities) -> bool:
    """False if a solver's tolerances have carried them past a limit."""
    cleaned = scoring.cleaned(plant, quantities)
    if any(scoring.broken_limits(plant, cleaned)):
        return False
    if scoring.total_cost(plant, cleaned) < run.objective:  # writing a plan out is the slow part
        run.offer(scoring.plan_of(plant, cleaned))
    return True
