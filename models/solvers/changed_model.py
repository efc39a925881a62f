"""A user's version of a formulation, as an instance whose solutions are values for its variables."""

import math
import threading
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, ClassVar

import numpy as np
import pyomo.environ as pyo
from pyomo.common.errors import InfeasibleConstraintException

from shopbound.core.arrays import Floats
from shopbound.core.errors import InputError, InvalidSolution
from shopbound.core.instance import Instance
from shopbound.core.method import Formulation, Model, Solver
from shopbound.core.records import Record
from shopbound.core.run import Run
from shopbound.core.steps import common_step
from shopbound.models.solvers.bridge import solve_compiled
from shopbound.models.solvers.compiling import Compiled, compile_model, sign_of
from shopbound.models.solvers.scaling import row_sizes

# A solver keeps a row to 1e-6, and rounding its whole variables adds a little to that.
_ABSOLUTE_TOLERANCE, _RELATIVE_TOLERANCE = 2e-6, 1e-12


class Point(Record):
    values: Any
    """An array, in the order of the columns."""


class ChangedModel(Instance):
    """A solution must keep the model's constraints, and decode to one that keeps the instance's rules."""

    _solution_type: ClassVar[type[Record]] = Point
    _least_objective: ClassVar[float] = -np.inf

    original: Instance
    model: Any
    formulation: Any
    compiled: Any
    """None where a constraint fails on fixed variables alone."""
    before: Any
    """Each variable, with the value that the user left in it."""
    lock: Any
    """Guards the variables' values, since a solver may report after its run has ended."""
    is_left: Any

    @classmethod
    def of(cls, model: Model, formulation: Formulation[Any, Any], instance: Instance) -> "ChangedModel":
        compiled: Compiled | None
        try:
            compiled = compile_model(model, as_formulated=False)
        except InfeasibleConstraintException:
            compiled = None
        return cls.model_construct(
            problem=instance.problem,
            original=instance,
            model=model,
            formulation=formulation,
            compiled=compiled,
            before=[(variable, variable.value) for variable in model.component_data_objects(pyo.Var)],
            lock=threading.RLock(),
            is_left=threading.Event(),
        )

    def solve(self, run: Run, solver: Solver, name: str, relaxed: bool) -> None:
        status = "infeasible"
        if self.compiled is not None:
            status = solve_compiled(
                self.compiled,
                run,
                solver,
                name,
                decode=lambda values: Point(values=self.compiled.rounded(values)),
                encode=lambda point: point.values,
                relaxed=relaxed,
            ).status
        if status == "infeasible" and run.solution is None:
            run.prove_infeasible("the constraints of the changed model cannot all be kept.")

    def point_of(self, solution: Any, own_variables: Sequence[str]) -> Point:
        """The formulation's variables take the solution, and the user's keep the values that they hold."""
        if self.compiled is None:
            raise InvalidSolution(["a constraint fails on fixed variables alone"])
        for variable, _ in self.before:
            if variable.parent_component().name in own_variables:
                variable.set_value(None)
        self.formulation.encode(self.model, self.original, solution)
        for variable, value in self.before:
            if variable.fixed and abs((variable.value or 0) - value) > _ABSOLUTE_TOLERANCE:
                raise InvalidSolution([f"it changes {variable.name}, which is fixed"])
            if variable.fixed:
                variable.set_value(value, skip_validation=True)
        return Point(values=self.compiled.current_values())

    def leave_with(self, point: Point | None) -> Any:
        """Leaves the answer in the variables, or else what they held. Returns the instance's solution."""
        with self.lock:
            for variable, value in self.before:
                variable.set_value(value, skip_validation=True)
            solution = None if point is None else self._decoded(point.values)
            self.is_left.set()
        return solution

    def _decoded(self, values: Floats) -> Any:
        self.compiled.load(values)
        return self.formulation.decode(self.model, self.original)

    def _violations(self, solution: Point) -> list[str]:
        with self.lock:
            if self.is_left.is_set():
                return ["the run has ended"]
            if broken := self._broken_constraints(solution.values):
                return broken
            try:
                decoded = self._decoded(solution.values)
            except InputError:
                raise
            except Exception:  # the user has taken out constraints that a solution's form rests on
                decoded = None
            if decoded is None:
                return [f"the variables hold no {self.problem} solution"]
            return self.original.violations(decoded)

    def _broken_constraints(self, values: Floats) -> list[str]:
        program = self.compiled.program
        sums = program.matrix @ values
        sizes, terms = np.abs(values), abs(program.matrix)
        room = _ABSOLUTE_TOLERANCE * row_sizes(program) + _RELATIVE_TOLERANCE * (terms @ sizes)
        room += _ABSOLUTE_TOLERANCE * (terms @ np.where(program.holds_cost, sizes, 0))
        rows = np.flatnonzero((sums < program.row_lower - room) | (sums > program.row_upper + room))
        outside = np.maximum(program.lower - values, values - program.upper) > _ABSOLUTE_TOLERANCE
        fractional = program.integer & (values != np.rint(values))
        return [
            *(f"{self.compiled.variables[k].name} is not whole" for k in np.flatnonzero(fractional)),
            *(f"the constraint {self.compiled.constraints[row].name} is broken" for row in rows),
            *(f"{self.compiled.variables[k].name} is outside its bounds" for k in np.flatnonzero(outside)),
        ]

    def _objective(self, solution: Point) -> float:
        program = self.compiled.program
        return self._sign * math.fsum([*(program.cost * solution.values).tolist(), program.constant])

    def _step(self) -> Fraction | None:
        program = self.compiled and self.compiled.program
        if not program or program.cost[~program.integer].any():
            return None
        return common_step([*program.cost, program.constant])

    @property
    def _sign(self) -> int:
        return sign_of(self.model)

    def _fingerprint(self) -> None:
        return None
