"""Least Flexibility with Setups, reconstructed from Liao, Tsai and Chao (2011)."""

import functools
from collections.abc import Iterator

import numpy as np

from shopbound.core.arrays import Ints
from shopbound.core.kernels import lean_kernel
from shopbound.core.method import Heuristic, Parameters
from shopbound.core.run import Run
from shopbound.data.changeover import Changeover
from shopbound.data.changeover.costs import Costs
from shopbound.data.changeover.network import Network
from shopbound.metaheuristics.changeover.dispatching import (
    Partial,
    build,
    empty_sequence,
    flexibility,
    schedule,
    setup_before,
)
from shopbound.metaheuristics.changeover.ordering import network_for, offer_order


def solve(instance: Changeover, run: Run, _: Parameters) -> None:
    if not (network := network_for(instance, run)):
        return
    orders = lfs_orders(network, run)
    if offer_order(network, run, next(orders)):
        return
    # One pass is the rule. Only a forbidden change calls for another.
    for _attempt, order in zip(run.slices(), orders, strict=False):
        if offer_order(network, run, order):
            return


def lfs_orders(network: Network, run: Run) -> Iterator[Ints]:
    """The rule's order; then those that it gives from each other first batch, in the rule's own ranking."""
    costs, empty = network.search_costs, empty_sequence(network)
    untried = empty._replace(waiting=empty.waiting.copy())
    while (first := least_flexible_with_setups(costs, untried, 0)) >= 0:
        yield build(empty, run, functools.partial(_extend, costs, first))
        untried.waiting[first] = 1


@lean_kernel
def least_flexible_with_setups(costs: Costs, partial: Partial, position: int) -> int:
    """Where in the order the next batch is: least set-up, then least flexibility, then first listed."""
    chosen, least = -1, (np.inf, 0, 0)
    for place in range(position, partial.batches):
        batch = partial.order[place]
        setup = setup_before(costs, partial, position, batch)
        if setup <= least[0] and not partial.waiting[batch]:
            key = (setup, flexibility(costs, partial, batch), batch)
            if key < least:
                chosen, least = place, key
    return chosen


@lean_kernel
def _extend(costs: Costs, first: int, partial: Partial, begin: int, end: int) -> None:
    for position in range(begin, end):
        chosen = least_flexible_with_setups(costs, partial, position) if position else first
        schedule(costs, partial, position, chosen)


METHOD = Heuristic(
    summary="Liao's dispatching rule: least set-up, then least flexibility (a reconstruction).",
    parameters=Parameters,
    solve=solve,
)
