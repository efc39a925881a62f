"""Takes the rounding errors out of continuous quantities, as rounding does for whole ones."""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.data.flow_shop.plant import NEGLIGIBLE, Plant

_FARTHEST = 1e3  # in units of NEGLIGIBLE; a plan that must move more is another plan


class Slacks(NamedTuple):
    """How far a plan is inside each limit. Negative where it is past it."""

    balance: Floats
    """Of each stage: the product's output, less what the stage makes."""
    load: Floats
    lost: Floats
    """The demand that could be lost, less what is."""
    demand: Floats
    """The stock above what demand and safety stock call for."""
    stock: Floats
    storage: Floats


def least_moves(
    plant: Plant, make: Floats, buy: Floats, short: Floats, slacks: Slacks
) -> tuple[Floats, ...] | None:
    """The least changes to a plan's quantities that leave no slack negative, with no new set-up.

    The LP counts in NEGLIGIBLE, so that its own tolerance comes to about 1e-12 of a unit.
    """
    from scipy import optimize, sparse

    def summing(groups: Ints, count: int, weights: Floats | float = 1.0) -> sparse.csr_array:
        """From a table's cells to those of its rows' groups."""
        cells = (groups[:, None] * plant.periods + np.arange(plant.periods)).ravel()
        entries = (np.ones(len(cells)) * np.ravel(weights), (cells, np.arange(len(cells))))
        return sparse.csr_array(entries, shape=(count * plant.periods, len(cells)))

    products, stages, same = len(buy), len(plant.product_of_stage), sparse.eye_array(buy.size)
    longest = np.full_like(plant.capacity, 1e-200)
    np.maximum.at(longest, plant.machine, plant.time)
    lots = summing(plant.stage, stages)
    times = summing(plant.machine, len(longest), plant.time / longest[plant.machine])
    carried = sparse.kron(sparse.eye_array(products), sparse.eye_array(plant.periods, k=-1)) - same
    matrix = sparse.block_array(
        [  # the columns are more and less made, more and less bought, more and less lost, output and stock
            [lots, -lots, None, None, None, None, -summing(plant.product_of_stage, products).T, None],
            [None, None, same, -same, same, -same, same, carried],
            [times, -times, None, None, None, None, None, None],
            [None, None, None, None, None, None, None, summing(np.zeros(products, dtype=int), 1)],
        ]
    )
    none, any_lot = np.zeros_like(buy), np.where((make > 0) | ~plant.has_setup, np.inf, 0.0)
    output = np.where(plant.has_route[:, None], np.inf, none)
    equations = _scaled(slacks.balance, none)
    row_upper = np.append(equations, _scaled(slacks.load / longest, slacks.storage))
    row_lower = np.append(equations, np.full(len(row_upper) - len(equations), -np.inf))
    lower = _scaled(0 * make, 0 * make, none, none, none, none, -output, -slacks.demand)
    any_purchase = np.where(plant.for_sale, np.inf, 0.0)
    upper = _scaled(
        any_lot, make, any_purchase, buy, np.maximum(slacks.lost, 0.0), short, output, slacks.stock
    )
    prices = (plant.cost, 0 * make, plant.price, none, plant.shortage_cost, none)  # they only break ties
    cost = np.concatenate(
        [*(1 + np.log1p(it / plant.cost_unit).ravel() for it in prices), np.zeros(2 * buy.size)]
    )
    moves = optimize.milp(cost, bounds=(lower, upper), constraints=(matrix, row_lower, row_upper)).x
    if moves is None:
        return None
    made = (NEGLIGIBLE * moves[: 2 * make.size]).reshape(2, *make.shape)
    others = (NEGLIGIBLE * moves[2 * make.size :]).reshape(6, *buy.shape)
    return made[0] - made[1], others[0] - others[1], others[2] - others[3]


def _scaled(*tables: Floats) -> Floats:
    return np.clip(np.concatenate([table.ravel() for table in tables]) / NEGLIGIBLE, -_FARTHEST, _FARTHEST)
