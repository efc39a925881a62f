"""What the papers' heuristics share: how an order of the batches is judged, repaired and handed in.

An order lists the batches, and then the depot where there is one.
"""

import math

import numpy as np

from shopbound.core.arrays import Ints
from shopbound.core.kernels import lean_kernel
from shopbound.core.run import Run
from shopbound.data.changeover import BatchSequence, Changeover
from shopbound.data.changeover.costs import Costs, all_arcs, stage_arc, tour_cost
from shopbound.data.changeover.network import Network
from shopbound.data.changeover.obstacles import explain_cycle
from shopbound.data.changeover.precedence import Precedence
from shopbound.metaheuristics.operators.mutation import Genes

_MOST_TABLED_NODES = 2_001  # 2,000 batches and the depot, whose table takes 32 MB


def network_for(instance: Changeover, run: Run, merge_twins: bool = False) -> Network | None:
    """None, with the reason in the run, where precedence leaves no order at all."""
    if why := explain_cycle(instance):
        run.prove_infeasible(why)
        return None
    return Network(instance, merge_twins=merge_twins)


def order_of(network: Network, solution: BatchSequence) -> Ints:
    return np.roll(network.tour(solution), -1 if network.depot >= 0 else 0)


def offer_order(network: Network, run: Run, order: Ints) -> bool:
    """Offers an order unless it makes a forbidden change, and says whether it did."""
    allowed = math.isfinite(tour_cost(network.costs, order))
    if allowed:
        run.offer(network.solution(order))
    return allowed


def with_arc_table(costs: Costs) -> Costs:
    """Like orders share most arcs, so a population finds them in the cache, even in a large table."""
    if len(costs.dense) or not 1 < len(costs.level) <= _MOST_TABLED_NODES:
        return costs
    return costs._replace(dense=all_arcs(costs))


@lean_kernel
def order_cost(costs: Costs, order: Genes, by_stage: bool) -> float:
    """The total over the stages, or with `by_stage` the busiest stage's."""
    if len(costs.dense) and not by_stage:
        return _tabled_cost(costs, order)
    if costs.side_by_side:
        return tour_cost(costs, order)
    total = 0.0
    for stage in range(len(costs.weight)):
        cost = _stage_cost(costs, stage, order)
        total = max(total, cost) if by_stage else total + cost
    return total


@lean_kernel
def _tabled_cost(costs: Costs, order: Genes) -> float:
    """Scoring is most of a GA's time. Unsigned indices spare numba its test for negative ones."""
    one, other, before = 0.0, 0.0, order[-1]
    for node in order:
        cost = min(costs.dense[np.uint64(before), np.uint64(node)], costs.ceiling)
        one, other, before = other + cost, one, node  # two sums in turn, so that no addition waits
    return one + other


@lean_kernel
def _stage_cost(costs: Costs, stage: int, order: Genes) -> float:
    """Only the last node can be the depot, so the other arcs need no test for it."""
    total = stage_arc(costs, stage, order[-1], order[0])
    if len(order) > 1:
        total += stage_arc(costs, stage, order[-2], order[-1])
    level, setups = costs.level[:, stage], costs.table[max(0, costs.offset[stage]) :]
    weight, width, is_unit = costs.weight[stage], costs.width[stage], costs.offset[stage] < 0
    before = level[order[0]]
    for node in order[1:-1]:
        after = level[np.uint64(node)]
        if is_unit:
            total += weight * (before != after)
        else:
            total += min(setups[np.uint64(before * width + after)], costs.ceiling)
        before = after
    return total


@lean_kernel
def restore_precedence(precedence: Precedence, order: Genes, waiting: Ints) -> None:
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
