import math

import numpy as np
import pytest
from hypothesis import given, settings
from modules_truth import instance_of, instances, optimum

import shopbound
from shopbound.core.run import Run
from shopbound.models.modules import lagrangian
from shopbound.models.modules.pricing import Prices, best_modules


@settings(max_examples=20)
@given(instances())
def test_no_bound_is_above_the_optimum(instance):
    for name in ("counting", "lagrangian"):
        result = shopbound.bound(instance, name, time_limit=120)
        assert (math.inf if result.status == "infeasible" else result.bound) <= optimum(instance) + 1e-12


def test_the_ascent_ends_though_rare_products_let_it_creep():
    demand = dict.fromkeys(["ab", "abcd", "bc"], 10**6) | dict.fromkeys(
        ["a", "b", "ac", "bd", "abc", "bcd"], 1
    )
    result = shopbound.bound(instance_of(demand, 5), "lagrangian", time_limit=30)
    assert result.stop_reason == "finished"


def test_counting_stocks_the_lone_components_and_then_the_best_sellers():
    instance = instance_of({"a": 1, "b": 1, "c": 1, "ab": 10, "bc": 4, "ac": 3}, 4)
    assert shopbound.bound(instance, "counting").bound == pytest.approx(1 + 7 / 20)


@settings(max_examples=20)
@given(instances())
def test_the_primal_dual_bound_is_never_above_the_optimum(instance):
    lagrangian.PrimalDual(instance).work(run := Run(instance), 2e6)
    assert (math.inf if run.ledger.why_infeasible else run.bound) <= optimum(instance) + 1e-12


@pytest.mark.parametrize(("many", "within"), [(1, 0.02), (2_000, 0.01)], ids=["primal-dual", "volume"])
def test_the_lagrangian_bound_comes_close_to_the_linear_relaxation(monkeypatch, many, within):
    monkeypatch.setattr(lagrangian, "_MANY_PRODUCTS", many)
    instance = shopbound.generate("modules", components=6, stock_size=12)
    relaxation = shopbound.bound(instance, "mip", relaxed=True, time_limit=120).bound
    assert shopbound.bound(instance, "lagrangian", time_limit=120).bound == pytest.approx(
        relaxation, rel=within
    )


@pytest.mark.parametrize("effort", [10**9, 300, 0])
@pytest.mark.parametrize("seed", range(5))
def test_mining_never_understates_the_best_gains(seed, effort):
    rng, components, places = np.random.default_rng(seed), 7, 6
    products = rng.choice(np.arange(1, 2**components), 25, replace=False)
    value = (products >> np.arange(components)[:, None] & 1) * rng.normal(0.4, 0.5, (components, 25))
    fee, bonus, positive = rng.normal(1, 0.6, 25), rng.random(25), np.maximum(value, 0)

    def gain(module):
        worth = (module >> np.arange(components) & 1) @ value - fee + bonus * (products == module)
        return np.maximum(worth, 0)[products & module == module].sum()

    truth = np.sort([gain(module) for module in range(1, 2**components)])[-places:]
    modules, gains = np.zeros(places, np.int64), np.zeros(places)
    prices = Prices(products, value, positive.sum(0) - positive.cumsum(0), fee, bonus)
    best_modules(prices, modules, gains, effort)
    assert (np.sort(gains) >= truth - 1e-12).all()
    if effort == 10**9:
        assert np.sort(gains) == pytest.approx(truth)
