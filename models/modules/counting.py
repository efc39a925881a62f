"""What counting alone proves, at once and at any size."""

import math

from shopbound.core.run import Run
from shopbound.data.modules import Modules
from shopbound.data.modules.candidates import piece_counts
from shopbound.data.modules.smallest import rank_objection, too_small


def counting_bound(instance: Modules) -> float:
    """A product takes two modules or more unless it is stocked whole, and only so many can be."""
    demand = instance._demand
    # A product of one piece must be stocked, however little it sells.
    forced = {product for product, size in zip(demand, piece_counts(instance), strict=True) if size == 1}
    others = sorted((demand[product] for product in demand.keys() - forced), reverse=True)
    whole = max(0, instance.stock_size - len(forced))
    return 1 + math.fsum(others[whole:]) / instance._total_demand


def prove_by_counting(instance: Modules, run: Run) -> None:
    if proof := rank_objection(instance):
        run.prove_infeasible(too_small(instance, proof))
    else:
        run.prove(counting_bound(instance), "counting")
