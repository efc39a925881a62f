"""Prices rise by Barahona and Anbil's volume algorithm, whose averaged paths show which cuts to add.

The step's factors (1.1 up, 0.66 down, from 0.1 to at most 2) are theirs.
"""

import math

import numpy as np

from shopbound.core.arrays import Flags, Floats
from shopbound.core.run import Run
from shopbound.models.scheduling.lagrangian import Paths, Relaxation
from shopbound.models.scheduling.subtours import violated_sets

_FAILURES_A_CUT = 5  # passes without a better bound before the step is cut; 10 took twice the passes
_WEIGHTS = (0.05, 0.1)  # of a new path in the average; with less, the direction goes stale
_PASSES_BETWEEN_CUTS = 25  # in which the average forgets most of what it held
_MOST_CUTS = 600  # past this, pricing them takes as long as the paths
_PATIENCE = 60  # passes over which progress is judged


class Ascent:
    """It steps from the best prices so far, along an average of subgradients."""

    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation = relaxation
        self.prices = relaxation.first_prices()
        self.passes = 0
        states = relaxation.cuts.shape[1]
        self._flow = np.zeros((states, states))
        self._direction: Floats | None = None
        self.restart(relaxation.period, 0.1)

    def restart(self, period: float, step: float) -> None:
        self.relaxation.set_period(period)
        self.bound, self._step, self._failures = -math.inf, step, 0
        self._history: list[float] = []

    def has_stalled(self, target: float, share: float) -> bool:
        """Whether the last passes closed less than this share of the gap."""
        return len(self._history) > _PATIENCE and self.bound - self._history[-_PATIENCE] <= share * (
            target - self.bound
        )

    def climb(self, run: Run, target: float) -> None:
        """One pass. `target` is a figure that the bound cannot reach, or only just."""
        relaxation, jobs, prices = self.relaxation, self.relaxation.shop.jobs, self.prices
        if self._direction is not None and self.bound > -math.inf:
            direction = self._projected(self._direction)
            prices = (
                prices
                + self._step * (target - self.bound) / max(_dot(direction, direction), 1e-6) * direction
            )
            prices[jobs:] = np.maximum(prices[jobs:], 0)
        if (paths := relaxation.cheapest_paths(prices, run)) is None:
            return
        gradient = 1 - np.append(paths.visits, relaxation.entries(paths))
        self._average(gradient, paths)
        if paths.bound > self.bound:
            is_aligned = self._direction is not None and _dot(gradient, self._projected(self._direction)) >= 0
            self.prices, self.bound, self._failures = prices, paths.bound, 0
            self._step = min(2.0, self._step * (1.1 if is_aligned else 1.0))
        else:
            self._failures += 1
            self._step *= 0.66 if self._failures % _FAILURES_A_CUT == 0 else 1.0
        self._history.append(self.bound)
        self.passes += 1
        if self.passes % _PASSES_BETWEEN_CUTS == 0:
            self._renew_cuts()

    def _projected(self, direction: Floats) -> Floats:
        is_stuck: Flags = (self.prices <= 0) & (direction < 0)
        is_stuck[: self.relaxation.shop.jobs] = False
        return np.where(is_stuck, 0.0, direction)

    def _average(self, gradient: Floats, paths: Paths) -> None:
        """The new paths get the weight that leaves the shortest direction, within limits."""
        weight, direction = 1.0, np.zeros_like(gradient)
        if self._direction is not None:
            direction, change = self._direction, self._projected(gradient) - self._projected(self._direction)
            weight = -_dot(self._projected(direction), change) / max(_dot(change, change), 1e-12)
            weight = min(max(weight, _WEIGHTS[0]), _WEIGHTS[1])
        self._direction = direction + weight * (gradient - direction)
        self._flow *= 1 - weight
        np.add.at(self._flow, (paths.tails, paths.heads), weight)

    def _renew_cuts(self) -> None:
        """Drops those that are slack and have no price, and adds those that the averaged paths break."""
        relaxation, jobs = self.relaxation, self.relaxation.shop.jobs
        assert self._direction is not None
        kept = (self.prices[jobs:] > 0) | (self._direction[jobs:] > -0.2)
        cuts = relaxation.cuts[kept]
        known = {cut.tobytes() for cut in cuts}
        found = [
            it
            for it in violated_sets(self._flow, np.unique(relaxation.shop.state))
            if it[0].tobytes() not in known
        ]
        found = found[: _MOST_CUTS - len(cuts)]
        relaxation.cuts = np.vstack([cuts, *(members for members, _ in found)])
        kept = np.append(np.ones(jobs, bool), kept)
        self.prices = np.append(self.prices[kept], np.zeros(len(found)))
        self._direction = np.append(self._direction[kept], [shortfall for _, shortfall in found])


def _dot(one: Floats, other: Floats) -> float:
    return float((one * other).sum())  # not BLAS, whose threads would spin on the search's core
