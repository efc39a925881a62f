"""The result of a run. Its status and gap are worked out here and nowhere else."""

from typing import Any, Literal

from pydantic import ConfigDict, Field, field_validator, model_validator

from shopbound.data.instance import FORMAT, check_format
from shopbound.data.ledger import TracePoint, relative_gap
from shopbound.data.problems import problem_named
from shopbound.data.records import Number, Record
from shopbound.data.run import Run
from shopbound.data.stopping import StopReason
from shopbound.data.verdict import verdict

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
            kind = problem_named(values.get("problem")).instance_type._solution_type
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
