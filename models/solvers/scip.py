"""The SCIP back end, through OR-Tools' MathOpt: its one route to SCIP that can be interrupted."""

import contextlib
import ctypes
import datetime
import math
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import ortools
from ortools.math_opt import model_pb2
from ortools.math_opt.python import mathopt
from ortools.util.python.solve_interrupter import SolveInterrupter

from shopbound.data.run import Run
from shopbound.models.solvers.program import Listener, Outcome, Program
from shopbound.models.solvers.watching import solver_seconds, watch

Reason = mathopt.TerminationReason


def solve(program: Program, run: Run, listener: Listener, options: Mapping[str, Any]) -> Outcome:
    _stop_printing_errors()
    model = mathopt.Model.from_model_proto(_as_proto(program))
    variables = list(model.variables())
    parameters = mathopt.SolveParameters(
        time_limit=datetime.timedelta(seconds=solver_seconds(run)),
        relative_gap_tolerance=0.0,
        absolute_gap_tolerance=0.0,
        random_seed=run.settings.seed % 2**31,
        **options,
    )
    parameters.gscip.bool_params["misc/catchctrlc"] = False
    start = mathopt.ModelSolveParameters()
    if program.start is not None:
        start.solution_hints.append(mathopt.SolutionHint(dict(zip(variables, program.start, strict=True))))

    def on_solution(event: Any) -> Any:
        listener.solution(np.array([event.solution[variable] for variable in variables]))
        return mathopt.CallbackResult()

    interrupter, results = SolveInterrupter(), []

    def work() -> None:
        results.append(
            mathopt.solve(
                model,
                mathopt.SolverType.GSCIP,
                params=parameters,
                model_params=start,
                callback_reg=mathopt.CallbackRegistration(events={mathopt.Event.MIP_SOLUTION}),
                cb=on_solution,
                interrupter=interrupter,
            )
        )

    watch(run, work, interrupter.interrupt)
    return _outcome(results[0], variables)


@cache
def _stop_printing_errors() -> None:
    """MathOpt asks SCIP 10 for an event that it refuses: harmless, but printed as an error at every solve.

    An error that matters still arrives as an exception.
    """
    for library in Path(ortools.__file__).parent.glob(".libs/*scip*"):
        with contextlib.suppress(OSError, AttributeError):
            ctypes.CDLL(str(library)).SCIPmessageSetErrorPrinting(None, None)


def _as_proto(program: Program) -> Any:
    proto = model_pb2.ModelProto()
    rows, columns = program.matrix.shape
    proto.variables.ids.extend(range(columns))
    proto.variables.lower_bounds.extend(program.lower.tolist())
    proto.variables.upper_bounds.extend(program.upper.tolist())
    proto.variables.integers.extend(program.integer.tolist())
    proto.objective.offset = program.constant
    proto.objective.linear_coefficients.ids.extend(range(columns))
    proto.objective.linear_coefficients.values.extend(program.cost.tolist())
    proto.linear_constraints.ids.extend(range(rows))
    proto.linear_constraints.lower_bounds.extend(program.row_lower.tolist())
    proto.linear_constraints.upper_bounds.extend(program.row_upper.tolist())
    entries = program.matrix.sorted_indices().tocoo()
    proto.linear_constraint_matrix.row_ids.extend(entries.row.tolist())
    proto.linear_constraint_matrix.column_ids.extend(entries.col.tolist())
    proto.linear_constraint_matrix.coefficients.extend(entries.data.tolist())
    return proto


def _outcome(result: Any, variables: list[Any]) -> Outcome:
    reason = result.termination.reason
    if reason in (Reason.INFEASIBLE, Reason.INFEASIBLE_OR_UNBOUNDED):
        return Outcome("infeasible")
    if reason not in (Reason.OPTIMAL, Reason.FEASIBLE, Reason.NO_SOLUTION_FOUND):
        raise RuntimeError(f"{reason.name} {result.termination.detail}")
    values = np.array(result.variable_values(variables)) if result.has_primal_feasible_solution() else None
    bound = result.termination.objective_bounds.dual_bound
    known = math.isfinite(bound) and abs(bound) < 1e19  # SCIP's infinity is 1e20
    return Outcome("optimal" if reason == Reason.OPTIMAL else "stopped", values, bound if known else None)
