"""What the four heuristics have in common: the rules, the seed and the stop reasons."""

import numpy as np
import pytest
from changeover_papers import case, from_pairs

import shopbound
from shopbound.core.run import Run
from shopbound.core.settings import Settings
from shopbound.data.changeover import PROBLEM
from shopbound.data.changeover.network import Network
from shopbound.hybrid.choice import choose
from shopbound.metaheuristics.changeover import liao_aco
from shopbound.metaheuristics.changeover.meloni_ga import scheme
from shopbound.metaheuristics.changeover.meloni_ga.population import fittest
from shopbound.metaheuristics.changeover.ordering import order_cost, restore_precedence, with_arc_table

SEARCHES = ["meloni-ga", "liao-aco"]
MATRIX = shopbound.generate("changeover", levels=8, batches=30)


def solve(instance, method, **settings):
    return shopbound.solve(instance, method, **{"guide": "none", "time_limit": 60} | settings)


@pytest.mark.parametrize(
    ("method", "parameters"),
    [
        ("meloni-ga", {"mutation_rate": 0.5}),
        ("meloni-ga", {"crossover": "c2"}),
        ("liao-aco", {"greed": 0.0, "beta": 0, "ants": 50, "global_decay": 0}),
    ],
)
def test_a_search_keeps_every_rule_and_can_reach_the_optimum(method, parameters):
    for seed in range(60):
        instance, best = case(seed)
        result = solve(instance, method, iterations=100, lower_bound=best, parameters=parameters)
        assert result.objective == pytest.approx(best), seed


@pytest.mark.parametrize("method", ["lfs", "liao-aco"])
def test_a_construction_keeps_every_rule(method):
    for seed in range(60):
        instance, best = case(seed)
        result = solve(instance, method, iterations=10)
        if result.solution is None:
            assert best is None or instance._forbids_changes, seed
        else:
            assert result.objective == instance.score(result.solution) >= best - 1e-9, seed


@pytest.mark.parametrize("method", ["lfs", *SEARCHES])
def test_circular_precedence_is_infeasible(method):
    result = solve(from_pairs("Ax By", precedence=[["b1", "b2"], ["b2", "b1"]]), method)
    assert result.status == "infeasible"
    assert "'b2'" in result.explanation


def test_an_order_costs_what_the_scorer_says_with_and_without_a_table_of_arcs():
    rng = np.random.default_rng(0)
    for seed in range(60):
        instance, _ = case(seed, without=("precedence",))
        network = Network(instance)
        order = np.append(rng.permutation(network.batches), np.arange(network.batches, network.nodes))
        by_levels = network.search_costs._replace(dense=np.zeros((0, 0)))
        for costs in (by_levels, with_arc_table(by_levels)):
            cost = order_cost(costs, order, network.by_stage)
            if instance.violations(network.solution(order)):
                assert cost >= network.ceiling, seed
            else:
                assert cost == pytest.approx(instance.score(network.solution(order))), seed


def test_restoring_precedence_holds_back_only_what_comes_too_early():
    network = Network(from_pairs("Ax Bx Cx Dx Ex", precedence=[["b4", "b1"], ["b1", "b2"]]))
    order = np.arange(6)
    restore_precedence(network.precedence, order, np.zeros(6, dtype=np.int64))
    assert order.tolist() == [2, 3, 0, 1, 4, 5]


@pytest.mark.parametrize("objective", ["total", "max"])
@pytest.mark.parametrize("method", SEARCHES)
def test_the_seed_and_the_iterations_fix_the_answer(method, objective):
    instance = MATRIX.replace(objective=objective)
    first, again, other = (solve(instance, method, iterations=20, seed=seed) for seed in (1, 1, 2))
    assert first.solution == again.solution != other.solution


@pytest.mark.parametrize("method", SEARCHES)
@pytest.mark.parametrize(
    ("reason", "settings"),
    [
        ("iterations", {"iterations": 7}),
        ("stall", {"parameters": {"stall": 5}}),
        ("time", {"time_limit": 0.05, "parameters": {"stall": 10**9}}),
        ("bound", {"lower_bound": 200}),
        ("gap", {"lower_bound": 20, "gap": 0.9}),
        ("iterations", {"iterations": 60, "upper_bound": 1, "parameters": {"stall": 2}}),
    ],
)
def test_each_stop_reason(method, reason, settings):
    result = solve(MATRIX, method, **settings)
    assert (result.stop_reason, result.status, result.bound) == (reason, "feasible", None)
    assert result.iterations == settings.get("iterations", result.iterations)


@pytest.mark.parametrize("method", ["lfs", *SEARCHES])
def test_an_interrupt_leaves_a_sequence_even_in_mid_construction(method):
    instance = shopbound.generate("changeover", family="unit", levels=60, batches=1500)
    instance = instance.replace(precedence=[["b1500", "b1400"], ["b1400", "b1300"]])
    run, choice = Run(instance, Settings()), choose(instance, method)
    run.interrupted.set()
    choice.method.solve(instance, run, choice.parameters)
    assert (run.stop_reason(), instance.violations(run.solution)) == ("interrupt", [])


@pytest.mark.parametrize(
    ("method", "module", "step", "order_in"),
    [
        ("meloni-ga", scheme, "evolve", lambda arguments: fittest(arguments[2])),
        ("liao-aco", liao_aco, "global_update", lambda arguments: arguments[1]),
    ],
)
def test_a_warm_start_enters_the_first_population_or_pheromone(method, module, step, order_in, monkeypatch):
    start, seen = solve(MATRIX, "liao-aco", iterations=20), []
    monkeypatch.setattr(module, step, lambda *arguments: seen.append(order_in(arguments).copy()))
    solve(MATRIX, method, iterations=1, warm_start=start)
    assert Network(MATRIX).solution(seen[0]) == start.solution


@pytest.mark.parametrize("name", ["meloni", "liao"])
def test_a_suite_is_the_same_every_time(name):
    suite = PROBLEM.suites[name]()
    assert suite == PROBLEM.suites[name]()
    assert len({instance.name for instance in suite}) == 9
