"""`local-search`: iterated descent by exchanges that keep direction, or annealing where rules need it."""

import itertools

from pydantic import Field

from shopbound.core.method import Heuristic, Parameters
from shopbound.core.run import Run
from shopbound.data.changeover import Changeover
from shopbound.data.changeover.circular import explain_cycle
from shopbound.data.changeover.network import Network
from shopbound.metaheuristics.changeover.tours.schedules import iterated
from shopbound.metaheuristics.changeover.tours.search import TourSearch, no_advice


class LocalSearchParameters(Parameters):
    stall: int = Field(
        default=5_000, ge=1, description="Iterations (20 kicks, or 20,000 annealing moves) without progress."
    )


def solve(instance: Changeover, run: Run, parameters: LocalSearchParameters) -> None:
    if why := explain_cycle(instance):
        run.prove_infeasible(why)
        return
    network = Network(instance, merge_twins=True)
    if network.nodes < 3:
        network.offer_only_tour(run)
        return
    search = TourSearch(network, run, no_advice(network))
    search.offer()
    steps = iterated(search)
    for count in run.slices(1, parameters.stall):
        for _ in itertools.islice(steps, count):
            search.offer_if_due()
    search.offer()


METHOD = Heuristic(
    summary="Iterated local search for asymmetric costs. It keeps every rule.",
    parameters=LocalSearchParameters,
    solve=solve,
)
