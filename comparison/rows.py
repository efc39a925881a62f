"""The rows of a comparison. What is not known is None."""

from dataclasses import dataclass, field, fields
from typing import Any

from shopbound.comparison.tasks import RunStatus
from shopbound.core.ledger import TracePoint
from shopbound.core.result import Status

QUICK_GUIDE = "quick guide"


def plain_fields(kind: type) -> list[str]:
    """The fields that hold one value each, and so suit a table."""
    return [field.name for field in fields(kind) if field.repr]


@dataclass(frozen=True, kw_only=True)
class RunRow:
    instance: str
    method: str
    seed: int
    status: RunStatus
    """What the run knew by itself: "feasible" can have a gap of 0, by another's proof."""
    objective: float | None
    bound: float | None
    """The best bound that anything in the campaign proved for the instance."""
    gap: float | None
    """|objective − bound| / |objective|."""
    seconds: float | None
    best_known: float | None
    excess: float | None
    """|objective − best known| / |best known|."""
    hit_optimum: bool
    """Whether the bound proves this run's solution optimal."""
    hit_best_known: bool
    own_bound: float | None
    """The bound that the run, or its guide, proved."""
    seconds_to_best: float | None
    stop_reason: str | None
    iterations: int | None
    problem: str
    message: str | None
    sense: str = "min"
    seconds_to_target: float | None = None
    """When the run first came within the campaign's target of the best value, found or published."""
    excess_over_published: float | None = None
    """Negative where the run beats the published value."""
    guided_by: str | None = None
    """One of "baseline", "quick guide", or the method's own `guide_from`."""
    guide_bound: float | None = None
    guide_upper_bound: float | None = None
    guide_seconds: float | None = None
    """The part of `seconds` that the guide took."""
    reconstruction: bool = False
    """Whether the method is, or uses, our reconstruction of one that its paper does not spell out."""
    recipe: dict[str, Any] = field(repr=False)
    """The method with all its parameters, the guide, the budget and the version."""
    machine: dict[str, str] = field(repr=False)
    solution: dict[str, Any] | None = field(repr=False)
    trace: tuple[TracePoint, ...] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class BaselineRow:
    """What is known of an instance, from its baseline and all its runs together."""

    instance: str
    problem: str
    suite: str | None
    status: Status
    proved: bool
    """Whether the best known objective is proved optimal."""
    best_known: float | None
    bound: float | None
    gap: float | None
    found_by: str | None
    bound_source: str | None
    seconds: float | None
    """The time that the baseline took."""
    message: str | None
    sense: str = "min"
    published: float | None = None
    """A best-known value from elsewhere. It is neither rescored nor proved."""
    published_source: str | None = None
    solution: dict[str, Any] | None = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class SummaryRow:
    """A method's runs on a group of instances, or on one. Gaps and excess are of runs with a solution."""

    group: str
    """The instances, which all had the same methods run on them; or the one instance's name."""
    method: str
    place: int
    mean_rank: float
    instances: int
    runs: int
    solved: int
    """Runs that ended with a solution."""
    failed: int
    """Runs that raised, hung, crashed or gave an invalid solution."""
    optima: int
    best_known_hits: int
    mean_objective: float | None
    best_gap: float | None
    mean_gap: float | None
    worst_gap: float | None
    mean_excess: float | None
    mean_seconds: float | None
    mean_iterations: float | None
    sd_objective: float | None = None
    """Like the next three, the sample standard deviation over the runs."""
    sd_gap: float | None = None
    sd_seconds: float | None = None
    sd_seconds_to_target: float | None = None
    target_hits: int = 0
    mean_seconds_to_target: float | None = None
    """Of the runs that reached the target."""
    mean_excess_over_published: float | None = None
    """Of the runs that have a solution, on the instances that have a published value."""
    reconstruction: bool = False


def sign_of(row: RunRow | BaselineRow) -> int:
    return 1 if row.sense == "min" else -1
