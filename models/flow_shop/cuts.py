"""The (l, S) inequalities of Barany, Van Roy and Wolsey, for each product in each workshop.

Take any lots made up to period l. Each serves the need from its own period to l only if it is set
up, and whatever else it makes is still in stock after l.
"""

import numpy as np
from scipy import sparse

from shopbound.core.arrays import Floats
from shopbound.data.flow_shop.plant import totals
from shopbound.models.flow_shop.matrices import Matrices, sparse_matrix

_LEAST_VIOLATION = 1e-4  # as a share of one period's demand; a weaker cut only slows the LP


def violated_cuts(matrices: Matrices, values: Floats) -> sparse.csr_array:
    """The most violated cut for each stage and l, as rows that must not exceed 0."""
    plant, columns = matrices.plant, len(values)
    stages, product = len(plant.product_of_stage), plant.product_of_stage
    make, setup, surplus = values[matrices.make], values[matrices.setup], values[matrices.surplus]
    switched = matrices.program.integer[matrices.setup]
    needed = plant.net_demand.cumsum(axis=1)[plant.product]
    needed_before = needed - plant.net_demand[plant.product]
    tolerance = _LEAST_VIOLATION * (1 + plant.net_demand.max(axis=1))[product]
    blocks = []
    for last in range(plant.periods):
        served = needed[:, [last]] - needed_before[:, : last + 1]
        excess = np.maximum(make[:, : last + 1] - served * setup[:, : last + 1], 0) * switched[:, : last + 1]
        together = totals(excess.sum(axis=1, keepdims=True), plant.stage, stages)[:, 0]
        violated = together > surplus[product, last] + tolerance
        row = violated.cumsum() - 1
        k, t = np.nonzero((excess > 1e-7) & violated[plant.stage, None])
        terms = (
            (row[plant.stage[k]], matrices.make[k, t], 1),
            (row[plant.stage[k]], matrices.setup[k, t], -served[k, t]),
            (row[violated], matrices.surplus[product[violated], last], -1),
        )
        blocks.append(sparse_matrix((int(violated.sum()), columns), *terms))
    return sparse.vstack(blocks, format="csr")
