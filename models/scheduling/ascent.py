"""Prices rise by column generation, kept steady by a box and by Wentges's smoothing.

Subgradient steps stall far short where a few jobs need prices far above the rest, as round closed hours.
"""

import math

import numpy as np

from shopbound.core.run import Run
from shopbound.models.scheduling.lagrangian import Relaxation
from shopbound.models.scheduling.master import Master
from shopbound.models.scheduling.subtours import violated_sets

_STRIDE = 0.3  # of the way from the best prices to the master's
_FIRST_BOX = 0.1  # of the best schedule's cost for each job
_GOOD_RISE = 0.3  # of what the master promised: the box may then grow
_GROW, _SHRINK = 1.3, 0.98  # it shrinks slowly, as most passes only add columns
_PASSES_BETWEEN_CUTS = 20  # new cuts need a new master
_MOST_CUTS = 600  # past this, pricing them takes as long as the paths
_COLUMNS_A_ROW = 3  # are kept for a new master; the rest would only slow it
_PATIENCE = 60  # passes over which progress is judged
_SETTLED = 0.2  # of the rise that counts as progress: a master that promises less has converged


class Ascent:
    def __init__(self, relaxation: Relaxation, target: float) -> None:
        """`target` is a figure that the bound cannot reach, or only just."""
        self.relaxation, self.prices = relaxation, relaxation.first_prices()
        self._unit = target / relaxation.shop.jobs or 1.0
        self.restart(relaxation.period)

    def restart(self, period: float) -> None:
        """On another clock the paths cost more, so only the prices and cuts are kept."""
        self.relaxation.set_period(period)
        self._master, self._box = Master(self.relaxation, [], self._unit), _FIRST_BOX * self._unit
        self.bound, self._trial, self._promise, self._limit = -math.inf, self.prices, math.inf, math.inf
        self._history: list[float] = []

    def has_stalled(self, target: float, share: float) -> bool:
        """Whether the last passes closed less than this share of the gap, or no passes can."""
        if not self._history:
            return False
        enough = share * (target - self.bound)
        # The bound stays flat until the master has paths for most jobs.
        patience = _PATIENCE if self.bound > self._history[0] else max(_PATIENCE, self.relaxation.shop.jobs)
        is_slow = len(self._history) > patience and self.bound - self._history[-patience] <= enough
        return is_slow or self._limit - self.bound <= _SETTLED * enough

    def climb(self, run: Run) -> None:
        """One pass."""
        if (paths := self.relaxation.cheapest_paths(self._trial, run)) is None:
            return
        self._master.add_paths(paths, self._trial)
        if paths.bound > self.bound:
            is_good = paths.bound - self.bound > _GOOD_RISE * _STRIDE * (self._promise - self.bound)
            self.prices, self.bound, self._box = (
                self._trial,
                paths.bound,
                self._box * (_GROW if is_good else 1),
            )
        else:
            self._box *= _SHRINK
        self._history.append(self.bound)
        self._propose()
        if math.isfinite(self._limit) or len(self._history) % _PASSES_BETWEEN_CUTS == 0:
            self._renew_master()

    def _propose(self) -> None:
        if (proposal := self._master.propose(self.prices, self._box)) is None:
            self._limit = -math.inf
            return
        self._trial = self.prices + _STRIDE * (proposal.prices - self.prices)
        self._promise = proposal.promise if proposal.is_boxed_in else math.inf
        self._limit = math.inf if proposal.is_boxed_in else proposal.promise

    def _renew_master(self) -> None:
        """If its mix of paths breaks cuts, or it has grown slow."""
        if self._limit == -math.inf:
            return
        relaxation, most_columns = self.relaxation, _COLUMNS_A_ROW * len(self.prices)
        known = {cut.tobytes() for cut in relaxation.cuts}
        found = violated_sets(self._master.flow(), np.unique(relaxation.shop.state))
        cuts = [it for it in found if it.tobytes() not in known][: _MOST_CUTS - len(known)]
        if cuts or len(self._master.columns) > 2 * most_columns:
            relaxation.cuts = np.vstack([relaxation.cuts, *cuts])
            self.prices, self._trial = (
                np.append(it, np.zeros(len(cuts))) for it in (self.prices, self._trial)
            )
            self._master = Master(relaxation, self._master.best_columns(most_columns), self._unit)
            self._limit = math.inf
