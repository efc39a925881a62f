"""The HiGHS back end."""

import threading
from collections.abc import Callable, Mapping
from typing import Any

import highspy
import numpy as np

from shopbound.core.run import Run
from shopbound.core.threads import Worker, in_solver
from shopbound.models.solvers.program import Listener, Outcome, Program
from shopbound.models.solvers.watchdog import solver_seconds, watch

Status = highspy.HighsModelStatus
NO_PRESOLVE = {"presolve": "off"}
_FIRST_SECONDS = 0.5  # most LPs end sooner, and Ctrl-C waits no longer
_UNBOUNDED = (Status.kUnbounded, Status.kUnboundedOrInfeasible)
_STOPPED = (Status.kTimeLimit, Status.kInterrupt, Status.kSolutionLimit, Status.kIterationLimit)


def new_highs() -> Any:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    return highs


def run_lp(highs: Any, run: Run) -> bool:
    """Solves a loaded LP from its last basis. False if the run stopped first, or there is no optimum."""
    seconds = _FIRST_SECONDS
    while not run.should_stop():
        # A callback at every pivot would wait on the GIL, so the simplex is paused by its clock instead.
        highs.setOptionValue("time_limit", highs.getRunTime() + min(seconds, run.seconds_left + 0.01))
        run_in_our_thread(highs)
        if highs.getModelStatus() != Status.kTimeLimit:
            return bool(highs.getModelStatus() == Status.kOptimal)
        seconds *= 1.5
    return False


def run_in_our_thread(highs: Any) -> None:
    """A thread's first solve fixes HiGHS's thread count there, and any other count then fails.

    So we never solve in a thread of the caller's, who may use HiGHS too.
    """
    solve = in_solver()(highs.run)
    if isinstance(threading.current_thread(), Worker):
        solve()
    else:
        Worker(solve).finish()


def solve(program: Program, run: Run, listener: Listener, options: Mapping[str, Any]) -> Outcome:
    highs = _load(program)
    exact = {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "random_seed": run.settings.seed % 2**31}
    for name, value in {**exact, "time_limit": solver_seconds(run), **options}.items():
        highs.setOptionValue(name, value)
    is_mip = bool(program.integer.any())
    cancelled, errors = threading.Event(), []

    def tell(receive: Callable[[Any], object], news: object) -> None:
        try:
            receive(news)
        except Exception as error:  # HiGHS would swallow it
            errors.append(error)
            cancelled.set()

    def poll(event: Any) -> None:
        event.interrupt(cancelled.is_set())

    def poll_and_report(event: Any) -> None:
        tell(listener.bound, event.data_out.mip_dual_bound)
        poll(event)

    if is_mip:
        highs.cbMipInterrupt += poll_and_report
        highs.cbMipImprovingSolution += lambda it: tell(listener.solution, np.array(it.data_out.mip_solution))
    else:
        highs.cbSimplexInterrupt += poll
        highs.cbIpmInterrupt += poll
    watch(run, highs.run, cancelled.set)
    if errors:
        raise errors[0]
    return _outcome(highs, is_mip)


def _load(program: Program) -> Any:
    highs, matrix = new_highs(), program.matrix
    rows, columns = matrix.shape
    highs.passModel(
        *(columns, rows, matrix.nnz, int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize)),
        *(program.constant, program.cost, program.lower, program.upper, program.row_lower, program.row_upper),
        *(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data.astype(float)),
        program.integer.astype(np.int32),
    )
    if program.start is not None and program.integer.any():
        highs.setSolution(columns, np.arange(columns, dtype=np.int32), program.start)
    return highs


def _outcome(highs: Any, is_mip: bool) -> Outcome:
    status, info, solution = highs.getModelStatus(), highs.getInfo(), highs.getSolution()
    if status == Status.kInfeasible or status in _UNBOUNDED:
        return Outcome("unbounded" if status in _UNBOUNDED else "infeasible")
    if status != Status.kOptimal and status not in _STOPPED:
        raise RuntimeError(highs.modelStatusToString(status))
    feasible = info.primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible)
    values = np.array(solution.col_value) if feasible else None
    if is_mip:
        bound = info.mip_dual_bound if np.isfinite(info.mip_dual_bound) else None
        return Outcome("optimal" if status == Status.kOptimal else "stopped", values, bound)
    if status == Status.kOptimal:
        return Outcome("optimal", values, info.objective_function_value)
    return Outcome("stopped", values)
