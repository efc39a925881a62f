"""Two unit stages, where trails through the level graph give a far quicker search and bound."""

from collections.abc import Iterator

import numpy as np

from shopbound.core.clock import starting_up
from shopbound.core.method import Parameters
from shopbound.core.run import Run
from shopbound.data.changeover.capped import Capped
from shopbound.data.changeover.level_graph import why_no_level_graph
from shopbound.data.changeover.network import Network
from shopbound.hybrid.threads import advance
from shopbound.metaheuristics.changeover.tours.rotation import trail_search

_WORTH_A_MODEL = range(150, 3_000)  # nodes
_SPARSE = 3  # batches a level


def has_trails(network: Network) -> bool:
    instance = network.instance
    return not why_no_level_graph(instance) and all(stage.weight for stage in instance.stages)


def counts_setups(network: Network) -> bool:
    """Whether every set-up costs the same, so that the fewest trails are the optimum."""
    weights = {stage.weight for stage in network.instance.stages}
    return has_trails(network) and len(weights) == 1 and not network.costs.side_by_side


def begin_with_trails(network: Network, run: Run) -> Iterator[None]:
    """A short search and the trail bound. Returns the search, to go on with."""
    steps = trail_search(network, run.within())
    advance(steps, run, 10 + network.nodes // 30)
    if not run.should_stop() and not network.costs.side_by_side:
        with starting_up():
            from shopbound.models.changeover.trail_bound import trail_bound
        trail_bound(network, run)
    return steps


def needs_trail_model(network: Network) -> bool:
    """On a sparse graph the subtour LP is slow and weak."""
    instance, levels = network.instance, int(np.sum(network.level.max(axis=0) + 1))
    fits = has_trails(network) and not instance.cyclic and not isinstance(instance, Capped)
    return fits and network.nodes in _WORTH_A_MODEL and network.batches < _SPARSE * levels


def solve_trail_model(network: Network, run: Run) -> None:
    with starting_up():
        from shopbound.models.changeover.trails import METHOD
        from shopbound.models.solvers.bridge import solve_formulation
    solve_formulation(METHOD, network.instance, run, Parameters(), "highs", name="trails")
