"""What is known of one instance: the best checked solution, the best bound, and when each came."""

import math
import threading
from typing import Any, NamedTuple, NoReturn

from shopbound.data import clock
from shopbound.data.errors import FalseProof
from shopbound.data.instance import Instance, as_solution
from shopbound.data.steps import round_up

TOLERANCE = 1e-6  # how near a bound must come, as a share, where costs have no common step
_FINEST_STEP = 1e-10  # as a share of the objective; a finer step is lost in rounding errors
_NOISE = 1e-12


class TracePoint(NamedTuple):
    """The best objective and bound just after one of them improved."""

    seconds: float
    objective: float | None
    bound: float | None


def relative_gap(objective: float, bound: float) -> float:
    return (objective - bound) / objective if objective > bound else 0.0


class Ledger:
    """Safe to share between threads. Once closed it takes nothing more."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.step = instance._step()
        self.solution: Any = None
        self.objective: float | None = None
        self.bound: float | None = None
        self.bound_source: str | None = None
        self.why_infeasible: str | None = None
        self.trace: list[TracePoint] = []
        self.warnings: list[str] = []
        self.iterations = 0
        self.idle = 0
        self.stalled = False
        self.closed = False
        self.contradiction: FalseProof | None = None
        """Kept as well as raised, since a solver's callback or a second thread may lose an exception."""
        self.began = clock.now()
        self._lock = threading.Lock()

    @property
    def seconds(self) -> float:
        return clock.now() - self.began

    @property
    def proved(self) -> bool:
        if self.objective is None or self.bound is None:
            return False
        return self.objective - self.bound <= self.slack(self.objective)

    def slack(self, objective: float) -> float:
        """How far below an objective a bound may lie and still prove it."""
        if self.step is not None and self.step > _FINEST_STEP * objective:
            return float(self.step) / 2
        return TOLERANCE * objective

    def offer(self, solution: object) -> bool:
        parsed = as_solution(self.instance, solution)
        objective = self.instance.score(parsed)
        with self._lock:
            if self.closed or (self.objective is not None and objective >= self.objective * (1 - _NOISE)):
                return False
            self.solution, self.objective = parsed, objective
            self.idle = 0
            self._record()
            return True

    def prove(self, bound: float, source: str) -> None:
        if not math.isfinite(bound):
            return
        bound = max(0.0, float(bound))  # no problem has a negative objective
        if self.step is not None and self.step > _FINEST_STEP * bound:
            bound = round_up(bound, self.step)
        with self._lock:
            if self.closed or self.proved or (self.bound is not None and bound <= self.bound):
                return
            self.bound, self.bound_source = bound, source
            self._record()

    def prove_infeasible(self, why: str) -> None:
        with self._lock:
            if not self.closed:
                self.why_infeasible = why
                self._record()

    def close(self) -> None:
        with self._lock:
            self.closed = True

    def _record(self) -> None:
        if self.objective is not None and self.why_infeasible is not None:
            self._contradict(f"a solution exists, yet it was 'proved' that {self.why_infeasible}")
        if self.objective is not None and self.bound is not None:
            if self.bound > self.objective + TOLERANCE * max(1.0, self.objective):
                self._contradict(
                    f"the bound {self.bound} ({self.bound_source}) is above a solution of {self.objective}"
                )
            if self.bound >= self.objective * (1 - _NOISE):
                self.bound = self.objective
        self.trace.append(TracePoint(self.seconds, self.objective, self.bound))

    def _contradict(self, message: str) -> NoReturn:
        self.closed, self.contradiction = True, FalseProof(message)
        raise self.contradiction
