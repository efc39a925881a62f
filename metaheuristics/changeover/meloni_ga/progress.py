"""Meloni's counters of iterations and of time, which run only while fitness does not improve."""

import math

from shopbound.core import clock
from shopbound.metaheuristics.changeover.meloni_ga.parameters import GaParameters


class Progress:
    """Of one phase."""

    def __init__(self, parameters: GaParameters) -> None:
        self._parameters = parameters
        self._least = self._least_mean = math.inf
        self._idle, self._idle_since = 0, clock.now()

    def record(self, iterations: int, least: float, mean: float) -> bool:
        """Takes the costs after so many more iterations. True if the least is the phase's best so far."""
        is_best = least < self._least
        self._idle += iterations
        if is_best or (self._parameters.progress == "mean" and mean < self._least_mean):
            self._idle, self._idle_since = 0, clock.now()
        self._least, self._least_mean = min(least, self._least), min(mean, self._least_mean)
        return is_best

    def has_stalled(self) -> bool:
        most_seconds = self._parameters.stall_seconds or math.inf
        return self._idle >= self._parameters.stall or clock.now() - self._idle_since >= most_seconds
