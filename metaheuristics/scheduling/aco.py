"""`aco`: an ant colony system, with the ATCS index as desirability, as in Liao and Juan (2007)."""

import numpy as np
from pydantic import Field

from shopbound.core.arrays import Floats
from shopbound.core.method import Heuristic, Parameters
from shopbound.core.run import Run
from shopbound.data.scheduling import Scheduling
from shopbound.data.scheduling.shop import Orders, Shop
from shopbound.metaheuristics.scheduling.annealing import anneal, keep_if_best
from shopbound.metaheuristics.scheduling.dispatch import (
    Atcs,
    Dispatching,
    atcs_of,
    empty_floor,
    log_priorities,
    run_next,
)
from shopbound.metaheuristics.scheduling.local_search import Annealing, new_walk
from shopbound.metaheuristics.scheduling.plan import (
    Penalties,
    offer_if_valid,
    orders_of,
    plan_of,
    reprice,
    usual_penalties,
)

MOST_JOBS = 2_000  # 32 MB of pheromone

_STRICTNESS = 100  # times the usual penalties, so that a descent mends broken rules first


class Colony(Parameters):
    greed: float = Field(0.8, ge=0, le=1, description="The chance that an ant takes the most attractive job.")
    beta: float = Field(0.5, ge=0, description="The power of the ATCS index, beside the pheromone.")
    evaporation: float = Field(0.1, gt=0, lt=1, description="How far each update moves an arc's pheromone.")
    descent: int = Field(300, ge=0, description="Moves of local search on each ant's schedule, for each job.")
    stall: int = Field(2_000, ge=1, description="Ants without progress that end the search.")


def _build(shop: Shop, atcs: Atcs, pheromone: Floats, parameters: Colony, rng: np.random.Generator) -> Orders:
    """The line that is free first takes a job. `pheromone` has a row for each job, then each line's start."""
    orders: Orders = [[] for _ in range(shop.lines)]
    floor, priority = empty_floor(shop), np.empty(shop.jobs)
    while floor.clock[line := int(floor.clock.argmin())] < np.inf:
        log_priorities(shop, floor, atcs, line, priority)
        choices = np.flatnonzero(priority > -np.inf)
        if not choices.size:
            floor.clock[line] = np.inf
            continue
        trail = pheromone[orders[line][-1] if orders[line] else shop.jobs + line]
        appeal = np.log(trail[choices]) + parameters.beta * priority[choices]
        if rng.random() >= parameters.greed:
            appeal += rng.gumbel(size=len(choices))  # the greatest is then a draw in proportion
        job = int(choices[appeal.argmax()])
        trail[job] += parameters.evaporation * (1 - trail[job])  # so that the next ant tries another
        run_next(shop, floor, orders, line, job)
    return orders


def solve(instance: Scheduling, run: Run, parameters: Colony) -> None:
    """Pheromone starts at 1, and tends to the number of jobs on the best schedule's arcs."""
    shop, rule, search = instance._shop, Dispatching(), Annealing()
    atcs, walk = atcs_of(shop, rule.k1, rule.k2), new_walk(shop, search.neighbours)
    penalties = Penalties(*(_STRICTNESS * usual for usual in usual_penalties(shop)))
    pheromone = np.ones((shop.jobs + shop.lines, shop.jobs))
    for _ in run.slices(stall=parameters.stall):
        plan = plan_of(shop, _build(shop, atcs, pheromone, parameters, run.rng), penalties)
        keep_if_best(shop, plan, walk)
        mean_finish = float(plan.end[np.arange(shop.lines), plan.length + 1].mean())
        load = search.load_price * shop.makespan_price / shop.lines
        levelling = penalties._replace(target=mean_finish, overrun=shop.makespan_price, load=load)
        reprice(shop, plan, levelling)
        anneal(shop, plan, walk, levelling, 0.0, parameters.descent * shop.jobs, run.rng)
        if walk.best_cost[0] < run.cutoff:
            offer_if_valid(instance, run, orders_of(walk.best_count, walk.best_job))
        for line, order in enumerate([] if run.solution is None else instance._orders(run.solution)):
            arcs = [shop.jobs + line, *order][:-1], order
            pheromone[arcs] += parameters.evaporation * (shop.jobs - pheromone[arcs])


def why_not_applicable(instance: Scheduling) -> str | None:
    if len(instance.jobs) > MOST_JOBS:
        return f"it keeps pheromone for each pair of jobs, so it takes at most {MOST_JOBS:,} jobs"
    return None


METHOD = Heuristic(
    summary="An ant colony that follows the ATCS index, with a descent from each ant's schedule.",
    parameters=Colony,
    solve=solve,
    why_not_applicable=why_not_applicable,
)
