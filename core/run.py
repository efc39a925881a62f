"""The run: the only way for a method to report a solution or a bound, and to learn when to stop."""

import copy
import math
import threading
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from shopbound.core import clock, stopping
from shopbound.core.instance import Instance
from shopbound.core.ledger import TOLERANCE, Ledger
from shopbound.core.settings import MOST_DEFAULT_THREADS, Settings, cores_allowed
from shopbound.core.stopping import Rule, StopReason


class Run:
    """A ledger, with stopping rules and a random generator."""

    def __init__(self, instance: Instance, settings: Settings | None = None) -> None:
        self.settings = settings = settings or Settings()
        self.ledger = Ledger(instance)
        self.rng = np.random.default_rng(settings.seed)
        self.threads = settings.threads or min(cores_allowed(), MOST_DEFAULT_THREADS)
        sign = self.ledger.sign
        told = (self.ledger.reported(it) for it in (settings.lower_bound, settings.upper_bound)[::sign])
        self.told_bound, self.upper_bound = told
        """A bound known from elsewhere, and the cost of a solution that this run has not been given."""
        self.interrupted = threading.Event()
        self._deadline = clock.now() + settings.time_limit
        self._rules: list[Rule] = [stopping.on_event(self.interrupted, "interrupt"), stopping.on_proof]
        if self.told_bound is not None:
            self._rules.append(stopping.at_told_bound(self.told_bound))
        if settings.gap is not None:
            self._rules.append(stopping.within_gap(settings.gap, self.told_bound))
        if settings.iterations is not None:
            self._rules.append(stopping.after_iterations(settings.iterations))
        self._rules.append(stopping.at_time(self._deadline))

    @property
    def solution(self) -> Any:
        """The best solution so far, or None. A method starts from it: it may be a warm start."""
        return self.ledger.solution

    @property
    def objective(self) -> float:
        """The best solution's objective; infinite while there is none."""
        return math.inf if self.ledger.objective is None else self.ledger.objective

    @property
    def bound(self) -> float | None:
        return self.ledger.bound

    @property
    def cutoff(self) -> float:
        """Any solution that counts as better than the best costs less than this."""
        objective = self.ledger.objective
        return math.inf if objective is None else objective - self.ledger.slack(objective) / 2

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._deadline - clock.now())

    def offer(self, solution: object) -> bool:
        """Checks and scores a solution, and keeps it if it is the best. Raises InvalidSolution."""
        return self.ledger.offer(solution)

    def prove(self, bound: float, source: str) -> None:
        """Records a lower bound on every solution of the whole instance.

        The ledger allows for rounding errors, and the caller for any tolerance of a solver.
        """
        self.ledger.prove(bound, source)

    def prove_optimal(self, solution: object, source: str) -> None:
        """Records a solution that is optimal by an argument which rests on no floating-point sum."""
        self.ledger.prove_optimal(solution, source)

    @property
    def is_within_tolerance(self) -> bool:
        """Whether the gap is so small that it may be no more than a solver's tolerance."""
        return (
            self.bound is not None
            and self.objective - self.bound <= TOLERANCE * abs(self.objective) < math.inf
        )

    def prove_infeasible(self, why: str) -> None:
        """Records that no solution exists. A later call may give a better explanation."""
        self.ledger.prove_infeasible(why)

    def warn(self, message: str) -> None:
        if message not in self.ledger.warnings:
            self.ledger.warnings.append(message)

    def stop_reason(self) -> StopReason | None:
        for rule in self._rules:
            if reason := rule(self.ledger):
                return reason
        return "finished" if self.ledger.closed else None

    def should_stop(self) -> bool:
        return self.stop_reason() is not None

    def slices(self, size: int = 1, stall: int | None = None) -> Iterator[int]:
        """Yields how many iterations to do next, and counts them, until a rule stops the run.

        It also ends after `stall` iterations without progress, where the run accepts a stall.
        """
        ledger = self.ledger
        self.note_progress()
        ledger.stalled = False
        while not self.should_stop():
            if stall is not None and ledger.idle >= stall and self.stall():
                return
            limit = self.settings.iterations
            count = size if limit is None else min(size, limit - ledger.iterations)
            ledger.idle += count  # before the work, so that an improvement in it leaves 0
            yield count
            ledger.iterations += count

    def note_progress(self) -> None:
        """Restarts the count towards a stall, as a better solution does."""
        self.ledger.idle = 0

    def stall(self) -> bool:
        """Whether a search that has stalled may end: not above a known upper bound. The result says so."""
        self.ledger.stalled = self.upper_bound is None or stopping.meets(self.objective, self.upper_bound)
        return self.ledger.stalled

    def within(self, seconds: float = math.inf, until: Callable[[], bool] | None = None) -> "Run":
        """The same run for one phase or one thread: it may stop sooner, and has its own generator."""
        part = copy.copy(self)
        part.rng = self.rng.spawn(1)[0]
        part._deadline = min(self._deadline, clock.now() + seconds)
        part._rules = [*self._rules, stopping.at_time(part._deadline)]
        return part if until is None else part.until(until)

    def until(self, condition: Callable[[], bool]) -> "Run":
        """The same run, with the same generator, which also stops while the condition holds."""
        part = copy.copy(self)
        part._rules = [*self._rules, lambda _: "finished" if condition() else None]
        return part

    def apart(
        self, instance: Instance | None = None, seconds: float = math.inf, tolerance: float = TOLERANCE
    ) -> "Run":
        """A run with an empty ledger of its own, which stops no later than this one."""
        part = self.within(seconds)
        part.settings = Settings(seed=self.settings.seed)
        part.ledger = Ledger(self.ledger.instance if instance is None else instance, tolerance)
        part.told_bound = part.upper_bound = None
        part._rules = [stopping.on_proof, lambda _: self.stop_reason(), stopping.at_time(part._deadline)]
        return part
