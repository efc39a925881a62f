"""Solves a program on the solver of one's choice."""

import importlib
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from shopbound.core.clock import starting_up
from shopbound.core.errors import FalseProof, InputError
from shopbound.core.method import Solver
from shopbound.core.run import Run
from shopbound.models.solvers.program import Listener, Outcome, Program
from shopbound.models.solvers.scaling import Scaled
from shopbound.models.solvers.whole_numbers import in_whole_numbers

SOLVER_TITLES: dict[Solver, str] = {"highs": "HiGHS", "cp-sat": "CP-SAT", "scip": "SCIP"}


def solve_program(
    program: Program,
    run: Run,
    solver: Solver = "highs",
    listener: Listener | None = None,
    options: Mapping[str, Any] | None = None,
) -> Outcome:
    """Solves until the run stops. Nothing is recorded in the run, but a warning if the solver fails.

    Each bound has been lowered by the solver's tolerance. The listener also hears the final solution and
    bound. `options` go to the solver by its own names.
    """
    heard, chosen = listener or Listener(), options or {}
    if run.should_stop():
        return Outcome("stopped")
    if (program.lower > program.upper + 1e-6).any():  # past their tolerance; two solvers would only fail
        return Outcome("infeasible")
    if not program.cost.size:
        return guarded(solver, run, heard, lambda: _solve_without_variables(program))
    with starting_up():
        backend = importlib.import_module(f"shopbound.models.solvers.{solver.replace('-', '_')}")
    scaled = in_whole_numbers(program) if solver == "cp-sat" else Scaled(program, run.ledger.step)
    unscaling = Listener(
        solution=lambda values: heard.solution(values * scaled.variable_units),
        bound=lambda bound: heard.bound(scaled.true_bound(bound)),
    )

    def solve() -> Outcome:
        outcome = backend.solve(scaled.program, run, unscaling, chosen)
        plain = {**chosen, **backend.NO_PRESOLVE}
        if outcome.status == "infeasible":  # each solver's presolve has said so of feasible models
            outcome = backend.solve(scaled.program, run, unscaling, plain)
        if outcome.status == "unbounded":  # or infeasible, which only a solve without costs tells apart
            free = replace(scaled.program, cost=0 * program.cost)
            status = backend.solve(free, run, Listener(), plain).status
            return Outcome("unbounded" if status == "optimal" else status)
        return Outcome(
            outcome.status,
            None if outcome.values is None else outcome.values * scaled.variable_units,
            None if outcome.bound is None else scaled.true_bound(outcome.bound),
        )

    return guarded(solver, run, heard, solve)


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


def _solve_without_variables(program: Program) -> Outcome:
    if (program.row_lower > 1e-9).any() or (program.row_upper < -1e-9).any():
        return Outcome("infeasible")
    return Outcome("optimal", np.zeros(0), program.constant)
