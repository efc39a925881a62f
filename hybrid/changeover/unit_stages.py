"""Two unit stages, where trails through the level graph give a far quicker search and bound."""

from collections.abc import Iterator

import numpy as np

from shopbound.core.clock import starting_up
from shopbound.core.method import Parameters
from shopbound.core.run import Run
from shopbound.data.changeover.capped import Capped
from shopbound.data.changeover.level_graph import why_no_level_graph
from shopbound.data.changeover.network import Network
from shopbound.hybrid.changeover.tuning import TUNING
from shopbound.hybrid.threads import advance
from shopbound.metaheuristics.changeover.trail_search import trail_search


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
    advance(steps, run, TUNING.trail_steps_before_bound + network.nodes // TUNING.nodes_an_extra_trail_step)
    if not run.should_stop() and not network.costs.side_by_side:
        with starting_up():
            from shopbound.models.changeover.trail_bound import trail_bound
        trail_bound(network, run)
    return steps


def construct_trails(network: Network, run: Run) -> Iterator[None] | None:
    """A good sequence, where there are trails. Returns their search, if it alone can reach the optimum."""
    if not has_trails(network):
        return None
    steps = begin_with_trails(network, run)
    advance(steps, run, TUNING.trail_steps + network.nodes * counts_setups(network))
    return steps if counts_setups(network) else None


def needs_trail_model(network: Network) -> bool:
    """On a sparse graph the subtour LP is slow and weak."""
    instance, levels = network.instance, int(np.sum(network.level.max(axis=0) + 1))
    fits = has_trails(network) and not instance.cyclic and not isinstance(instance, Capped)
    is_sparse = network.batches < TUNING.sparse_batches_a_level * levels
    return fits and is_sparse and network.nodes in TUNING.trail_model_nodes


def solve_trail_model(network: Network, run: Run) -> None:
    if run.should_stop():
        return
    part = run.within(TUNING.trail_model_time_share * run.seconds_left)
    with starting_up():
        from shopbound.models.changeover.trails import METHOD
        from shopbound.models.solvers.bridge import solve_formulation
    solve_formulation(METHOD, network.instance, part, Parameters(), "highs", name="trails")
