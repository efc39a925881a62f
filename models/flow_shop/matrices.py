"""The model of `mip` as matrices, which build in milliseconds where Pyomo takes seconds.

They leave out plans that end with a needless surplus, since none of those is the only cheapest one.
"""

import dataclasses
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from shopbound.core.arrays import Flags, Floats, Ints
from shopbound.data.flow_shop import scoring
from shopbound.data.flow_shop.limits import Limits, limits_of
from shopbound.data.flow_shop.plant import Plant
from shopbound.data.flow_shop.scoring import Quantities
from shopbound.models.solvers.program import Program


@dataclass(frozen=True, kw_only=True)
class Matrices:
    """A program whose quantities are continuous, and the numbers of its columns and rows.

    It counts in the plant's `time_unit`.
    """

    plant: Plant
    program: Program
    make: Ints
    setup: Ints
    output: Ints
    buy: Ints
    short: Ints
    """A row for each product that may lose sales."""
    surplus: Ints
    capacity_rows: Ints
    storage_rows: Ints

    def mask(self, *blocks: Ints) -> Flags:
        chosen = np.zeros(len(self.program.cost), dtype=bool)
        for block in blocks:
            chosen[block] = True
        return chosen

    def columns_of(self, products: Flags, periods: slice) -> Flags:
        operations = products[self.plant.product]
        lots = (grid[operations, periods] for grid in (self.make, self.setup))
        own = (grid[products, periods] for grid in (self.output, self.buy, self.surplus))
        return self.mask(*lots, *own, self.short[products[self.plant.losing], periods])

    def unit_columns(self) -> Flags:
        """Those that whole units make whole. Parts of a lost unit stay continuous, which is a relaxation."""
        return self.mask(self.make, self.buy, *([self.short] if self.plant.parts == 1 else []))

    def in_whole_units(self) -> Program:
        return dataclasses.replace(self.program, integer=self.program.integer | self.unit_columns())

    def exact(self) -> Program:
        return self.in_whole_units() if self.plant.whole_units else self.program

    def quantities(self, values: Floats) -> Quantities:
        short = np.zeros_like(self.plant.demand)
        short[self.plant.losing] = values[self.short]
        return Quantities(values[self.make], values[self.buy], short)

    def values(self, quantities: Quantities) -> Floats:
        values = np.zeros(len(self.program.cost))
        values[self.make], values[self.buy] = quantities.make, quantities.buy
        values[self.short] = quantities.short[self.plant.losing]
        values[self.setup] = self.plant.has_setup & (quantities.make > 0)
        values[self.output] = scoring.output(self.plant, quantities.make)
        values[self.surplus] = scoring.surplus(self.plant, quantities)
        return values

    def cost(self, values: Floats) -> float:
        return float((self.program.cost * values).sum()) + self.program.constant


class _Grids:
    """Hands out the numbers of rows or columns, a grid at a time, and keeps their figures."""

    def __init__(self) -> None:
        self.count = 0
        self._figures: list[list[Floats]] = []

    def add(self, *figures: ArrayLike) -> Ints:
        grids = np.broadcast_arrays(*figures)
        self._figures.append([grid.astype(float).ravel() for grid in grids])
        self.count += grids[0].size
        return np.arange(self.count - grids[0].size, self.count).reshape(grids[0].shape)

    def figures(self) -> list[Floats]:
        return [np.concatenate(parts) for parts in zip(*self._figures, strict=True)]


def matrices_of(plant: Plant, limits: Limits | None = None) -> Matrices:
    limits = limits or limits_of(plant)
    switched = plant.has_setup & (limits.make > 0)

    columns = _Grids()
    make = columns.add(plant.cost, limits.make)
    setup = columns.add(plant.setup_cost, switched)
    output = columns.add(0.0, limits.supply * plant.has_route[:, None])
    buy = columns.add(plant.price, limits.buy)
    short = columns.add(plant.shortage_cost[plant.losing], limits.short[plant.losing])
    surplus = columns.add(plant.holding, limits.surplus)

    rows = _Grids()
    balance = rows.add(plant.net_demand, plant.net_demand)
    flow = rows.add(np.zeros((len(plant.product_of_stage), plant.periods)), 0.0)
    capacity = rows.add(-np.inf, limits.load / plant.time_unit)
    storage = rows.add(-np.inf, limits.storage)
    link = rows.add(-np.inf, np.zeros(switched.sum()))

    matrix = sparse_matrix(
        (rows.count, columns.count),
        (balance, output, 1),
        (balance, buy, 1),
        (balance[plant.losing], short, 1),
        (balance, surplus, -1),
        (balance[:, 1:], surplus[:, :-1], 1),
        (flow[plant.stage], make, 1),
        (flow, output[plant.product_of_stage], -1),
        (capacity[plant.machine], make, plant.time / plant.time_unit),
        (capacity[plant.machine], setup, plant.setup_time / plant.time_unit),
        (storage, surplus, 1),
        (link, make[switched], 1),
        (link, setup[switched], -limits.make[switched]),
    )
    (cost, upper), (row_lower, row_upper) = columns.figures(), rows.figures()
    program = Program(
        cost=cost,
        constant=plant.forced_holding_cost,
        matrix=matrix,
        row_lower=row_lower,
        row_upper=row_upper,
        lower=np.zeros_like(upper),
        upper=upper,
        integer=np.isin(np.arange(columns.count), setup[switched]),
    )
    return Matrices(
        plant=plant,
        program=program,
        make=make,
        setup=setup,
        output=output,
        buy=buy,
        short=short,
        surplus=surplus,
        capacity_rows=capacity,
        storage_rows=storage,
    )


def sparse_matrix(shape: tuple[int, int], *terms: tuple[ArrayLike, ArrayLike, ArrayLike]) -> sparse.csr_array:
    """Each term gives rows, columns and coefficients, which are broadcast together."""
    spread = [[grid.ravel() for grid in np.broadcast_arrays(*term)] for term in terms]
    rows, columns, coefficients = map(np.concatenate, zip(*spread, strict=True))
    matrix = sparse.csr_array((coefficients.astype(float), (rows, columns)), shape=shape)
    matrix.eliminate_zeros()
    return matrix


def with_rows(program: Program, rows: sparse.csr_array, upper: Floats) -> Program:
    return dataclasses.replace(
        program,
        matrix=sparse.vstack([program.matrix, rows], format="csr"),
        row_lower=np.append(program.row_lower, np.full(len(upper), -np.inf)),
        row_upper=np.append(program.row_upper, upper),
    )
