"""A linear or mixed-integer program as matrices, and what a solver makes of one."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from shopbound.data.arrays import Flags, Floats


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
    start: Floats | None = None


@dataclass(frozen=True)
class Outcome:
    status: Literal["optimal", "infeasible", "stopped", "failed"]
    values: Floats | None = None
    bound: float | None = None
    """A bound on this program, which may be a restriction of the instance."""


@dataclass(frozen=True)
class Listener:
    """Hears of each better solution and bound while a solver works, from the solver's thread."""

    solution: Callable[[Floats], object] = lambda values: None
    bound: Callable[[float], object] = lambda bound: None
