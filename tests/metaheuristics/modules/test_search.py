import math

import numpy as np
import pytest
from hypothesis import given, settings
from modules_truth import ASSEMBLIES, instance_of, instances, mean_assembly, optimum

import shopbound
from shopbound.data.modules.smallest import small_stock
from shopbound.metaheuristics.modules.annealing import anneal
from shopbound.metaheuristics.modules.stock import new_state

ALONE = {"guide": "none", "time_limit": 120}


@pytest.mark.parametrize("assembly", ASSEMBLIES)
def test_rescoring_only_what_a_swap_touches_keeps_the_true_cost(assembly):
    instance = shopbound.generate("modules", components=10, products=40, stock_size=22, assembly=assembly)
    state, rng = new_state(instance, small_stock(instance)), np.random.default_rng(0)
    costs, best = np.full(2, state.weights @ state.counts), state.stock.copy()
    for _ in range(20):
        anneal(state, costs, best, 0.05, 50, rng)
        for cost, modules in zip(costs, (state.stock, best), strict=True):
            names = [instance._names(module) for module in modules.tolist() if module]
            assert cost == pytest.approx(mean_assembly(instance, names))


@settings(max_examples=30)
@given(instances())
def test_local_search_finds_the_optimum_of_a_small_instance(instance):
    result = shopbound.solve(instance, "local-search", iterations=10_000, **ALONE)
    assert (result.objective or math.inf) == pytest.approx(optimum(instance))


def test_local_search_stalls_and_follows_its_seed():
    instance = shopbound.generate("modules", components=6, stock_size=15)
    first, again = (
        shopbound.solve(instance, "local-search", parameters={"stall": 3000}, **ALONE) for _ in "12"
    )
    assert first.stop_reason == "stall"
    assert (first.solution, first.iterations) == (again.solution, again.iterations)


def test_greedy_adds_the_module_that_saves_the_most():
    instance = instance_of({"a": 1, "b": 1, "c": 1, "d": 1, "abc": 4, "abd": 4, "ab": 3, "cd": 9}, 5)
    assert ("a", "b") in shopbound.solve(instance, "greedy", **ALONE).solution.modules
