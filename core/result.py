"""The result of a run. Its status and gap are worked out here and nowhere else."""

from typing import Any, Literal

from pydantic import ConfigDict, Field, field_validator, model_validator

from shopbound.core.instance import FORMAT, check_format
from shopbound.core.ledger import TracePoint, relative_gap
from shopbound.core.records import Number, Record
from shopbound.core.registry import package_of
from shopbound.core.run import Run
from shopbound.core.stopping import StopReason
from shopbound.core.wording import show_bound, show_number, show_share_at_most

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class Result(Record):
    """What a run found. What is not known is None."""

    model_config = ConfigDict(allow_inf_nan=False)

    format: int = FORMAT
    problem: str
    method: str
    seed: int
    status: Status
    objective: Number | None
    bound: Number | None
    gap: float | None
    bound_source: str | None
    stop_reason: StopReason
    seconds: float
    solution: Any
    explanation: str | None = None
    """Why the instance is infeasible."""
    iterations: int = 0
    parameters: dict[str, Any] = Field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    trace: tuple[TracePoint, ...] = Field(default=(), repr=False)

    _known_format = field_validator("format")(check_format)

    @model_validator(mode="before")
    @classmethod
    def _typed_solution(cls, values: Any) -> Any:
        if isinstance(values, dict) and not isinstance(values.get("solution"), Record | None):
            kind = package_of(values.get("problem"), "data").PROBLEM.instance_type._solution_type
            return values | {"solution": kind.from_dict(values["solution"])}
        return values

    def __str__(self) -> str:
        return verdict(self)

    def to_dict(self) -> dict[str, Any]:
        solution = None if self.solution is None else self.solution.to_dict()
        return self.model_dump(mode="json") | {"solution": solution}


def conclude(run: Run, method: str, parameters: dict[str, Any] | None = None) -> Result:
    """Closes a run, and sums it up."""
    ledger = run.ledger
    ledger.close()
    reason = run.stop_reason() or "finished"
    infeasible = ledger.why_infeasible is not None
    objective, bound = ledger.objective, None if infeasible else ledger.bound
    status: Status = "optimal" if ledger.proved else "unknown" if objective is None else "feasible"
    return Result(
        problem=ledger.instance.problem,
        method=method,
        seed=run.settings.seed,
        status="infeasible" if infeasible else status,
        objective=objective,
        bound=bound,
        gap=None if objective is None or bound is None else relative_gap(objective, bound),
        bound_source=None if bound is None else ledger.bound_source,
        stop_reason="stall" if reason == "finished" and ledger.stalled else reason,
        seconds=round(ledger.seconds, 6),
        solution=ledger.solution,
        explanation=ledger.why_infeasible,
        iterations=ledger.iterations,
        parameters=parameters or {},
        warnings=tuple(ledger.warnings),
        trace=tuple(point._replace(seconds=round(point.seconds, 6)) for point in ledger.trace),
    )


def verdict(result: Result) -> str:
    """A result in one plain sentence."""
    objective, bound = result.objective, result.bound
    if result.status == "infeasible":
        return f"No solution exists: {result.explanation}"
    if objective is None and result.solution is not None:
        return "This solution breaks a rule."
    if objective is None:
        known = "" if bound is None else f" None can cost less than {show_bound(bound)}."
        return f"No solution was found, though one may exist.{known}"
    found = f"Objective {show_number(objective)}"
    if result.status == "optimal":
        return f"{found}: proved optimal."
    if not bound:
        return f"{found}: nothing is proved about how far above the optimum it is."
    # The gap divides by the objective. "Above the optimum" must divide by the bound to be true.
    excess = show_share_at_most((objective - bound) / bound)
    return f"{found}: at most {excess} above the optimum, which is at least {show_bound(bound)}."
