"""What the papers' heuristics share: how an order of the batches is judged, repaired and handed in.

An order lists the batches, and then the depot where there is one.
"""

import math

import numpy as np

from shopbound.data.arrays import Ints
from shopbound.data.changeover import BatchSequence, Changeover
from shopbound.data.changeover.circular import explain_cycle
from shopbound.data.changeover.costs import Costs, stage_total, tour_cost
from shopbound.data.changeover.network import Network
from shopbound.data.changeover.precedence import Precedence
from shopbound.data.compiled import lean_kernel
from shopbound.data.run import Run


def network_for(instance: Changeover, run: Run) -> Network | None:
    """None, with the reason in the run, where precedence leaves no order at all."""
    if why := explain_cycle(instance):
        run.prove_infeasible(why)
        return None
    return Network(instance)


def order_of(network: Network, solution: BatchSequence) -> Ints:
    return np.roll(network.tour(solution), -1 if network.depot >= 0 else 0)


def offer_order(network: Network, run: Run, order: Ints) -> bool:
    """Offers an order unless it makes a forbidden change, and says whether it did."""
    allowed = math.isfinite(tour_cost(network.costs, order))
    if allowed:
        run.offer(network.solution(order))
    return allowed


@lean_kernel
def order_cost(costs: Costs, order: Ints, by_stage: bool) -> float:
    """The total over the stages, or with `by_stage` the busiest stage's."""
    if not by_stage:
        return tour_cost(costs, order)
    busiest = 0.0
    for stage in range(len(costs.weight)):
        busiest = max(busiest, stage_total(costs, stage, order))
    return busiest


@lean_kernel
def restore_precedence(precedence: Precedence, order: Ints, waiting: Ints) -> None:
    """Holds back each batch that comes too early until its predecessors have run. `waiting` is scratch."""
    waiting[:] = 1  # for its own turn in the order
    for pair in range(len(precedence.pairs)):
        waiting[precedence.pairs[pair, 1]] += 1
    placed = released = 0
    for k in range(len(order)):
        waiting[order[k]] -= 1
        if waiting[order[k]] == 0:
            order[placed] = order[k]
            placed += 1
        while released < placed:
            for pair in range(
                precedence.first_pair[order[released]], precedence.first_pair[order[released] + 1]
            ):
                later = precedence.pairs[pair, 1]
                waiting[later] -= 1
                if waiting[later] == 0:
                    order[placed] = later
                    placed += 1
            released += 1
