"""From a Pyomo formulation to a solver, and from the solver's answers back to the run."""

import logging
import sys
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.errors import InfeasibleConstraintException
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat
from scipy import sparse

from shopbound.core.arrays import Floats
from shopbound.core.errors import InvalidSolution
from shopbound.core.instance import Instance
from shopbound.core.method import Formulation, Model, Parameters, Solver
from shopbound.core.run import Run
from shopbound.core.threads import Abandoned
from shopbound.models.solvers.backends import SOLVER_TITLES, solve_program
from shopbound.models.solvers.program import Listener, Outcome, Program

_AT_MOST, _AT_LEAST = 1, -1  # Pyomo's codes for a row's sense; 0 is an equation

# Pyomo logs an error for whatever cuts a component short, and a time limit is none.
logging.getLogger("pyomo.core").addFilter(lambda _: sys.exc_info()[0] is not Abandoned)


@dataclass(frozen=True)
class Compiled:
    """A model's matrices, with its variables in the order of the columns."""

    program: Program
    variables: list[Any]

    def load(self, values: Floats) -> None:
        whole = np.where(self.program.integer, np.rint(values), values)
        for variable, value in zip(self.variables, whole.tolist(), strict=True):
            variable.set_value(value, skip_validation=True)

    def current_values(self) -> Floats:
        return np.array([variable.value or 0.0 for variable in self.variables], dtype=float)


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


def compile_model(model: Model) -> Compiled:
    """Raises Pyomo's InfeasibleConstraintException for a row without variables that cannot hold."""
    form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM)
    variables, sides = form.columns, np.asarray(form.rhs, dtype=float)
    senses = np.array([int(sense) for _, sense in form.rows])
    grid, holds_cost = getattr(model, "grid", {}), getattr(model, "holds_cost", {})
    program = Program(
        cost=form.c.toarray().ravel().astype(float),
        constant=float(form.c_offset[0]),
        matrix=sparse.csr_array(form.A, dtype=float),
        row_lower=np.where(senses == _AT_MOST, -np.inf, sides),
        row_upper=np.where(senses == _AT_LEAST, np.inf, sides),
        lower=np.array([-np.inf if v.lb is None else v.lb for v in variables], dtype=float),
        upper=np.array([np.inf if v.ub is None else v.ub for v in variables], dtype=float),
        integer=np.array([v.is_integer() for v in variables], dtype=bool),
        grid=np.array([grid.get(v, 0.0) if grid else 0.0 for v in variables], dtype=float),
        cost_variables=np.array([v in holds_cost for v in variables], dtype=bool) if holds_cost else None,
    )
    return Compiled(program, variables)


def _without_dear_choices(program: Program, best: float) -> Program:
    """Fixes each whole variable of which one unit costs more than the best solution. They blur the scale."""
    priced = program.cost != 0
    cost = program.cost[priced]
    least = program.constant + np.minimum(cost * program.lower[priced], cost * program.upper[priced]).sum()
    dear = program.integer & (program.lower == 0) & (program.cost > 2 * (best - least))  # 2: for rounding
    return replace(program, cost=np.where(dear, 0.0, program.cost), upper=np.where(dear, 0.0, program.upper))


def solve_formulation(
    formulation: Formulation[Any, Any],
    instance: Instance,
    run: Run,
    parameters: Parameters,
    solver: Solver,
    *,
    name: str,
    relaxed: bool = False,
) -> Outcome:
    """Solves from the run's best solution, and records each solution and bound in the run.

    With `relaxed` it solves the linear relaxation, for its bound alone.
    """
    source = f"{name}{' LP' if relaxed else ''} on {SOLVER_TITLES[solver]}"
    model = formulation.formulate(instance, parameters)

    def offer(compiled: Compiled, values: Floats) -> None:
        compiled.load(values)
        try:
            run.offer(formulation.decode(model, instance))
        except InvalidSolution as error:
            run.warn(f"A solution from {source} was dropped, as it breaks a rule: {error}")

    def solve(compiled: Compiled, program: Program) -> Outcome:
        listener = Listener(bound=lambda bound: run.prove(bound, source))
        if relaxed:
            program = replace(program, integer=np.zeros_like(program.integer), grid=None)
        else:
            listener = replace(listener, solution=partial(offer, compiled))
        outcome = Outcome("stopped")
        while outcome.status == "stopped" and not run.should_stop():  # its own clock may outrun ours
            if run.solution is not None and not relaxed:
                compiled.load(np.zeros(len(program.cost)))
                formulation.encode(model, instance, run.solution)
                program = replace(program, start=compiled.current_values())
            outcome = solve_program(program, run, solver, listener)
        return outcome

    try:
        compiled = compile_model(model)
    except InfeasibleConstraintException:
        outcome = Outcome("infeasible")
    else:
        outcome = solve(compiled, compiled.program)
        if outcome.status == "optimal" and run.solution is not None and not (relaxed or run.should_stop()):
            # The solver's tolerance fell short of a proof, and the answer now shows which costs matter.
            finer = _without_dear_choices(compiled.program, run.objective)
            if solver == "cp-sat" or (finer.cost != compiled.program.cost).any():
                solve(compiled, replace(finer, precise=True))
    if outcome.status == "infeasible" and run.solution is not None:
        run.warn(f"{source} found no solution, though there is one. The result is the best found without it.")
    elif outcome.status == "infeasible":
        why = formulation.explain(instance, run)
        run.prove_infeasible(why or f"{source} proves that the rules cannot all be kept.")
    return outcome
