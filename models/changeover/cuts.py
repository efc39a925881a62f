"""The cuts that a fractional tour breaks."""

from collections.abc import Iterator

import numpy as np

from shopbound.core.arrays import Flags, Floats, Ints
from shopbound.data.changeover.network import Network
from shopbound.models.changeover.precedence_cuts import violated_stretches
from shopbound.models.changeover.subtour_cuts import violated_sets
from shopbound.models.changeover.tour_lp import TourLP

_MOST_CUT_CELLS = 150_000_000  # cuts × nodes; each takes two bytes


def add_violated_cuts(lp: TourLP, rng: np.random.Generator) -> bool:
    """Cuts off the LP's last solution. False if no cut was found."""
    network, support = lp.network, lp.support
    sets = [*_closed_levels(network, *support), *violated_sets(network.nodes, *support)]
    cuts = [(inside, inside) for inside in sets]
    if network.instance.precedence:
        cuts += violated_stretches(network, *support, rng)
    if cuts := cuts[: max(0, _MOST_CUT_CELLS // network.nodes - len(lp.inside))]:
        lp.add_cuts(cuts)
    return bool(cuts)


def _closed_levels(network: Network, tails: Ints, heads: Ints, flow: Floats) -> Iterator[Flags]:
    """Levels that the flow leaves less than once. The LP is slow to find this out, one subtour at a time."""
    for levels in network.level.T.copy():
        levels[network.batches :] = levels.max() + 1
        leaving = np.bincount(levels[tails], flow * (levels[tails] != levels[heads]))
        sizes = np.bincount(levels)
        for level in np.flatnonzero((leaving < 0.999) & (sizes > 1) & (sizes < network.nodes)):
            yield levels == level
