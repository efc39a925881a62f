"""`auto` past the sizes that can be enumerated, and what it says of an impossible instance."""

import changeover_truth as truth
import pytest

import shopbound


def generated(family, levels, batches, seed=0, **rules):
    return shopbound.generate("changeover", family=family, levels=levels, batches=batches, seed=seed).replace(
        **rules
    )


@pytest.mark.parametrize("seed", range(6))
def test_it_agrees_with_dynamic_programming(seed):
    instance, matrix, precedence = truth.clustered(seed, 12, pairs=2 * seed)
    result = shopbound.solve(instance, time_limit=60)
    assert (result.status, result.objective) == ("optimal", truth.held_karp(matrix, precedence))


@pytest.mark.parametrize("objective", ["total", "max"])
@pytest.mark.parametrize("family", ["random", "paint"])
def test_it_agrees_with_the_path_model(family, objective):
    instance = generated(family, 5, 11, objective=objective)
    auto, path = (shopbound.solve(instance, method, time_limit=120) for method in ("auto", "path@highs"))
    assert (auto.status, path.status) == ("optimal", "optimal")
    assert auto.objective == path.objective


@pytest.mark.parametrize("start", [None, ("shape1", "color2")])
@pytest.mark.parametrize("seed", range(3))
def test_it_agrees_with_the_trail_model(seed, start):
    instance = generated("unit", 30, 45, seed, start=start)
    auto, trails = (shopbound.solve(instance, method, time_limit=120) for method in ("auto", "trails@scip"))
    assert (auto.status, trails.status) == ("optimal", "optimal")
    assert auto.objective == trails.objective


@pytest.mark.parametrize("seed", range(4))
def test_the_trail_lp_proves_a_thousand_sparse_batches(seed):
    result = shopbound.solve(generated("unit", 500, 1000, seed), time_limit=120)
    assert (result.status, result.bound_source) == ("optimal", "trail LP")


@pytest.mark.parametrize("seed", range(3))
def test_the_trail_search_begins_at_the_start(seed):
    free = shopbound.solve(generated("unit", 300, 600, seed), time_limit=120)
    started = generated("unit", 300, 600, seed, start=("shape1", "color2"))
    assert shopbound.solve(started, iterations=100, time_limit=120).objective <= free.objective + 2


def test_three_hundred_random_batches_are_proved():
    assert shopbound.solve(generated("random", 30, 300), time_limit=120).status == "optimal"


@pytest.mark.parametrize("method", ["auto", "local-search"])
def test_counted_iterations_repeat(method):
    instance = generated("paint", 20, 150)
    first, second = (shopbound.solve(instance, method, iterations=60, time_limit=300) for _ in range(2))
    assert first.solution == second.solution


@pytest.mark.parametrize("scale", [1e-7, 1 / 3, 1e7])
def test_the_optimum_scales_with_the_costs(scale):
    instance, matrix, _ = truth.clustered(3, 12)
    scaled = instance.replace(stages=[instance.stages[0].replace(weight=scale)])
    result = shopbound.solve(scaled, time_limit=60)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(scale * truth.held_karp(matrix), rel=1e-9)


def colours(setup, **rules):
    names = ["white", "red", "black"]
    return {
        "problem": "changeover",
        "format": 1,
        "stages": [{"name": "color", "levels": names, "setup": setup}],
        "batches": [{"id": name[0], "levels": [name]} for name in names],
        **rules,
    }


FREE = [[0, 1, 1], [1, 0, 1], [1, 1, 0]]
NO_WAY_BACK = [[0, 1, 1], [None, 0, 1], [None, 1, 0]]


@pytest.mark.parametrize("method", ["auto", "path@highs", "local-search"])
@pytest.mark.parametrize(
    ("described", "words"),
    [
        (colours(FREE, precedence=[["w", "r"], ["r", "b"], ["b", "w"]]), ["circle", "'w'", "'r'", "'b'"]),
        (colours(NO_WAY_BACK, cyclic=True), ["may precede", "white"]),
        (colours(NO_WAY_BACK, start=["red"]), ["start", "white"]),
        (colours(NO_WAY_BACK, precedence=[["b", "w"]]), ["'b' must run before 'w'"]),
    ],
)
def test_an_impossible_instance_is_explained(described, words, method):
    result = shopbound.solve(described, method, time_limit=60)
    assert result.status == "infeasible"
    assert all(word in str(result) for word in words)
