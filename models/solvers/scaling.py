"""Scales a program's costs for HiGHS and SCIP, whose tolerances are absolute."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
from scipy import sparse

from shopbound.core.arrays import Floats
from shopbound.models.solvers.program import Program, power_of_two_above, solver_margin

# The range for the largest cost. Below it the tolerances hide a millionth of that cost.
# Above it, rounding errors in reduced costs come near the tolerances.
_LEAST, _MOST = 1e3, 1e7
_MOST_IN_ROWS = 1e5  # in a row, a cost also multiplies the tolerance on whole numbers
_SMALL_ROW = 1e-3  # below it, the tolerance of 1e-6 passes a thousandth of the row
_ROW_TOLERANCE = 1e-7  # of the largest cost in a row


class Scaled:
    """`program` counts costs in `cost_unit`: in its objective, and in any variable or row of costs."""

    def __init__(self, program: Program, step: Fraction | None) -> None:
        holds_cost = program.holds_cost
        in_costs = abs(program.matrix) @ holds_cost > 0
        in_rows = float(np.abs(program.matrix[in_costs][:, ~holds_cost].data).max(initial=0))
        largest = max(in_rows, float(np.abs(program.cost[~holds_cost]).max(initial=0)))
        largest = max(largest, abs(program.constant) / _MOST)  # SCIP takes 1e20 for infinite
        self.cost_unit = unit = _cost_unit(largest, step, _MOST_IN_ROWS if in_rows else _MOST)
        self.variable_units = columns = np.where(holds_cost, unit, 1.0)
        rows = np.where(in_costs, unit, row_sizes(program))
        matrix = program.matrix
        if (rows != 1).any() or in_costs.any():
            matrix = sparse.csr_array(sparse.diags_array(1 / rows) @ matrix @ sparse.diags_array(columns))
        self.program = replace(
            program,
            cost=program.cost * columns / unit,
            constant=program.constant / unit,
            matrix=matrix,
            row_lower=program.row_lower / rows,
            row_upper=program.row_upper / rows,
            lower=program.lower / columns,
            upper=program.upper / columns,
            start=None if program.start is None else program.start / columns,
        )
        self._sizes: Floats = np.array([largest, program.constant]) / unit
        self._row_margin, self._step = _ROW_TOLERANCE * in_rows / unit, float(step or 0) / unit

    def true_bound(self, bound: float) -> float:
        """What a bound that the solver reports proves of the unscaled program."""
        # Part of a step costs nothing, as the bound is then rounded up. A large LP's errors add up to it.
        free = min(self._step / 4, 1e-3 * self._step + 1e-7 * abs(bound))
        return self.cost_unit * (bound - max(free, solver_margin(bound, self._sizes) + self._row_margin))


def row_sizes(program: Program) -> Floats:
    """1, but about its largest entry for a row so small that a solver's tolerance would swallow it."""
    largest = abs(program.matrix).max(axis=1).toarray().ravel()
    return np.where((largest > 0) & (largest < _SMALL_ROW), np.ldexp(1.0, np.frexp(largest)[1]), 1.0)


def _cost_unit(largest: float, step: Fraction | None, most: float) -> float:
    if step is not None and 1 <= largest / step <= most:
        return float(step)  # a solver prunes more once it sees whole costs
    if largest > most:
        return power_of_two_above(largest / most)
    return power_of_two_above(largest / _LEAST) / 2 if 0 < largest < _LEAST else 1.0
