"""What is sent to a process to be run, and what comes back."""

from dataclasses import dataclass, field
from typing import Any, Literal, get_args

from shopbound.comparison.user_code import UserCode
from shopbound.core.ledger import TracePoint
from shopbound.core.result import Status
from shopbound.core.settings import Settings
from shopbound.hybrid.guiding import Baseline

Failure = Literal["error", "invalid", "hung", "crashed"]
FAILURES: tuple[Failure, ...] = get_args(Failure)
RunStatus = Status | Failure | Literal["misfit"]


@dataclass(frozen=True, kw_only=True)
class Task:
    """One run, whole: the process that gets it needs no file."""

    instance: bytes
    """Pickled, so that each run starts from a copy on which nothing has been cached."""
    method: str | UserCode
    parameters: dict[str, Any]
    settings: Settings
    baseline: Baseline | None = None
    """What guides the run in place of the quick guide."""
    only_load: bool = False
    """Tries whether a user's code loads, and runs nothing."""


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """What one run found by itself."""

    status: RunStatus
    objective: float | None = None
    bound: float | None = None
    bound_source: str | None = None
    seconds: float | None = None
    stop_reason: str | None = None
    iterations: int | None = None
    message: str | None = None
    solution: dict[str, Any] | None = None
    trace: tuple[TracePoint, ...] = ()
    guide: dict[str, Any] | None = None
    """As a result has it. Early stores hold none."""
    machine: dict[str, str] = field(default_factory=dict)
