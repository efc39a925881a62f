"""Solves a program on the solver of one's choice."""

import importlib
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from shopbound.data.clock import starting_up
from shopbound.data.errors import FalseProof, InputError
from shopbound.data.method import Solver
from shopbound.data.run import Run
from shopbound.models.solvers.program import Listener, Outcome, Program

SOLVER_TITLES: dict[Solver, str] = {"highs": "HiGHS", "cp-sat": "CP-SAT", "scip": "SCIP"}


def solve_program(
    program: Program,
    run: Run,
    solver: Solver = "highs",
    listener: Listener | None = None,
    options: Mapping[str, Any] | None = None,
) -> Outcome:
    """Solves until the run stops. Nothing is recorded in the run, but a warning if the solver fails.

    The listener also hears the final solution and bound. `options` go to the solver by its own names.
    """
    listener = listener or Listener()
    if run.should_stop():
        return Outcome("stopped")
    with starting_up():
        backend = importlib.import_module(f"shopbound.models.solvers.{solver.replace('-', '_')}")
    solve = backend.solve if program.cost.size else _solve_without_variables
    return guarded(solver, run, listener, lambda: solve(program, run, listener, options or {}))


def guarded(solver: Solver, run: Run, listener: Listener, solve: Callable[[], Outcome]) -> Outcome:
    """Turns a solver's failure into a warning, and tells the listener of its final solution and bound."""
    try:
        outcome = solve()
    except (InputError, FalseProof):
        raise
    except Exception as error:
        run.warn(f"{SOLVER_TITLES[solver]} failed ({error}). The result is the best found without it.")
        return Outcome("failed")
    if outcome.values is not None:
        listener.solution(outcome.values)
    if outcome.bound is not None:
        listener.bound(outcome.bound)
    return outcome


def _solve_without_variables(program: Program, *_: object) -> Outcome:
    if (program.row_lower > 1e-9).any() or (program.row_upper < -1e-9).any():
        return Outcome("infeasible")
    return Outcome("optimal", np.zeros(0), program.constant)
