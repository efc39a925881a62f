"""Restates a program in whole numbers for CP-SAT: exactly where it can, and else as a relaxation."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from shopbound.core.arrays import Floats, Ints
from shopbound.core.steps import ROUNDING, common_step
from shopbound.models.solvers.program import Program, UnsupportedVariable, power_of_two_above

SAFE_COEFFICIENT = 2**26
"""CP-SAT's presolve goes wrong past 2³¹ (OR-Tools issues 5274 and 5293), and it multiplies rows itself."""

_MOST_COUNT = 2**48  # a float still rounds to the right whole number
_MOST_ACTIVITY = 2**60  # CP-SAT refuses a sum that could pass 2⁶²


@dataclass(frozen=True)
class WholeProgram:
    """`program` has whole coefficients and limits. Its variables and objective count these units."""

    program: Program
    variable_units: Floats
    cost_unit: float

    def true_bound(self, bound: float) -> float:
        """CP-SAT has no tolerance, but the constant may cancel most of a large sum."""
        constant = self.program.constant
        return bound * self.cost_unit + constant - ROUNDING * abs(constant)


def whole_counts(values: Floats, rounding: float = 0.0, reach: Floats | float = 1.0) -> tuple[Ints, float]:
    """Coefficients as counts of one unit, for variables no larger than `reach`.

    Without a common step they round down, each by less than `rounding` or as little as 64 bits allow.
    """
    sizes = np.abs(values)
    finest = max(sizes.max(initial=0) / _MOST_COUNT, float((sizes * reach).sum()) / _MOST_ACTIVITY)
    step = common_step(values)
    if step is not None and step >= finest:
        return np.rint(values / float(step)).astype(np.int64), float(step)
    unit = power_of_two_above(max(finest, rounding / 2))
    return np.floor(values / unit).astype(np.int64), unit


def in_whole_numbers(program: Program) -> WholeProgram:
    units, rounded = _variable_units(program)
    if (free := ~np.isfinite(program.upper - program.lower)).any():
        mend = "Give it bounds, or use the solver highs or scip."
        raise UnsupportedVariable(
            "CP-SAT needs limits on every variable, and one lacks them", int(free.argmax()), mend
        )
    lower, upper = -_floor(-program.lower / units), _floor(program.upper / units)
    matrix = sparse.csr_array(program.matrix @ sparse.diags_array(units))
    give = abs(matrix) @ rounded  # so that a rounded variable may round down
    cost = program.cost * units
    rounding = 0.0 if program.precise else 2 * np.abs(cost).max() / SAFE_COEFFICIENT
    counts, cost_unit = whole_counts(cost, rounding, np.maximum(-lower, upper))
    matrix, row_lower, row_upper = _whole_rows(
        matrix, program.row_lower - give, program.row_upper + give, lower, upper
    )
    whole = Program(
        cost=counts.astype(float),
        constant=program.constant - cost_unit * _overcount(cost / cost_unit, counts, lower),
        matrix=matrix,
        row_lower=row_lower,
        row_upper=row_upper,
        lower=lower,
        upper=upper,
        integer=np.ones_like(program.integer),
        start=None if program.start is None else np.rint(program.start / units),
    )
    return WholeProgram(whole, units, cost_unit)


def _variable_units(program: Program) -> tuple[Floats, Floats]:
    """Each variable's unit, and 1 for one that holds a cost which has no usable step."""
    units = np.where(program.integer, 1.0, 0.0 if program.grid is None else program.grid)
    finest = power_of_two_above(program.upper[program.holds_cost].max(initial=0) / _MOST_COUNT)
    rounded = program.holds_cost & (units < finest)
    units[rounded] = finest
    if not units.all():
        fault = "CP-SAT takes whole numbers only, and this model has continuous quantities"
        raise UnsupportedVariable(fault, int(units.argmin()), "Use the solver highs or scip.")
    return units, rounded.astype(float)


def _whole_rows(
    matrix: sparse.csr_array, row_lower: Floats, row_upper: Floats, lower: Floats, upper: Floats
) -> tuple[sparse.csr_array, Floats, Floats]:
    """A row that is not whole as it stands becomes one "at most" row for each of its limits."""
    row_of_entry = np.repeat(np.arange(len(row_lower)), np.diff(matrix.indptr))
    odd = (matrix.data != np.rint(matrix.data)) | (np.abs(matrix.data) > SAFE_COEFFICIENT)
    is_odd = np.bincount(row_of_entry[odd], minlength=len(row_lower)) > 0
    at_most = sparse.vstack([matrix[is_odd], -matrix[is_odd]], format="csr")
    limits = np.concatenate([row_upper[is_odd], -row_lower[is_odd]])
    at_most, limits, reach = at_most[limits < np.inf], limits[limits < np.inf], np.maximum(-lower, upper)
    for row in range(len(limits)):
        entries = slice(at_most.indptr[row], at_most.indptr[row + 1])
        values, columns = at_most.data[entries], at_most.indices[entries]
        counts, unit = whole_counts(values, reach=reach[columns])
        limits[row] = limits[row] / unit + _overcount(values / unit, counts, lower[columns])
        at_most.data[entries] = counts
    return (
        sparse.vstack([matrix[~is_odd], at_most], format="csr"),
        np.concatenate([-_floor(-row_lower[~is_odd]), np.full(len(limits), -np.inf)]),
        _floor(np.concatenate([row_upper[~is_odd], limits])),
    )


def _overcount(values: Floats, counts: Ints, lower: Floats) -> float:
    """The most that rounding coefficients down can add to a sum, which takes a negative variable."""
    return float(np.maximum(values - counts, 0) @ np.maximum(-lower, 0))


def _floor(values: Floats) -> Floats:
    """A limit that floating point left just short of a whole number counts as that number."""
    return np.floor(values + 1e-9 + 1e-15 * np.abs(np.nan_to_num(values, posinf=0, neginf=0)))
