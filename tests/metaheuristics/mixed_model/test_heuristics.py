from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from mixed_model_truth import instance_of, instances, optimum

import shopbound
from shopbound.data.mixed_model.mix import mix_of, ranks
from shopbound.metaheuristics.mixed_model.annealing import anneal
from shopbound.metaheuristics.mixed_model.local_search import line_of
from shopbound.metaheuristics.mixed_model.nazar_operators import Objective, invert, mod_ox, relative_cost

GRADED = instance_of([15, 15, 10, 10, 10, 10, 10, 10, 4, 1, 1, 1, 1, 1, 1])


def unguided(instance, method, **options):
    return shopbound.solve(instance, method, guide="none", time_limit=60, **options)


@given(instances(30, most_each=9))
def test_goal_chasing_adds_the_least_variation_at_each_position(instance):
    sequence = unguided(instance, "goal-chasing").solution.sequence

    def variation(start):
        ideal = {m: Fraction(len(start) * d, len(sequence)) for m, d in instance.demand.items()}
        return sum((start.count(model) - units) ** 2 for model, units in ideal.items())

    for k in range(len(sequence)):
        assert variation(sequence[: k + 1]) == min(variation((*sequence[:k], m)) for m in instance.demand)


def test_mod_ox_keeps_the_middle_and_deletes_at_random():
    first, second = np.array([0, 1, 0, 2, 0, 1], np.int16), np.array([2, 0, 1, 0, 1, 0], np.int16)
    rng, child, children = np.random.default_rng(0), np.empty_like(first), set()
    for _ in range(50):
        mod_ox(first, second, 2, 4, child, 3, rng)
        children.add("".join(map(str, child)))
    assert children == {"100210", "010210", "010201"}


def test_inversion_puts_the_tail_first():
    child = np.empty(5, np.int16)
    invert(np.arange(5, dtype=np.int16), 2, child)
    assert child.tolist() == [2, 3, 4, 0, 1]


@pytest.mark.parametrize("weights", [(0, 1), (14.2755, 3), (500, 1)])
def test_the_kernels_costs_follow_the_scorer(weights):
    instance, rng = instance_of([30, 17, 17, 6, 1], *weights), np.random.default_rng(1)
    mix = mix_of(instance)
    line = line_of(mix, rng.permutation(ranks(mix.demand)[0]))
    shuffled = cost = instance.score(mix.solution(line.order))
    own = relative_cost(line.order.astype(np.int16), Objective(mix.rates, *map(float, weights)))
    assert own + mix.variation_weight * mix.fixed_variation == pytest.approx(cost)
    for start in rng.integers(0, mix.units, 40).tolist():
        cost -= anneal(line, start, 12, 5.0, 3000, rng)
        assert cost == pytest.approx(instance.score(mix.solution(line.order)))
    assert cost < shuffled


@given(instances(12))
def test_local_search_finds_small_optima(instance):
    assert unguided(instance, "local-search", iterations=8).objective == pytest.approx(optimum(instance))


def test_local_search_comes_close_on_a_hundred_units():
    assert unguided(GRADED, "local-search", iterations=40).objective < 1.01 * 1771.725


def test_local_search_without_a_guide_stops_on_a_stall():
    result = unguided(instance_of([3, 2, 1]), "local-search", parameters={"stall": 5})
    assert (result.stop_reason, result.bound) == ("stall", None)


def test_the_ga_stops_after_25_idle_generations_unless_it_is_guided():
    instance = instance_of([10, 5, 2, 2, 1])
    alone = unguided(instance, "nazar-ga")
    assert (alone.stop_reason, alone.bound) == ("stall", None)
    assert alone.iterations >= 25
    assert alone.objective < 1.15 * 213.5805
    guided = shopbound.solve(instance, "nazar-ga", time_limit=60, iterations=2000)
    assert guided.bound == 213.5805
    assert guided.stop_reason in ("bound", "iterations")


@pytest.mark.parametrize("method", ["nazar-ga", "local-search"])
def test_a_seed_repeats_its_answer(method):
    first, again, other = (unguided(GRADED, method, iterations=4, seed=seed).solution for seed in (5, 5, 6))
    assert first == again != other


@pytest.mark.parametrize("method", ["goal-chasing", "nazar-ga", "local-search"])
@pytest.mark.parametrize("demand", [[1], [5, 0], [1, 1]])
def test_the_smallest_instances(method, demand):
    instance = instance_of(demand)
    assert unguided(instance, method, iterations=3).objective == pytest.approx(optimum(instance))


def test_the_ga_refuses_a_population_too_large_to_hold():
    with pytest.raises(shopbound.InputError, match="5,000 units"):
        shopbound.solve(instance_of([5000, 1]), "nazar-ga")
