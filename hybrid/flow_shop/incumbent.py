"""Between a run's plans and the values of the matrices' columns."""

from shopbound.core.arrays import Floats
from shopbound.core.run import Run
from shopbound.data.flow_shop import scoring
from shopbound.data.flow_shop.plant import Plant
from shopbound.data.flow_shop.scoring import Quantities
from shopbound.data.flow_shop.solutions import offer_quantities
from shopbound.data.flow_shop.tolerances import allowance
from shopbound.metaheuristics.flow_shop.lot_for_lot import lot_for_lot
from shopbound.metaheuristics.flow_shop.repair import repaired
from shopbound.models.flow_shop.matrices import Matrices


def offer_first_plans(run: Run, plant: Plant) -> None:
    for quantities in lot_for_lot(plant):
        offer_quantities(run, plant, quantities)
    offer_repaired(run, plant)


def offer_repaired(run: Run, plant: Plant, wished: Quantities | None = None) -> None:
    if (quantities := repaired(plant, wished)) is not None:
        offer_quantities(run, plant, quantities)


def offer_values(run: Run, matrices: Matrices, values: Floats) -> None:
    """Values that are no plan yet, such as fractions of whole units, go through the repair."""
    quantities = matrices.quantities(values)
    if not offer_quantities(run, matrices.plant, quantities):
        offer_repaired(run, matrices.plant, quantities)


def best_values(run: Run, matrices: Matrices) -> Floats | None:
    """The run's plan. One made elsewhere is trimmed, as the matrices allow no stock that is never used."""
    if (solution := run.solution) is None:
        return None
    quantities = scoring.quantities_of(matrices.plant, solution)
    values = matrices.values(quantities)
    if (values <= matrices.program.upper + allowance(matrices.plant)).all():
        return values
    trimmed = repaired(matrices.plant, quantities)
    return None if trimmed is None else matrices.values(trimmed)
