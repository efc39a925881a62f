"""`local-search`: iterated descent by exchanges that keep direction, or annealing where rules need it."""

import itertools

from pydantic import Field

from shopbound.core.method import Heuristic, Parameters
from shopbound.core.run import Run
from shopbound.data.changeover import Changeover
from shopbound.metaheuristics.changeover.ordering import network_for
from shopbound.metaheuristics.changeover.tours.schedules import iterated
from shopbound.metaheuristics.changeover.tours.search import TourSearch, no_relaxation


class LocalSearchParameters(Parameters):
    stall: int = Field(
        default=5_000, ge=1, description="Iterations (20 kicks, or 20,000 annealing moves) without progress."
    )


def solve(instance: Changeover, run: Run, parameters: LocalSearchParameters) -> None:
    if not (network := network_for(instance, run, merge_twins=True)):
        return
    if network.nodes < 3:
        network.offer_only_tour(run)
        return
    search = TourSearch(network, run, no_relaxation(network))
    search.offer()
    steps = iterated(search)
    for count in run.slices(stall=parameters.stall):
        for _ in itertools.islice(steps, count):
            search.offer_if_due()
    search.offer()


METHOD = Heuristic(
    summary="Iterated local search for asymmetric costs. It keeps every rule.",
    parameters=LocalSearchParameters,
    solve=solve,
)
