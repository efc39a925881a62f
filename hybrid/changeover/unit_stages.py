"""Two unit stages, where trails through the level graph give a far quicker search and bound."""

from collections.abc import Iterator

from shopbound.data.changeover.network import Network
from shopbound.data.clock import starting_up
from shopbound.data.method import Parameters
from shopbound.data.run import Run
from shopbound.hybrid.supervising import advance
from shopbound.metaheuristics.changeover.tours.rotation import trail_search

_WORTH_A_MODEL = range(150, 3_000)


def has_trails(network: Network) -> bool:
    stages = network.instance.stages
    unit = len(stages) == 2 and all(stage.setup is None for stage in stages)
    alike = unit and stages[0].weight == stages[1].weight > 0
    return alike and not network.instance.precedence and not network.costs.side_by_side


def begin_with_trails(network: Network, run: Run) -> Iterator[None]:
    """A short search and the trail bound. Returns the search, to go on with."""
    steps = trail_search(network, run.within())
    advance(steps, run, 10 + network.nodes // 30)
    if not run.should_stop():
        with starting_up():
            from shopbound.models.changeover.trail_bound import trail_bound
        trail_bound(network, run)
    return steps


def solve_trails(network: Network, run: Run) -> None:
    """The whole trail model, for up to half the time. Sparse graphs need it: their subtour LP is weak."""
    instance = network.instance
    if run.should_stop() or instance.cyclic or network.by_stage or network.nodes not in _WORTH_A_MODEL:
        return
    with starting_up():
        from shopbound.models.changeover.trails import METHOD
        from shopbound.models.solvers.bridge import solve_formulation
    solve_formulation(
        METHOD, instance, run.within(run.seconds_left / 2), Parameters(), "highs", name="trails"
    )
