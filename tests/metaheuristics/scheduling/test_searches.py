"""The heuristics against enumeration, and the moves' prices against the plan's."""

import numpy as np
import pytest
import scheduling_truth as truth

import shopbound
from shopbound.metaheuristics.scheduling.annealing import anneal
from shopbound.metaheuristics.scheduling.dispatch import dispatch
from shopbound.metaheuristics.scheduling.local_search import new_walk
from shopbound.metaheuristics.scheduling.plan import Penalties, finish_cost, objective, orders_of, plan_of


@pytest.mark.parametrize("method", ["local-search", "ga", "aco"])
@pytest.mark.parametrize("seed", range(8))
def test_small_optima_are_found(method, seed):
    described = truth.draw(seed, jobs=4)
    result = shopbound.solve(described, method, guide="none", iterations=60, time_limit=600)
    assert result.objective == truth.optimum(described)


@pytest.mark.parametrize("seed", range(20))
def test_a_descent_never_goes_uphill_and_agrees_with_the_scorer(seed):
    instance = shopbound.Scheduling.from_dict(truth.draw(seed, jobs=12))
    shop, rng = instance._shop, np.random.default_rng(seed)
    penalties = Penalties(3.0, 0.0, 20.0, shop.makespan_price, 0.25)
    plan, walk = plan_of(shop, dispatch(shop, "edd"), penalties), new_walk(shop, 5)

    def energy():
        lines, last = np.arange(shop.lines), plan.length + 1
        arcs = [
            shop.change[shop.table[k], plan.state[k, : last[k]], plan.state[k, 1 : last[k] + 1]]
            for k in lines
            if last[k] > 1
        ]
        changeover = sum(own[own < np.inf].sum() for own in arcs)
        finishes = sum(finish_cost(penalties, end) for end in plan.end[lines, last])
        return shop.changeover_price * changeover + plan.time_cost[lines, last - 1].sum() + finishes

    for _ in range(200):
        before = energy()
        anneal(shop, plan, walk, penalties, 0.0, 3, rng)
        assert energy() <= before + 1e-9
    schedule, (broken, cost) = instance._schedule(orders_of(plan.length, plan.job)), objective(shop, plan)
    assert bool(broken) == bool(instance.violations(schedule))
    assert broken or cost == pytest.approx(instance.score(schedule))


def test_the_dispatching_rules():
    jobs = [("a", "red", 100), ("b", "blue", 101), ("c", "red", 102)]
    instance = shopbound.Scheduling(
        stages=[{"name": "color", "weight": 30}],
        lines=[{"name": "L", "start": ["red"]}],
        jobs=[{"id": name, "levels": [color], "duration": 10, "due": due} for name, color, due in jobs],
    )
    for rule, order in (("edd", "abc"), ("atcs", "acb"), ("best", "acb")):
        result = shopbound.solve(instance, "dispatch", parameters={"rule": rule}, guide="none")
        assert result.solution.lines["L"] == tuple(order)
