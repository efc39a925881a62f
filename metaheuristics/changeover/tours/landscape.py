"""What a search knows of the costs: the arcs worth trying, and how the objective is made of totals."""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import lean_kernel
from shopbound.data.changeover.costs import Costs, arc, arc_costs, stage_arc
from shopbound.data.changeover.network import Network
from shopbound.data.changeover.prices import Prices, cheapest_arcs

_CANDIDATES = 14
_LEAST_SHARE = 0.02


class Landscape(NamedTuple):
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


def survey(network: Network, prices: Prices, shares: Floats, salt: int = 0) -> Landscape:
    nodes, costs = network.nodes, network.search_costs
    if network.by_stage:
        shares = np.maximum(shares, _LEAST_SHARE)  # a stage that weighed nothing would run wild
        costs = network.reweighted(shares)._replace(ceiling=network.ceiling * max(1.0, shares.max()))
    heads, _ = cheapest_arcs(costs, prices, min(_CANDIDATES, nodes - 1), salt)
    tails = np.repeat(np.arange(nodes), heads.shape[1])
    plain = arc_costs(costs, tails, heads.ravel(), -1).reshape(heads.shape)
    shifted = plain - prices.enter[heads]
    order = np.argsort(shifted, axis=1, kind="stable")
    return Landscape(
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
def shifted_cost(land: Landscape, tail: int, head: int) -> float:
    return arc(land.costs, tail, head) - float(land.enter[head])


@lean_kernel
def add_arc(land: Landscape, totals: Floats, tail: int, head: int, times: float) -> None:
    """Adds an arc to the totals: the weighted one, then each stage's own where the objective needs it."""
    totals[0] += times * arc(land.costs, tail, head)
    for stage in range(len(land.shares)):
        totals[1 + stage] += times * stage_arc(land.costs, stage, tail, head) / land.shares[stage]


@lean_kernel
def objective_of(land: Landscape, totals: Floats) -> float:
    """The objective, or more than the ceiling where a rule is broken."""
    if not len(land.shares) or totals[0] >= 0.9999 * land.costs.ceiling:
        return float(totals[0])
    busiest, excess = _busiest_and_excess(land, totals)
    return busiest if excess <= land.tolerance else land.costs.ceiling + excess


@lean_kernel
def energy_of(land: Landscape, totals: Floats) -> float:
    """What a search goes down. The busiest stage alone is flat to most moves, so the weighted total helps."""
    if not len(land.shares):
        return float(totals[0])
    busiest, excess = _busiest_and_excess(land, totals)
    return float(totals[0] + busiest + excess) / 2


@lean_kernel
def _busiest_and_excess(land: Landscape, totals: Floats) -> tuple[float, float]:
    busiest = excess = 0.0
    for stage in range(len(land.shares)):
        if land.caps[stage] == np.inf:
            busiest = max(busiest, totals[1 + stage])
        else:  # dearer than the cap's own price, or the search would rather pay it
            excess += max(0.0, totals[1 + stage] - land.caps[stage]) * (3 * land.shares[stage] + 0.5)
    return busiest, excess


@lean_kernel
def add_tour(land: Landscape, totals: Floats, order: Ints) -> None:
    for k in range(len(order)):
        add_arc(land, totals, order[k - 1], order[k], 1.0)


def totals_of(land: Landscape, order: Ints) -> Floats:
    totals = np.zeros(1 + len(land.shares))
    add_tour(land, totals, order)
    return totals
