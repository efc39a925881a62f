"""The candidate graph: each node's list of the arcs worth trying, and how the objective is made of totals."""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import lean_kernel
from shopbound.data.changeover.costs import Costs, arc, arc_costs, stage_arc
from shopbound.data.changeover.network import Network
from shopbound.data.changeover.prices import Prices, cheapest_arcs
from shopbound.metaheuristics.changeover.tours.tuning import CANDIDATES, LEAST_STAGE_SHARE


class CandidateGraph(NamedTuple):
    costs: Costs
    """The stages weighted by `shares`, with forbidden arcs at a ceiling."""
    enter: Floats
    """A price for entering each node. It changes no tour's rank, and makes partial gains telling."""
    candidates: Ints
    """[node, k]: the heads worth trying, by rising `candidate_cost`."""
    candidate_cost: Floats
    tolerance: float
    symmetric: bool
    shares: Floats
    """Empty where the objective is a sum over arcs."""
    caps: Floats


def candidate_graph(network: Network, prices: Prices, shares: Floats, tie_seed: int = 0) -> CandidateGraph:
    nodes, costs = network.nodes, network.search_costs
    if network.by_stage:
        shares = np.maximum(shares, LEAST_STAGE_SHARE)
        costs = network.reweighted(shares)._replace(ceiling=network.ceiling * max(1.0, shares.max()))
    heads, _ = cheapest_arcs(costs, prices, min(CANDIDATES, nodes - 1), tie_seed)
    tails = np.repeat(np.arange(nodes), heads.shape[1])
    plain = arc_costs(costs, tails, heads.ravel(), -1).reshape(heads.shape)
    shifted = plain - prices.enter[heads]
    order = np.argsort(shifted, axis=1, kind="stable")
    return CandidateGraph(
        costs=costs,
        enter=prices.enter,
        candidates=np.take_along_axis(heads, order, axis=1),
        candidate_cost=np.take_along_axis(shifted, order, axis=1),
        tolerance=1e-9 * float(np.median(plain)) + 1e-14 * float(np.abs(prices.enter).max()) + 1e-300,
        symmetric=network.is_symmetric,
        shares=shares if network.by_stage else np.zeros(0),
        caps=network.caps,
    )


@lean_kernel
def shifted_cost(graph: CandidateGraph, tail: int, head: int) -> float:
    return arc(graph.costs, tail, head) - float(graph.enter[head])


@lean_kernel
def add_arc(graph: CandidateGraph, totals: Floats, tail: int, head: int, times: float) -> None:
    """Adds an arc to the totals: the weighted one, then each stage's own where the objective needs it."""
    totals[0] += times * arc(graph.costs, tail, head)
    for stage in range(len(graph.shares)):
        totals[1 + stage] += times * stage_arc(graph.costs, stage, tail, head) / graph.shares[stage]


@lean_kernel
def objective_of(graph: CandidateGraph, totals: Floats) -> float:
    """The objective, or more than the ceiling where a rule is broken."""
    if not len(graph.shares) or totals[0] >= 0.9999 * graph.costs.ceiling:
        return float(totals[0])
    busiest, excess = _busiest_and_excess(graph, totals)
    return busiest if excess <= graph.tolerance else graph.costs.ceiling + excess


@lean_kernel
def energy_of(graph: CandidateGraph, totals: Floats) -> float:
    """What a search goes down. The busiest stage alone is flat to most moves, so the weighted total helps."""
    if not len(graph.shares):
        return float(totals[0])
    busiest, excess = _busiest_and_excess(graph, totals)
    return float(totals[0] + busiest + excess) / 2


@lean_kernel
def _busiest_and_excess(graph: CandidateGraph, totals: Floats) -> tuple[float, float]:
    busiest = excess = 0.0
    for stage in range(len(graph.shares)):
        if graph.caps[stage] == np.inf:
            busiest = max(busiest, totals[1 + stage])
        else:  # dearer than the cap's own price, or the search would rather pay it
            excess += max(0.0, totals[1 + stage] - graph.caps[stage]) * (3 * graph.shares[stage] + 0.5)
    return busiest, excess


@lean_kernel
def add_tour(graph: CandidateGraph, totals: Floats, order: Ints) -> None:
    for k in range(len(order)):
        add_arc(graph, totals, order[k - 1], order[k], 1.0)


def totals_of(graph: CandidateGraph, order: Ints) -> Floats:
    totals = np.zeros(1 + len(graph.shares))
    add_tour(graph, totals, order)
    return totals
