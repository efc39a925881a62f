"""The CP-SAT back end."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from shopbound.core.arrays import Floats
from shopbound.core.run import Run
from shopbound.models.solvers.program import Listener, Outcome, Program
from shopbound.models.solvers.watchdog import watch
from shopbound.models.solvers.whole_numbers import SAFE_COEFFICIENT

NO_PRESOLVE = {"cp_model_presolve": False}
_NO_LIMIT = 2**62  # the largest figure that CP-SAT takes


class SafeModel(cp_model.CpModel):  # type: ignore[misc]
    """A model whose coefficients stay small enough for CP-SAT, whatever the size of the costs."""

    is_split = False

    def total(self, variables: Sequence[Any], counts: Sequence[int]) -> Any:
        """A weighted sum, to be minimised or limited from above.

        Large counts are split in two digits. A new variable is at least the sum of the high ones.
        """
        if max(map(abs, counts), default=0) <= SAFE_COEFFICIENT:
            return cp_model.LinearExpr.weighted_sum(variables, counts)
        self.is_split = True
        high = [int(count / SAFE_COEFFICIENT) for count in counts]
        low = [count - digit * SAFE_COEFFICIENT for count, digit in zip(counts, high, strict=True)]
        ends = [[digit * end for end in it.proto.domain] for it, digit in zip(variables, high, strict=True)]
        carry = self.new_int_var(sum(map(min, ends)), sum(map(max, ends)), "")
        self.add(cp_model.LinearExpr.weighted_sum(variables, high) <= carry)
        return cp_model.LinearExpr.weighted_sum([carry, *variables], [SAFE_COEFFICIENT, *low])


def solve(program: Program, run: Run, listener: Listener, options: Mapping[str, Any]) -> Outcome:
    """Takes a program in whole numbers, and leaves its constant out."""
    size = len(program.cost)
    own = replace(listener, solution=lambda values: listener.solution(values[:size]))
    outcome = solve_model(_as_model(program), run, own, options)
    return outcome if outcome.values is None else replace(outcome, values=outcome.values[:size])


def solve_model(model: SafeModel, run: Run, listener: Listener, options: Mapping[str, Any]) -> Outcome:
    """Values come in the order in which the variables were made."""
    solver = cp_model.CpSolver()
    chosen = {
        # Only a backstop: CP-SAT gives up well before its own limit when it expects a long step.
        "max_time_in_seconds": 2 * run.seconds_left + 5,
        "catch_sigint_signal": False,  # or a later Ctrl-C kills Python
        "random_seed": run.settings.seed % 2**31,
        "num_workers": run.threads,
        "absolute_gap_limit": 0.0,
        "linearization_level": 2,
        **(NO_PRESOLVE if model.is_split else {}),  # it would join the digits again
        **options,
    }
    for name, value in chosen.items():
        setattr(solver.parameters, name, value)
    if chosen["num_workers"] < 4:  # so few get one full search, and it should be the one with the LP
        solver.parameters.subsolvers.append("max_lp")
    bounds: list[float] = []

    def on_bound(bound: float) -> None:
        bounds.append(bound)
        listener.bound(bound)

    solver.best_bound_callback = on_bound
    statuses = []
    watch(run, lambda: statuses.append(solver.solve(model, _Relay(listener.solution))), solver.stop_search)
    if statuses[0] == cp_model.INFEASIBLE:
        return Outcome("infeasible")
    if statuses[0] == cp_model.MODEL_INVALID:
        raise RuntimeError(model.validate() or solver.solution_info())
    if statuses[0] == cp_model.UNKNOWN:  # the response's bound may then be a meaningless 0
        return Outcome("stopped", None, max(bounds, default=None))
    values, bound = _values(solver.response_proto.solution), solver.best_objective_bound
    return Outcome("optimal" if statuses[0] == cp_model.OPTIMAL else "stopped", values, bound)


class _Relay(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    def __init__(self, receive: Callable[[Floats], object]) -> None:
        super().__init__()
        self._receive = receive

    def on_solution_callback(self) -> None:
        self._receive(_values(self.response_proto.solution))


def _values(solution: Sequence[int]) -> Floats:
    return np.array(list(solution), dtype=float)


def _as_model(program: Program) -> SafeModel:
    def whole(values: Floats) -> list[int]:
        return np.clip(values, -_NO_LIMIT, _NO_LIMIT).astype(np.int64).tolist()  # type: ignore[no-any-return]

    model = SafeModel()
    limits = zip(whole(program.lower), whole(program.upper), strict=True)
    variables = [model.new_int_var(lower, upper, "") for lower, upper in limits]
    starts, columns = program.matrix.indptr.tolist(), program.matrix.indices.tolist()
    coefficients = whole(program.matrix.data)
    for row, (lower, upper) in enumerate(
        zip(whole(program.row_lower), whole(program.row_upper), strict=True)
    ):
        entries = slice(starts[row], starts[row + 1])
        terms = [variables[column] for column in columns[entries]]
        model.add_linear_constraint(model.total(terms, coefficients[entries]), lower, upper)
    model.minimize(model.total(variables, whole(program.cost)))
    if program.start is not None:
        for variable, value in zip(variables, whole(program.start), strict=True):
            model.add_hint(variable, value)
    return model
