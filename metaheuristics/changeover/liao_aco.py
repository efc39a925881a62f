"""An ant colony system with LFS as first solution and as desirability, after Liao, Tsai and Chao (2011)."""

import functools
from typing import NamedTuple

import numpy as np
from pydantic import Field

from shopbound.core.arrays import Floats
from shopbound.core.kernels import below, lean_kernel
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
from shopbound.metaheuristics.changeover.lfs import lfs_orders
from shopbound.metaheuristics.changeover.ordering import network_for, offer_order, order_cost, order_of
from shopbound.metaheuristics.changeover.pheromone import (
    Pheromone,
    fresh_pheromone,
    global_update,
    local_update,
    pheromone_from,
)
from shopbound.metaheuristics.operators.selection import roulette


class AcoParameters(Parameters):
    ants: int = Field(default=10, ge=1, le=10_000, description="Sequences built in an iteration.")
    greed: float = Field(
        default=0.9, ge=0, le=1, description="The chance of taking the best next batch (q0)."
    )
    beta: float = Field(default=2, ge=0, le=10, description="The power of desirability against pheromone.")
    local_decay: float = Field(
        default=0.1, ge=0, le=1, description="How much an ant wears the arcs it takes."
    )
    global_decay: float = Field(default=0.1, ge=0, le=1, description="How fast the best sequence is marked.")
    stall: int = Field(default=1000, ge=1, description="Iterations without progress that end the run.")


class Colony(NamedTuple):
    pheromone: Pheromone
    greed: float
    beta: float
    local_decay: float
    per_setup: float
    per_flexibility: float
    """With `per_setup`, scales the two keys of LFS so that flexibility only breaks ties."""
    trail: Floats
    """Scratch: the pheromone on each arc out of the last node."""
    attractiveness: Floats
    """Scratch: for each place in the order, the weight of choosing its batch."""


def solve(instance: Changeover, run: Run, parameters: AcoParameters) -> None:
    if not (network := network_for(instance, run)):
        return
    costs, empty = network.search_costs, empty_sequence(network)
    colony = new_colony(network, empty, parameters)
    ant = functools.partial(_construct, costs, colony, run.rng)

    best = next(lfs_orders(network, run))
    best_cost = lfs_cost = order_cost(costs, best, network.by_stage)
    offer_order(network, run, best)
    if run.objective < lfs_cost:  # a warm start, or the guide's seed
        best, best_cost = order_of(network, run.solution), run.objective

    for _ in run.slices(stall=parameters.stall):
        # The target is 1 / best cost, where the starting value is 1 / (n × the cost of LFS).
        target = network.nodes * (lfs_cost / best_cost if best_cost else 1.0)
        global_update(colony.pheromone, best, target, parameters.global_decay)
        for _ in range(parameters.ants):
            order = build(empty, run, ant)
            if (cost := order_cost(costs, order, network.by_stage)) < best_cost:
                best, best_cost = order, cost
                offer_order(network, run, best)
                run.note_progress()
            if run.should_stop():
                break


def new_colony(network: Network, empty: Partial, parameters: AcoParameters) -> Colony:
    step = network.instance._step() or 1e-12 * network.dearest_arc or 1.0
    return Colony(
        fresh_pheromone(network.nodes),
        float(parameters.greed),
        float(parameters.beta),
        float(parameters.local_decay),
        per_setup=1 / float(step),
        per_flexibility=1 / (int(empty.unscheduled_at.max(axis=1).sum()) + 1),
        trail=np.ones(network.nodes),
        attractiveness=np.zeros(network.batches),
    )


@lean_kernel
def desirability(costs: Costs, colony: Colony, partial: Partial, position: int, batch: int) -> float:
    """Ranks the batches just as LFS does."""
    setup = setup_before(costs, partial, position, batch) * colony.per_setup
    return 1.0 / (setup + (flexibility(costs, partial, batch) + 1) * colony.per_flexibility)


@lean_kernel
def _construct(
    costs: Costs, colony: Colony, rng: np.random.Generator, partial: Partial, begin: int, end: int
) -> None:
    for position in range(begin, end):
        if position == 0 and costs.depot < 0:  # a cycle may begin anywhere
            schedule(costs, partial, position, below(rng, partial.batches))
            continue
        last = partial.order[position - 1]
        chosen = _weigh_choices(costs, colony, partial, position)
        if rng.random() >= colony.greed:
            chosen = position + roulette(colony.attractiveness[position:], rng)
        local_update(colony.pheromone, last, partial.order[chosen], colony.local_decay)
        schedule(costs, partial, position, chosen)


@lean_kernel
def _weigh_choices(costs: Costs, colony: Colony, partial: Partial, position: int) -> int:
    """Fills in the attractiveness of each unscheduled batch, and returns the place of the greatest."""
    last, chosen, greatest = partial.order[position - 1], position, 0.0
    pheromone_from(colony.pheromone, last, colony.trail)
    for place in range(position, partial.batches):
        batch = partial.order[place]
        eta = 0.0 if partial.waiting[batch] else desirability(costs, colony, partial, position, batch)
        # A general power takes longer than all the rest of the step.
        attractiveness = colony.trail[batch] * (
            eta * eta if colony.beta == 2 or eta == 0 else eta**colony.beta
        )
        colony.attractiveness[place] = attractiveness
        if attractiveness > greatest:
            chosen, greatest = place, attractiveness
    return chosen


METHOD = Heuristic(
    summary="Liao's ant colony system, led by the LFS rule (a reconstruction).",
    parameters=AcoParameters,
    solve=solve,
)
