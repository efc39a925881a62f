"""The result of a run. Its status and gap are worked out here and nowhere else."""

from typing import Any, Literal

from pydantic import ConfigDict, Field, field_validator, model_validator

from shopbound.core.instance import FORMAT, check_format
from shopbound.core.ledger import Ledger, TracePoint, known_gap
from shopbound.core.records import Number, Record
from shopbound.core.registry import package_of
from shopbound.core.run import Run
from shopbound.core.stopping import StopReason
from shopbound.core.wording import show_bound, show_number, show_share_at_most

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
CHANGED = "changed "
"""Begins the method of a result whose figures are those of a model that the user has changed."""


class Result(Record):
    """What a run found. What is not known is None."""

    model_config = ConfigDict(allow_inf_nan=False)

    format: int = FORMAT
    """The version of the JSON form."""
    problem: str
    """Such as "changeover"."""
    method: str
    """The method that was run, with its solver if it has one."""
    seed: int
    """The seed of its random choices."""
    status: Status
    """"optimal" and "infeasible" are proved. "unknown" means that no solution was found in time."""
    objective: Number | None
    """The solution's objective, as the problem's scorer works it out."""
    bound: Number | None
    """No solution has a better objective than this."""
    gap: float | None
    """|objective − bound| / |objective|."""
    bound_source: str | None
    """What proved the bound."""
    stop_reason: StopReason
    """The rule that ended the run, or "finished"."""
    seconds: float
    """How long it took, without start-up and compilation."""
    solution: Any
    """The best solution found. Its attributes are named as its JSON keys."""
    explanation: str | None = None
    """Why the instance is infeasible."""
    iterations: int = 0
    """How many iterations the search made."""
    parameters: dict[str, Any] = Field(default_factory=dict)
    """The method's parameters, defaults included."""
    warnings: tuple[str, ...] = ()
    """What went wrong without ending the run, such as a solver that failed."""
    trace: tuple[TracePoint, ...] = Field(default=(), repr=False)
    """The seconds, the objective and the bound after each improvement."""
    sense: Literal["min", "max"] = "min"
    """Under "max", the bound is an upper bound."""
    guide: dict[str, Any] | None = None
    """What a heuristic was given by the exact side: its source, bound, upper_bound and seconds."""
    fingerprint: str | None = None
    """Tells the instance whose bound this is. A changed model's result has none."""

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

    def _repr_html_(self) -> str:
        from shopbound.views.notebook import result_html

        return result_html(self)

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, which `read_result` reads back."""
        solution = None if self.solution is None else self.solution.to_dict()
        # These keys are left out where they say nothing, so that a stored result reads back the same.
        plain = {key for key in ("sense", "guide", "fingerprint") if getattr(self, key) in (None, "min")}
        return self.model_dump(mode="json", exclude=plain) | {"solution": solution}


def status_of(ledger: Ledger) -> Status:
    if ledger.why_infeasible is not None:
        return "infeasible"
    return "optimal" if ledger.proved else "unknown" if ledger.objective is None else "feasible"


def conclude(run: Run, method: str, parameters: dict[str, Any] | None = None) -> Result:
    """Closes a run, and sums it up."""
    ledger = run.ledger
    ledger.close()
    reason = run.stop_reason() or "finished"
    objective, bound = ledger.objective, ledger.bound if ledger.why_infeasible is None else None
    return Result(
        problem=ledger.instance.problem,
        method=method,
        seed=run.settings.seed,
        status=status_of(ledger),
        objective=ledger.reported(objective),
        bound=ledger.reported(bound),
        gap=known_gap(objective, bound),
        bound_source=None if bound is None else ledger.bound_source,
        stop_reason="stall" if reason == "finished" and ledger.stalled else reason,
        seconds=round(ledger.seconds, 6),
        solution=ledger.solution,
        explanation=ledger.why_infeasible,
        iterations=ledger.iterations,
        parameters=parameters or {},
        warnings=tuple(ledger.warnings),
        trace=tuple(
            TracePoint(round(at, 6), *map(ledger.reported, figures)) for at, *figures in ledger.trace
        ),
        sense=ledger.sense,
        guide=ledger.guide,
        fingerprint=ledger.instance._fingerprint(),
    )


def verdict(result: Result) -> str:
    """A result in one plain sentence."""
    objective, bound = result.objective, result.bound
    sign, side, limit = (1, "above", "at least") if result.sense == "min" else (-1, "below", "at most")
    if result.status == "infeasible":
        return f"No solution exists: {result.explanation}"
    if objective is None and result.solution is not None:
        return "This solution breaks a rule."
    if objective is None:
        beats = "cost less" if sign > 0 else "score more"
        known = "" if bound is None else f" None can {beats} than {show_bound(bound, sign)}."
        return f"No solution was found, though one may exist.{known}"
    is_changed = result.method.startswith(CHANGED)
    found = f"Objective {show_number(objective)}" + " of the changed model" * is_changed
    if result.status == "optimal":
        return f"{found}: proved optimal."
    if bound is None or (bound == 0 and sign > 0):
        return f"{found}: nothing is proved about how far {side} the optimum it is."
    if bound <= 0 or objective < 0:  # a share of a figure near 0, or across it, says nothing
        return f"{found}: the optimum is {limit} {show_bound(bound, sign)}."
    # The gap divides by the objective. "Above the optimum" must divide by the bound to be true.
    excess = show_share_at_most(abs(objective - bound) / bound)
    return f"{found}: at most {excess} {side} the optimum, which is {limit} {show_bound(bound, sign)}."
