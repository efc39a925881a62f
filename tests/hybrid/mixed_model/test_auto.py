import pytest
from hypothesis import given, settings
from mixed_model_truth import instance_of, instances, optimum, true_front

import shopbound
from shopbound.data.mixed_model.suites import DEMANDS, problems

# Nazar and Pillai, Tables III and IV, with set 1's F worked out for its own demand.
LEAST_VARIATIONS = [
    *(0, 13.5, 11, 11.7, 9.85, 9.95, 10.25, 11.8, 11.35, 16),
    *(0, 30.75, 26.8, 27.15, 27.2, 27.55, 25, 25.75, 24.15, 33),
]


@settings(max_examples=150)
@given(instances(16, most_each=8))
def test_auto_proves_the_true_optimum(instance):
    result = shopbound.solve(instance)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(optimum(instance), rel=1e-6)
    assert result.bound <= optimum(instance) * (1 + 1e-12)


@pytest.mark.parametrize("weights", [(0, 0), (1e12, 1e-100), (1e-100, 1e12), (1e12, 1e12), (1e-100, 1e-100)])
def test_extreme_weights(weights):
    instance = instance_of([7, 4, 2, 2], *weights)
    result = shopbound.solve(instance)
    assert result.objective == pytest.approx(optimum(instance), rel=1e-12, abs=0)
    # No float can tell such a light weight's share of the objective, so no proof is exact to it.
    assert result.status == ("feasible" if max(weights) > 1e100 * min(weights) else "optimal")
    assert result.gap < 1e-12


def test_the_papers_least_variations():
    results = [shopbound.solve(instance) for instance in problems("variation")]
    assert (
        [result.bound for result in results] == [result.objective for result in results] == LEAST_VARIATIONS
    )


def test_the_papers_weighted_problems_are_proved():
    for instance in problems("weighted"):
        result = shopbound.solve(instance)
        assert result.status == "optimal"
        if len(instance.demand) == 5:
            assert result.objective == pytest.approx(optimum(instance))


@pytest.mark.parametrize("weight", [0.5, 14.2755, 200])
def test_prices_and_pruning_agree_with_the_mip(weight):
    instance = instance_of([9, 6, 4, 3, 1, 1], weight)
    ours = shopbound.solve(instance)
    assert shopbound.bound(instance, "lagrangian").bound <= ours.objective
    assert shopbound.solve(instance, "mip", warm_start=ours, time_limit=60).bound == pytest.approx(ours.bound)


def test_five_hundred_units_are_proved():
    result = shopbound.solve(instance_of([105] * 4 + [20, 20, 10, 10, 5, 5] + [1] * 10), time_limit=120)
    assert (result.status, result.objective) == ("optimal", 8552.088)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("setup_weight", [0, 5])
def test_a_long_sequence_gets_a_close_bound(threads, setup_weight):
    instance = shopbound.generate("mixed-model", models=12, units=10_500, setup_weight=setup_weight)
    assert shopbound.solve(instance, gap=0.01, time_limit=120, threads=threads).gap <= 0.01


@settings(max_examples=20)
@given(instances(14))
def test_the_front_is_the_true_one(instance):
    front = shopbound.front(instance, time_limit=60)
    assert front.complete
    assert [point.values for point in front.points] == true_front(instance)


@pytest.mark.parametrize("label", ["1D", "1F", "1H", "1I"])
def test_the_fronts_of_mcmullens_problems(label):
    instance = instance_of(DEMANDS[label])
    assert [point.values for point in shopbound.front(instance, time_limit=60).points] == true_front(instance)


def test_a_front_cut_short_has_points_and_claims_nothing():
    front = shopbound.front(shopbound.generate("mixed-model", models=20, units=3000), time_limit=0.05)
    assert (front.complete, front.stop_reason, front.points[0].values[0]) == (False, "time", 20)
