"""From a Pyomo formulation to a solver, and from the solver's answers back to the run."""

import logging
import sys
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from pyomo.common.errors import InfeasibleConstraintException

from shopbound.core.arrays import Floats
from shopbound.core.errors import InputError, InvalidSolution
from shopbound.core.instance import Instance
from shopbound.core.method import Formulation, Parameters, Solver
from shopbound.core.run import Run
from shopbound.core.steps import ROUNDING
from shopbound.core.threads import Abandoned
from shopbound.models.solvers.backends import SOLVER_TITLES, solve_program
from shopbound.models.solvers.compiling import Compiled, compile_model, declare_cost, declare_grid
from shopbound.models.solvers.program import Listener, Outcome, Program, UnsupportedVariable

__all__ = ["compile_model", "declare_cost", "declare_grid", "solve_compiled", "solve_formulation"]

# Pyomo logs an error for whatever cuts a component short, and a time limit is none.
logging.getLogger("pyomo.core").addFilter(lambda _: sys.exc_info()[0] is not Abandoned)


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
    model = formulation.formulate(instance, parameters)

    def decode(values: Floats) -> Any:
        compiled.load(values)
        return formulation.decode(model, instance)

    def encode(solution: Any) -> Floats | None:
        for variable in compiled.variables:
            variable.set_value(None)
        formulation.encode(model, instance, solution)
        is_set = any(variable.value is not None for variable in compiled.variables)
        return compiled.current_values() if is_set else None

    try:
        compiled = compile_model(model)
    except InfeasibleConstraintException:
        outcome = Outcome("infeasible")
    else:
        outcome = solve_compiled(compiled, run, solver, name, decode=decode, encode=encode, relaxed=relaxed)
    if outcome.status == "infeasible":
        source = _source(name, solver, relaxed)
        if run.solution is None or instance._has_users_model:
            why = formulation.explain(instance, run)
            run.prove_infeasible(why or f"{source} proves that the rules cannot all be kept.")
        else:
            run.warn(f"{source} found no solution, though there is one. The result is the best without it.")
    return outcome


def solve_compiled(
    compiled: Compiled,
    run: Run,
    solver: Solver,
    name: str,
    *,
    decode: Callable[[Floats], Any],
    encode: Callable[[Any], Floats | None],
    relaxed: bool,
) -> Outcome:
    """`decode` gives the solution that some values stand for, or None, and `encode` the reverse."""
    source = _source(name, solver, relaxed)

    def offer(values: Floats) -> None:
        try:
            if (solution := decode(values)) is not None:
                run.offer(solution)
        except InvalidSolution as error:
            run.warn(f"A solution from {source} was dropped, as it breaks a rule: {error}")

    def solve(program: Program) -> Outcome:
        listener, outcome = Listener(bound=lambda bound: run.prove(bound, source)), Outcome("stopped")
        if relaxed:
            program = replace(program, integer=np.zeros_like(program.integer), grid=None)
        else:
            listener = replace(listener, solution=offer)
        while outcome.status == "stopped" and not run.should_stop():  # its own clock may outrun ours
            if run.solution is not None and not relaxed:
                program = replace(program, start=encode(run.solution))
            outcome = solve_program(program, run, solver, listener)
        return outcome

    try:
        outcome = solve(compiled.program)
    except UnsupportedVariable as error:
        raise InputError(f"{error}: {compiled.place_of(error.column)}. {error.mend}") from None
    if outcome.status == "unbounded":
        raise InputError("The model is unbounded, so it has no optimum. Give its variables bounds.")
    if outcome.status == "optimal" and not run.should_stop():
        least = _least_cost(compiled.program)
        run.prove(least, source)  # has no tolerance, and so can prove an optimum of 0
        if not relaxed and run.solution is not None:
            # The solver's tolerance fell short of a proof, and the answer now shows which costs matter.
            finer = _without_dear_choices(compiled.program, run.objective - least)
            if solver == "cp-sat" or (finer.cost != compiled.program.cost).any():
                solve(replace(finer, precise=True))
    return outcome


def _source(name: str, solver: Solver, relaxed: bool) -> str:
    return f"{name}{' LP' if relaxed else ''} on {SOLVER_TITLES[solver]}"


def _least_cost(program: Program) -> float:
    """With each variable at its cheaper bound, less the rounding of terms that cancel."""
    priced = program.cost != 0
    cost = program.cost[priced]
    terms = np.append(
        np.minimum(cost * program.lower[priced], cost * program.upper[priced]), program.constant
    )
    return float(terms.sum() - ROUNDING * np.abs(terms).sum())


def _without_dear_choices(program: Program, room: float) -> Program:
    """Fixes each whole variable of which one unit costs more than the room left. They blur the scale."""
    dear = program.integer & (program.lower == 0) & (program.cost > 2 * max(room, 0))  # 2: for rounding
    return replace(program, cost=np.where(dear, 0.0, program.cost), upper=np.where(dear, 0.0, program.upper))
