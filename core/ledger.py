"""What is known of one instance: the best checked solution, the best bound, and when each came."""

import math
import threading
from typing import Any, Literal, NamedTuple, NoReturn

from shopbound.core import clock
from shopbound.core.errors import FalseProof
from shopbound.core.instance import Instance, as_solution
from shopbound.core.steps import NOISE, ROUNDING, round_up

TOLERANCE = 1e-6  # how near a bound must come, as a share, where costs have no common step


class TracePoint(NamedTuple):
    """The best objective and bound just after one of them improved."""

    seconds: float
    objective: float | None
    bound: float | None


def relative_gap(objective: float, bound: float) -> float:
    """Of figures that are minimised. Infinite where only the objective is 0."""
    if objective <= bound:
        return 0.0
    return (objective - bound) / abs(objective) if objective else math.inf


def known_gap(objective: float | None, bound: float | None) -> float | None:
    gap = math.inf if objective is None or bound is None else relative_gap(objective, bound)
    return gap if gap < math.inf else None


class Ledger:
    """Safe to share between threads. Once closed it takes nothing more.

    It always minimises: under a maximum, its figures are negated until they are `reported`.
    """

    def __init__(self, instance: Instance, tolerance: float = TOLERANCE) -> None:
        self.instance, self.tolerance = instance, tolerance
        self.step, self.sign = instance._step(), instance._sign
        self.solution: Any = None
        self.objective: float | None = None
        self.bound: float | None = None
        self.bound_source: str | None = None
        self.proved = False
        """Whether the solution is proved optimal."""
        self.why_infeasible: str | None = None
        self.trace: list[TracePoint] = []
        self.warnings: list[str] = []
        self.guide: dict[str, Any] | None = None
        """What a heuristic was given by the exact side."""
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
    def sense(self) -> Literal["min", "max"]:
        return "min" if self.sign > 0 else "max"

    def reported(self, figure: float | None) -> float | None:
        return None if figure is None else self.sign * figure + 0.0

    def slack(self, objective: float) -> float:
        """How far below an objective a bound may lie and still prove it."""
        return self.tolerance * abs(objective) if self.step is None else float(self.step) / 2

    def offer(self, solution: object) -> bool:
        parsed = as_solution(self.instance, solution)
        objective = self.sign * self.instance.score(parsed)
        with self._lock:
            if self.closed or (self.objective is not None and objective >= _less(self.objective, NOISE)):
                return False
            self.solution, self.objective = parsed, objective
            self.idle = 0
            self._record()
            return True

    def prove(self, bound: float, source: str) -> None:
        if not math.isfinite(bound):
            return
        bound = max(self.instance._least_objective, _less(float(bound), ROUNDING))
        if self.step is not None:
            bound = round_up(bound, self.step)
        with self._lock:
            if self.closed or self.proved or (self.bound is not None and bound <= self.bound):
                return
            self.bound, self.bound_source = bound, source
            self._record()

    def prove_optimal(self, solution: object, source: str) -> None:
        parsed = as_solution(self.instance, solution)
        objective = self.sign * self.instance.score(parsed)
        with self._lock:
            if self.closed or self.proved:
                return
            if self.objective is not None and self.objective < _less(objective, NOISE):
                self._contradict(f"{source} gives {objective}, above a solution of {self.objective}")
            self.solution, self.objective = parsed, objective
            self.bound, self.bound_source = objective, source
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
            self._contradict(f"a solution exists, against the claim '{self.why_infeasible.rstrip('.')}'")
        if self.objective is not None and self.bound is not None:
            excess, slack = self.bound - self.objective, self.slack(self.objective)
            if excess > (TOLERANCE * max(1.0, abs(self.objective)) if self.step is None else slack):
                bound, objective = self.reported(self.bound), self.reported(self.objective)
                side = "above" if self.sign > 0 else "below"
                self._contradict(
                    f"the bound {bound} ({self.bound_source}) is {side} a solution of {objective}"
                )
            self.proved = excess >= -slack
            if self.proved and (self.step or excess > 0):
                self.bound = self.objective
        self.trace.append(TracePoint(self.seconds, self.objective, self.bound))

    def _contradict(self, message: str) -> NoReturn:
        self.closed, self.contradiction = True, self.instance._contradiction(message)
        raise self.contradiction


def _less(figure: float, share: float) -> float:
    return figure - share * abs(figure)
