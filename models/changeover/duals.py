"""A lower bound from any prices at all, so that no solver's figure has to be trusted."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.run import Run
from shopbound.data.changeover.costs import Costs
from shopbound.data.changeover.prices import Prices, arcs_within, cheapest_arcs

_ROUNDING = 2e-15  # of the prices' total size, which can be far above the bound
_MOST_CORE_ARCS = 60_000  # an exact method on more is slower than waiting for a better tour


class Core(NamedTuple):
    """The arcs (as tail × nodes + head) that elimination by reduced cost leaves."""

    arcs: Ints
    reduced: Floats

    def within(self, room: float) -> Ints:
        """The fewer arcs that less room leaves."""
        return self.arcs[self.reduced <= room]


@dataclass(frozen=True)
class Duals:
    """Every tour's objective is at least `bound` plus the reduced costs of its arcs, none negative."""

    costs: Costs
    prices: Prices
    bound: float
    shares: Floats
    """How much each stage weighs in `costs`."""

    def room_below(self, run: Run, ceiling: float) -> tuple[float, float]:
        """A floor that only better tours cost less than, and the sum that their reduced costs stay under."""
        best = run.objective  # read once: another thread may lower it, and both figures must be of one tour
        floor = ceiling if best == np.inf else best - run.ledger.slack(best) / 2
        next_best = floor if run.ledger.step is None else min(floor, best - run.ledger.step)
        return floor, next_best - self.bound + 1e-9 * floor

    def core(self, room: float) -> Core | None:
        """The arcs whose reduced cost is at most `room`; None if they are too many to solve."""
        found = arcs_within(self.costs, self.prices, room, _MOST_CORE_ARCS)
        return None if found is None else Core(*found)

    def core_below(self, run: Run, ceiling: float) -> Core | None:
        """The arcs that a better tour than the run's may use."""
        return self.core(self.room_below(run, ceiling)[1])


@dataclass(frozen=True)
class Priced:
    duals: Duals
    attractive: Ints
    """Arcs (as tail × nodes + head) whose reduced cost was negative."""
    nearest: Ints
    """Each node's cheapest arcs, negative or not."""


def price(
    costs: Costs, prices: Prices, shares: Floats, count: int, tie_seed: int, constant: float = 0.0
) -> Priced:
    """Lowers each node's price of leaving until none of its arcs is negative."""
    nodes = len(prices.leave)
    heads, reduced = cheapest_arcs(costs, prices, count, tie_seed)
    least = reduced[:, 0]
    feasible = prices._replace(leave=prices.leave + np.where(least < np.inf, least, 0.0))
    terms = np.concatenate([feasible.leave, prices.enter, prices.cut, [constant]])
    size = float(np.abs(terms).sum() + np.abs(prices.leave).sum())
    bound = float(terms.sum()) - _ROUNDING * size if least.max() < np.inf else np.inf
    arcs = np.arange(nodes)[:, None] * nodes + heads
    negative = reduced < -1e-7 * min(1.0, size / nodes) - _ROUNDING * size
    return Priced(Duals(costs, feasible, bound, shares), arcs[negative], arcs[reduced < np.inf])
