"""From a Pyomo model to matrices."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat
from scipy import sparse

from shopbound.core.arrays import Floats
from shopbound.core.errors import InputError
from shopbound.core.method import Model
from shopbound.models.solvers.program import Program

_AT_MOST, _AT_LEAST = 1, -1  # Pyomo's codes for a row's sense; 0 is an equation
_LINEAR_ONLY = "The solvers take linear and mixed-integer linear models only."


@dataclass(frozen=True)
class Compiled:
    """A model's matrices, with its variables and constraints in their order. A maximum is negated."""

    program: Program
    variables: list[Any]
    constraints: list[Any]
    unused: list[Any]
    """The free variables that stand in no constraint and have no cost."""

    def rounded(self, values: Floats) -> Floats:
        """Whole where they must be, or are but for a solver's noise."""
        whole = np.rint(values) + 0.0
        return np.where(self.program.integer | (np.abs(values - whole) < 1e-9 * np.abs(whole)), whole, values)

    def load(self, values: Floats) -> None:
        for variable, value in zip(self.variables, self.rounded(values).tolist(), strict=True):
            variable.set_value(value, skip_validation=True)
        for variable in self.unused:
            variable.set_value(_nearest_zero(variable), skip_validation=True)

    def current_values(self) -> Floats:
        return np.array([variable.value or 0.0 for variable in self.variables], dtype=float)

    def place_of(self, column: int) -> str:
        """A variable, and the first constraint that it stands in."""
        rows = self.program.matrix[:, [column]].nonzero()[0]
        where = f"the constraint {self.constraints[rows[0]].name}" if len(rows) else "the objective"
        return f"{self.variables[column].name}, in {where}"


def declare_grid(model: Model, variable: Any, step: float = 1.0) -> None:
    """States that a continuous variable is a multiple of `step` in some optimum. CP-SAT needs that."""
    if not hasattr(model, "grid"):
        model.grid = pyo.Suffix(direction=pyo.Suffix.LOCAL)
    model.grid.set_value(variable, step)  # for each index, where it has any


def declare_cost(model: Model, variable: Any, step: Fraction | None) -> None:
    """States that a continuous variable holds a cost, so that it is scaled with the other costs."""
    if not hasattr(model, "holds_cost"):
        model.holds_cost = pyo.Suffix(direction=pyo.Suffix.LOCAL)
    model.holds_cost.set_value(variable, True)
    declare_grid(model, variable, float(step or 0))


def sign_of(model: Model) -> int:
    """-1 for a model that maximises."""
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1:
        names = "".join(f", {objective.name}" for objective in objectives)
        raise InputError(
            f"The model has {len(objectives)} active objectives{names}. Leave exactly one active."
        )
    return int(objectives[0].sense)


def compile_model(model: Model, as_formulated: bool = True) -> Compiled:
    """Raises Pyomo's InfeasibleConstraintException for a row without variables that cannot hold.

    Once a user has changed a model, a variable that holds a cost need no longer lie on its grid.
    """
    form = _standard_form(model)
    variables, sides = form.columns, np.asarray(form.rhs, dtype=float)
    senses = np.array([int(sense) for _, sense in form.rows])
    grid, holds_cost = _declared(model, "grid", variables), _declared(model, "holds_cost", variables) > 0
    program = Program(
        cost=form.c.toarray().ravel().astype(float),
        constant=float(form.c_offset[0]),
        matrix=sparse.csr_array(form.A, dtype=float),
        row_lower=np.where(senses == _AT_MOST, -np.inf, sides),
        row_upper=np.where(senses == _AT_LEAST, np.inf, sides),
        lower=np.array([-np.inf if v.lb is None else v.lb for v in variables], dtype=float),
        upper=np.array([np.inf if v.ub is None else v.ub for v in variables], dtype=float),
        integer=np.array([v.is_integer() for v in variables], dtype=bool),
        grid=grid if as_formulated else grid * ~holds_cost,
        cost_variables=holds_cost,
    )
    used = set(map(id, variables))
    unused = [v for v in model.component_data_objects(pyo.Var) if id(v) not in used and not v.fixed]
    compiled = Compiled(program, variables, [constraint for constraint, _ in form.rows], unused)
    _check_figures(compiled)
    return compiled


def _standard_form(model: Model) -> Any:
    sign_of(model)
    for variable in model.component_data_objects(pyo.Var):
        if variable.fixed and variable.value is None:
            raise InputError(f"{variable.name} is fixed, but has no value. Give one, as in .fix(1).")
    try:
        return LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM)
    except ValueError as error:
        if found := re.match(r"Model (constraint|objective) \((.*)\) contains nonlinear", str(error)):
            raise InputError(f"The {found[1]} {found[2]} is not linear. {_LINEAR_ONLY} Restate it.") from None
        raise InputError(f"{' '.join(str(error).split())} {_LINEAR_ONLY}") from None


def _declared(model: Model, suffix: str, variables: list[Any]) -> Floats:
    values = model.component(suffix)
    if not isinstance(values, pyo.Suffix):
        return np.zeros(len(variables))
    return np.array([values.get(variable, 0.0) for variable in variables], dtype=float)


def _check_figures(compiled: Compiled) -> None:
    """Refuses what a solver would take for something else."""
    program = compiled.program
    for column in np.flatnonzero(~program.integer).tolist():
        if not compiled.variables[column].is_continuous():
            raise InputError(
                f"The domain of {compiled.place_of(column)}, is neither an interval nor its whole numbers. "
                "Restate it with binary variables."
            )
    for row in np.flatnonzero(np.isnan(program.row_lower) | np.isnan(program.row_upper)):
        raise InputError(f"The limit of the constraint {compiled.constraints[row].name} is NaN. Correct it.")
    sizes = program.cost + abs(program.matrix).sum(axis=0)
    odd = np.isnan(program.lower) | np.isnan(program.upper) | ~np.isfinite(sizes)
    if odd.any():
        raise InputError(f"A figure of {compiled.place_of(int(odd.argmax()))}, is not finite. Correct it.")


def _nearest_zero(variable: Any) -> float:
    lower, upper = variable.bounds
    return float(max(lower or 0, 0) or min(upper or 0, 0))
