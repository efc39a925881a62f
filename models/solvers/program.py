"""A linear or mixed-integer program as matrices, and what a solver makes of one."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from shopbound.core.arrays import Flags, Floats
from shopbound.core.errors import InputError

# HiGHS and SCIP prune and accept within 1e-6, and take figures within 1e-9 of each other for equal.
_ABSOLUTE_TOLERANCE, _RELATIVE_TOLERANCE = 1e-5, 1e-9


@dataclass(frozen=True, kw_only=True)
class Program:
    """Minimise cost·x + constant, with row_lower ≤ matrix·x ≤ row_upper and lower ≤ x ≤ upper."""

    cost: Floats
    constant: float = 0.0
    matrix: Any
    """A scipy.sparse CSR array."""
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    integer: Flags
    grid: Floats | None = None
    """For each continuous variable, a step that it is a multiple of in some optimum, or 0."""
    cost_variables: Flags | None = None
    """The continuous variables that hold a cost, such as the greatest of some totals."""
    start: Floats | None = None
    precise: bool = False
    """Whether CP-SAT is to count costs without a common step as finely as it can, which is slower."""

    @property
    def holds_cost(self) -> Flags:
        return np.zeros(len(self.cost), bool) if self.cost_variables is None else self.cost_variables


class UnsupportedVariable(InputError):
    """A variable that a solver cannot take. Whoever has the model can name it."""

    def __init__(self, fault: str, column: int, mend: str) -> None:
        super().__init__(fault)
        self.column, self.mend = column, mend


@dataclass(frozen=True)
class Outcome:
    status: Literal["optimal", "infeasible", "unbounded", "stopped", "failed"]
    values: Floats | None = None
    bound: float | None = None
    """A bound on this program, which may be a restriction of the instance."""


@dataclass(frozen=True)
class Listener:
    """Hears of each better solution and bound while a solver works, from the solver's thread."""

    solution: Callable[[Floats], object] = lambda values: None
    bound: Callable[[float], object] = lambda bound: None


def solver_margin(bound: float, costs: Floats) -> float:
    """How far above the truth a bound of HiGHS or SCIP may lie, in the units that the solver was given."""
    return _ABSOLUTE_TOLERANCE + _RELATIVE_TOLERANCE * max(abs(bound), float(np.abs(costs).max(initial=0)))


def power_of_two_above(value: float) -> float:
    """Dividing by one changes no digit of a float."""
    return math.ldexp(1.0, math.frexp(value)[1])
