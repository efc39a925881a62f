"""Trade-off fronts: the solutions that no other beats on both of two objectives."""

import math
import threading
from collections.abc import Callable
from typing import Any

from shopbound.core.instance import FORMAT
from shopbound.core.records import Number, Record
from shopbound.core.steps import NOISE
from shopbound.core.stopping import StopReason

Values = tuple[float, float]

FRONT_TOLERANCE = 2e-12
"""How near a point must be proved, as a share, where costs have no common step: ten times the rounding."""


class FrontPoint(Record):
    values: tuple[Number, Number]
    solution: Any


class Front(Record):
    """The trade-off between two objectives, as points by rising first value."""

    format: int = FORMAT
    """The version of the JSON form."""
    problem: str
    """Such as "changeover"."""
    objectives: tuple[str, str]
    """The names of the two objectives."""
    complete: bool
    """Whether every point is proved efficient, and none is missing."""
    stop_reason: StopReason
    """The rule that ended the run, or "finished"."""
    seconds: float
    """How long it took, without start-up and compilation."""
    explanation: str | None = None
    """Why the instance is infeasible."""
    points: tuple[FrontPoint, ...]
    """Each has its two `values` and its `solution`."""

    def _repr_html_(self) -> str:
        from shopbound.views.notebook import front_html

        return front_html(self)


class Archive:
    """The efficient points found so far. `measure` checks and rescores each solution."""

    def __init__(self, measure: Callable[[Any], Values]) -> None:
        self.points: tuple[FrontPoint, ...] = ()
        self.complete = False
        self._measure = measure
        self._lock = threading.Lock()

    def offer(self, solution: object) -> Values:
        """Keeps a solution unless another is as good on both objectives, and returns its values."""
        values = self._measure(solution)
        with self._lock:
            if not any(_as_good(point.values, values) for point in self.points):
                kept = [point for point in self.points if not _as_good(values, point.values)]
                kept.append(FrontPoint(values=values, solution=solution))
                self.points = tuple(sorted(kept, key=lambda point: point.values))
        return values


def _as_good(these: Values, those: Values) -> bool:
    return all(a < b or math.isclose(a, b, rel_tol=NOISE) for a, b in zip(these, those, strict=True))
