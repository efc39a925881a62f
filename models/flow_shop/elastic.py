"""Programs that always have a solution, since some rule may be broken, at the only cost that there is."""

import dataclasses

import numpy as np
from scipy import sparse

from shopbound.core.arrays import Floats
from shopbound.data.flow_shop.plant import Plant
from shopbound.models.flow_shop.matrices import Matrices, matrices_of, sparse_matrix, with_rows
from shopbound.models.solvers.program import Program

_LATER_IS_BETTER = 1e-3  # so that a lack is told in the period where it bites


def with_soft_demand(plant: Plant) -> tuple[Matrices, Program]:
    """Every product can be bought. A purchase of what is not for sale is demand unmet."""
    matrices = matrices_of(dataclasses.replace(plant, for_sale=np.ones_like(plant.for_sale)))
    cost = np.zeros_like(matrices.program.cost)
    cost[matrices.buy] = ~plant.for_sale * _lateness(plant)
    return matrices, dataclasses.replace(matrices.exact(), cost=cost, constant=0.0)


def with_soft_limits(plant: Plant, lifted: tuple[str, ...]) -> tuple[Matrices, Program]:
    """Some of `capacity`, `max_stock` and `storage` are lifted, and come back as rows that may be passed."""
    loose = matrices_of(dataclasses.replace(plant, **{key: getattr(plant, key) + np.inf for key in lifted}))
    program, cells = loose.exact(), loose.surplus.size
    columns = len(program.cost)
    stocks = sparse_matrix((cells, columns), (np.arange(cells), loose.surplus.ravel(), 1))
    rows = sparse.vstack(
        [program.matrix[np.append(loose.capacity_rows, loose.storage_rows)], stocks], format="csr"
    )
    load = np.where(np.isfinite(loose.plant.capacity), np.inf, plant.capacity)  # else it is a row already
    limit = np.vstack([load / plant.time_unit, plant.most_storage, plant.most_surplus])
    soft = np.flatnonzero(np.isfinite(limit))
    widened = Program(
        cost=np.append(np.zeros(columns), np.resize(_lateness(plant), limit.size)[soft]),
        matrix=sparse.hstack([program.matrix, sparse.csr_array((len(program.row_upper), len(soft)))]),
        row_lower=program.row_lower,
        row_upper=program.row_upper,
        lower=np.zeros(columns + len(soft)),
        upper=np.append(program.upper, np.full(len(soft), np.inf)),
        integer=np.append(program.integer, np.zeros(len(soft), dtype=bool)),
    )
    return loose, with_rows(
        widened, sparse.hstack([rows[soft], -sparse.eye_array(len(soft))]), limit.ravel()[soft]
    )


def _lateness(plant: Plant) -> Floats:
    return 1 + _LATER_IS_BETTER * np.arange(plant.periods)[::-1] / plant.periods
