"""The SCIP back end, through OR-Tools' MathOpt: its one route to SCIP that can be interrupted.

It passes MathOpt's messages directly. Its model objects take seconds to build, with the GIL held.
"""

import contextlib
import ctypes
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import ortools
from ortools.math_opt import callback_pb2, model_parameters_pb2, model_pb2, parameters_pb2, result_pb2
from ortools.math_opt.core.python import solver
from ortools.util.python.solve_interrupter import SolveInterrupter

from shopbound.core.arrays import Floats
from shopbound.core.run import Run
from shopbound.models.solvers.program import Listener, Outcome, Program
from shopbound.models.solvers.watchdog import solver_seconds, watch

_SOLUTION, _NODE = callback_pb2.CALLBACK_EVENT_MIP_SOLUTION, callback_pb2.CALLBACK_EVENT_MIP_NODE
NO_PRESOLVE = {"presolve": parameters_pb2.EMPHASIS_OFF}
_INFINITY = 1e19  # SCIP's is 1e20


def solve(program: Program, run: Run, listener: Listener, options: Mapping[str, Any]) -> Outcome:
    _stop_printing_errors()
    model, start = _as_model(program), _as_hint(program.start)
    exact = {"relative_gap_tolerance": 0.0, "absolute_gap_tolerance": 0.0}
    parameters = parameters_pb2.SolveParametersProto(
        random_seed=run.settings.seed % 2**31, **exact, **options
    )
    parameters.time_limit.FromMilliseconds(int(1000 * solver_seconds(run)))
    parameters.gscip.bool_params["misc/catchctrlc"] = False
    events = callback_pb2.CallbackRegistrationProto(request_registration=[_SOLUTION, _NODE])
    events.mip_node_filter.filter_by_ids = True  # by no ids: a node is wanted for its bound alone

    def report(event: Any) -> Any:
        if event.event == _SOLUTION:
            values = _values(event.primal_solution_vector)
            if np.abs(values).max() < _INFINITY:  # or else it is a ray of an unbounded model
                listener.solution(values)
        elif abs(event.mip_stats.dual_bound) < _INFINITY:
            listener.bound(event.mip_stats.dual_bound)
        return callback_pb2.CallbackResultProto()

    interrupter, results = SolveInterrupter(), []
    scip = (parameters_pb2.SOLVER_TYPE_GSCIP, parameters_pb2.SolverInitializerProto(), parameters)
    arguments = (model, *scip, start, None, events, report, interrupter.pybind_interrupter)
    watch(run, lambda: results.append(solver.solve(*arguments)), interrupter.interrupt)
    return _outcome(results[0])


@cache
def _stop_printing_errors() -> None:
    """MathOpt asks SCIP 10 for an event that it refuses: harmless, but printed as an error at every solve.

    An error that matters still arrives as an exception.
    """
    for library in Path(ortools.__file__).parent.glob(".libs/*scip*"):
        with contextlib.suppress(OSError, AttributeError):
            ctypes.CDLL(str(library)).SCIPmessageSetErrorPrinting(None, None)


def _as_model(program: Program) -> Any:
    model = model_pb2.ModelProto()
    rows, columns = program.matrix.shape
    model.variables.ids.extend(range(columns))
    model.variables.lower_bounds.extend(program.lower.tolist())
    model.variables.upper_bounds.extend(program.upper.tolist())
    model.variables.integers.extend(program.integer.tolist())
    model.objective.offset = program.constant
    model.objective.linear_coefficients.ids.extend(range(columns))
    model.objective.linear_coefficients.values.extend(program.cost.tolist())
    model.linear_constraints.ids.extend(range(rows))
    model.linear_constraints.lower_bounds.extend(program.row_lower.tolist())
    model.linear_constraints.upper_bounds.extend(program.row_upper.tolist())
    entries = program.matrix.sorted_indices().tocoo()
    model.linear_constraint_matrix.row_ids.extend(entries.row.tolist())
    model.linear_constraint_matrix.column_ids.extend(entries.col.tolist())
    model.linear_constraint_matrix.coefficients.extend(entries.data.tolist())
    return model


def _as_hint(start: Floats | None) -> Any:
    parameters = model_parameters_pb2.ModelSolveParametersProto()
    if start is not None:
        hint = parameters.solution_hints.add().variable_values
        hint.ids.extend(range(len(start)))
        hint.values.extend(start.tolist())
    return parameters


def _values(vector: Any) -> Floats:
    """MathOpt lists every variable, by rising id."""
    return np.array(list(vector.values), dtype=float)


def _outcome(result: Any) -> Outcome:
    ending = result.termination
    reason = result_pb2.TerminationReasonProto.Name(ending.reason).removeprefix("TERMINATION_REASON_")
    if reason in ("INFEASIBLE", "INFEASIBLE_OR_UNBOUNDED", "UNBOUNDED"):
        return Outcome("infeasible" if reason == "INFEASIBLE" else "unbounded")
    if reason not in ("OPTIMAL", "FEASIBLE", "NO_SOLUTION_FOUND"):
        raise RuntimeError(f"{reason} {ending.detail}")
    found = reason != "NO_SOLUTION_FOUND"
    values = _values(result.solutions[0].primal_solution.variable_values) if found else None
    bound = ending.objective_bounds.dual_bound
    return Outcome(
        "optimal" if reason == "OPTIMAL" else "stopped", values, bound if abs(bound) < _INFINITY else None
    )
