"""A plan from the Lagrangian bound: the lots that its rounds keep choosing, sized by a small LP."""

import numpy as np

from shopbound.core.arrays import Flags, Floats
from shopbound.core.run import Run
from shopbound.data.flow_shop.plant import NEGLIGIBLE
from shopbound.data.flow_shop.scoring import no_quantities
from shopbound.hybrid.flow_shop.incumbent import offer_repaired, offer_values
from shopbound.models.flow_shop.lagrangian import priced_lots
from shopbound.models.flow_shop.matrices import Matrices
from shopbound.models.flow_shop.sub_mip import solve_sub_mip

_RECENCY = 6  # the means weigh about the last sixth of the rounds, whose prices are the best
# The shares of those rounds that must choose a lot. Fewer lots save set-ups, and more leave the LP room.
_LEAST_SHARES = (0.15, 0.05, 0.01)


def plan_from_prices(matrices: Matrices, run: Run) -> Floats | None:
    """Proves the bound too. The values have whole set-ups, and continuous quantities."""
    plant = matrices.plant
    chosen, mean_lots = np.zeros_like(plant.time), no_quantities(plant)
    for done, lots in enumerate(priced_lots(plant, run.within(run.seconds_left / 2)), 1):
        for mean, latest in zip((chosen, *mean_lots), (np.sign(lots.make), *lots), strict=True):
            mean += min(1, _RECENCY / done) * (latest - mean)
    offer_repaired(run, plant, mean_lots)
    best = None
    for share in _LEAST_SHARES:
        if (values := _sized(matrices, chosen > share, run)) is not None:
            if best is not None and matrices.cost(values) > matrices.cost(best):
                break
            best = values
            offer_values(run, matrices, best)
            if not matrices.program.integer.any():  # the whole LP comes next
                break
    return best


def _sized(matrices: Matrices, lots: Flags, run: Run) -> Floats | None:
    values = matrices.program.upper * matrices.mask(matrices.setup[lots])
    found = solve_sub_mip(
        matrices.program, ~matrices.mask(matrices.setup, matrices.make[~lots]), values, run, nodes=1, gap=0
    )
    if found is not None:
        found[matrices.setup] *= found[matrices.make] > NEGLIGIBLE
    return found
