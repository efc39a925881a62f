"""Restates a program in whole numbers for CP-SAT: exactly, or not at all."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy import sparse

from shopbound.data.arrays import Floats, Ints
from shopbound.data.errors import InputError
from shopbound.data.steps import common_step
from shopbound.models.solvers.program import Program

_MEND = "Use the solver highs or scip."


@dataclass(frozen=True)
class WholeProgram:
    """`program` has whole coefficients and limits. Its variables and objective count these units."""

    program: Program
    variable_units: Floats
    cost_unit: float


def whole_costs(costs: Floats, finest: float = 1e11) -> tuple[Ints, float]:
    """Costs as counts of one unit. Without a common step they round down, so bounds stay valid."""
    step = common_step(costs)
    if step is not None:
        return np.rint(costs / float(step)).astype(np.int64), float(step)
    unit = power_of_ten_below(float(np.abs(costs).max()) / finest)  # decimal, so that it is a common step
    return np.floor(costs / unit).astype(np.int64), unit


def power_of_ten_below(value: float) -> float:
    return float(10 ** np.floor(np.log10(value)))


def in_whole_numbers(program: Program) -> WholeProgram:
    units = np.where(program.integer, 1.0, 0.0 if program.grid is None else program.grid)
    if not units.all():
        raise InputError(
            f"CP-SAT takes whole numbers only, and this model has continuous quantities. {_MEND}"
        )
    if not (np.isfinite(program.lower).all() and np.isfinite(program.upper).all()):
        raise InputError(f"CP-SAT needs a limit on every variable, and this model lacks one. {_MEND}")
    matrix = sparse.csr_array(program.matrix @ sparse.diags_array(units))
    row_units = _row_units(matrix)
    matrix.data = np.rint(matrix.data / np.repeat(row_units, np.diff(matrix.indptr)))
    cost, cost_unit = whole_costs(program.cost * units)
    whole = Program(
        cost=cost.astype(float),
        matrix=matrix,
        row_lower=-_floor(-program.row_lower / row_units),
        row_upper=_floor(program.row_upper / row_units),
        lower=-_floor(-program.lower / units),
        upper=_floor(program.upper / units),
        integer=np.ones_like(program.integer),
        start=None if program.start is None else np.rint(program.start / units),
    )
    return WholeProgram(whole, units, cost_unit)


def _floor(values: Floats) -> Floats:
    return np.floor(values + 1e-9 + 1e-14 * np.abs(np.nan_to_num(values, posinf=0, neginf=0)))


def _row_units(matrix: sparse.csr_array) -> Floats:
    units = np.ones(matrix.shape[0])
    row_of_entry = np.repeat(np.arange(len(units)), np.diff(matrix.indptr))
    for row in np.unique(row_of_entry[matrix.data != np.rint(matrix.data)]):
        step: Fraction | None = common_step(matrix.data[matrix.indptr[row] : matrix.indptr[row + 1]])
        if step is None:
            raise InputError(f"CP-SAT cannot scale this model's figures to whole numbers exactly. {_MEND}")
        units[row] = step
    return units
