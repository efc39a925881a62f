import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mixed_model_truth import instance_of, instances, optimum
from scipy.optimize import linear_sum_assignment

import shopbound
from shopbound.core.run import Run
from shopbound.core.settings import Settings
from shopbound.data.mixed_model.mix import mix_of
from shopbound.hybrid.mixed_model.bounds import start
from shopbound.models.mixed_model import beam, lagrangian
from shopbound.models.mixed_model.assignment import least_variation
from shopbound.models.mixed_model.multipliers import better_prices
from shopbound.models.mixed_model.quick_bounds import prove_rounding, prove_run_lengths

WITH_VARIATION = instances(16, most_each=8).filter(lambda instance: instance.variation_weight)


@settings(max_examples=60)
@given(instances(14), st.sampled_from([prove_rounding, prove_run_lengths]))
def test_quick_bounds_never_pass_the_optimum(instance, prove):
    run = Run(instance)
    prove(mix_of(instance), run)
    assert run.bound <= optimum(instance) * (1 + 1e-12)


@pytest.mark.parametrize(("demand", "least"), [([3, 2, 1], 31 / 18), ([4] * 5, 16), ([1] * 3, 4 / 3)])
def test_rounding_is_exact_where_the_roundings_form_a_sequence(demand, least):
    instance = instance_of(demand, 0, 1)
    prove_rounding(mix_of(instance), run := Run(instance))
    assert run.bound == pytest.approx(least)


@pytest.mark.parametrize("setup_weight", [0, 5])
def test_many_one_offs_get_a_close_bound_without_any_search(setup_weight):
    instance = instance_of([900, 300, 77] + [1] * 800, setup_weight, 1)
    start(mix_of(instance), run := Run(instance, Settings(time_limit=600)))
    assert run.bound > 0.95 * run.objective


@pytest.mark.parametrize("family", ["even", "graded", "skewed"])
@pytest.mark.parametrize("models", [2, 9, 70])
def test_the_assignment_agrees_with_a_dense_one(family, models):
    instance = shopbound.generate("mixed-model", family=family, models=models, units=240 + models)
    mix = mix_of(instance)
    stages = np.arange(1, mix.units + 1)
    # A unit made at a stage changes its model's squared deviation at that stage and all later ones.
    changes = [2 * j + 1 - 2 * stages * d / mix.units for d in mix.demand for j in range(d)]
    costs = np.cumsum(np.array(changes)[:, ::-1], axis=1)
    least = costs[linear_sum_assignment(costs)].sum() + (np.outer(stages, mix.rates) ** 2).sum()
    order, variation = least_variation(mix, Run(instance))
    assert variation == pytest.approx(least, abs=1e-6)
    assert instance.score(mix.solution(order)) == pytest.approx(least, abs=1e-6)


@pytest.mark.parametrize("halved", [False, True])
@settings(max_examples=150)
@given(WITH_VARIATION, st.integers(0, 99), st.sampled_from([0, 0.5, 8]), st.sampled_from([1, 1, 9]))
def test_any_prices_and_any_band_bound_the_optimum_and_prune_safely(halved, instance, seed, spread, reach):
    mix, best = mix_of(instance), optimum(instance)
    prices = np.random.default_rng(seed).normal(0, spread * mix.variation_weight, mix.units + 1)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lagrangian, "_table_reach", lambda mix: np.full(len(mix.kinds[0]), reach))
        costs = lagrangian.costs_to_go(mix, prices, halved)
    slack = 1e-9 * (best + mix.variation_weight)
    assert costs.bound <= best + slack
    (order,), bound = beam.search(costs, 10**6, best + slack, Run(instance))
    assert instance.score(mix.solution(order)) == pytest.approx(best, abs=slack)
    assert bound == best + slack
    (order,), bound = beam.search(costs, 2, math.inf, Run(instance))
    assert min(bound, instance.score(mix.solution(order))) <= best + slack


@pytest.mark.parametrize("demand", [[30, 21, 12, 8, 4, 2, 1], [30, 21, 12, 8, 4, 3, 1]])
def test_halving_loses_no_bound_and_dropping_dead_ends_loses_no_sequence(demand, monkeypatch):
    mix, run = mix_of(instance := instance_of(demand)), Run(instance)
    *_, prices = better_prices(mix, run)
    whole, halved = (lagrangian.costs_to_go(mix, prices, halved) for halved in (False, True))
    assert halved.bound == pytest.approx(whole.bound)
    expected = beam.search(halved, 50, math.inf, run)
    monkeypatch.setattr(beam, "_MOST_NEW_LINKS", 300)
    assert beam.search(halved, 50, math.inf, run) == expected


def test_the_lagrangian_bound_is_close():
    instance = instance_of([15, 15, 10, 10, 10, 10, 10, 10, 4, 1, 1, 1, 1, 1, 1])
    assert 0.998 * 1771.725 < shopbound.bound(instance, "lagrangian").bound <= 1771.725


def test_the_assignment_bound_counts_a_set_up_for_each_model():
    assert shopbound.bound(instance_of([3, 2, 1], 6, 18), "assignment").bound == pytest.approx(3 * 6 + 31)
