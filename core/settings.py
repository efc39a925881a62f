"""The limits and choices that every method is run under."""

import os
from typing import Annotated, Literal

from pydantic import Field

from shopbound.core.records import Count, Number, Record

Guide = Literal["stop", "seed", "none"]
DEFAULT_SECONDS = 10.0  # as long as a planner waits at a terminal
MOST_DEFAULT_THREADS = 8  # only CP-SAT uses more than two, and a server is shared


def cores_allowed() -> int:
    """A container or a batch system may allow a process fewer cores than the machine has."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Settings(Record):
    time_limit: Annotated[Number, Field(gt=0, le=1e8)] = DEFAULT_SECONDS
    gap: Annotated[Number, Field(ge=0, lt=1)] | None = None
    iterations: Annotated[Count, Field(ge=1)] | None = None
    seed: Annotated[int, Field(ge=0, lt=2**63)] = 0
    threads: Annotated[int, Field(ge=1, le=256)] | None = None
    guide: Guide = "stop"
    guide_from: Annotated[str, Field(min_length=1)] | None = None
    guide_time: Annotated[Number, Field(gt=0, le=1e8)] | None = None
    lower_bound: Number | None = None
    upper_bound: Number | None = None
