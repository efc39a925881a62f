"""Every mix of rules, objectives and costs, against enumeration."""

import random

import changeover_truth as truth
import pytest

import shopbound


def assert_agrees(result, best):
    if best is None:
        assert result.status == "infeasible"
    else:
        assert result.status == "optimal"
        assert result.objective == pytest.approx(best)
        assert result.bound <= best + 1e-9


@pytest.mark.parametrize("seed", range(120))
def test_auto_proves_the_optimum(seed):
    described = truth.draw(seed)
    assert_agrees(shopbound.solve(truth.build(described), threads=1 + seed % 2), truth.optimum(described))


def test_auto_falls_back_on_the_listed_order_where_few_sequences_keep_the_rules():
    rng, names = random.Random(0), [f"L{k}" for k in range(120)]
    setup = [
        [50 if j == i + 1 else 1 if rng.random() < 0.03 else None for j in range(120)] for i in range(120)
    ]
    described = {
        "stages": [{"name": "stage", "levels": names, "setup": setup}],
        "batches": [{"id": name, "levels": [name]} for name in names],
        "precedence": [[names[k] for k in sorted(rng.sample(range(120), 2))] for _ in range(30)],
    }
    assert shopbound.solve(truth.build(described), iterations=10, time_limit=60).objective <= 119 * 50


@pytest.mark.parametrize("seed", range(200, 225))
@pytest.mark.parametrize("solver", ["highs", "cp-sat", "scip"])
def test_path_proves_the_optimum(seed, solver):
    described = truth.draw(seed, batches=1 + seed % 6)
    result = shopbound.solve(truth.build(described), f"path@{solver}", threads=1, time_limit=60)
    assert_agrees(result, truth.optimum(described))


@pytest.mark.parametrize("seed", range(300, 340))
def test_local_search_finds_the_optimum_unguided(seed):
    described = truth.draw(seed)
    result = shopbound.solve(truth.build(described), "local-search", guide="none", iterations=40)
    best = truth.optimum(described)
    assert result.objective == (None if best is None else pytest.approx(best))
    assert result.bound is None


def test_local_search_explains_circular_precedence_unguided():
    described = truth.draw(0, batches=4, cyclic=False, precedence=[["b0", "b1"], ["b1", "b0"]])
    result = shopbound.solve(truth.build(described), "local-search", guide="none")
    assert (result.status, "b0" in result.explanation) == ("infeasible", True)


@pytest.mark.parametrize("seed", range(400, 460))
def test_the_named_bounds_are_valid_and_rise(seed):
    described = truth.draw(seed)
    instance, best = truth.build(described), truth.optimum(described)
    results = [shopbound.bound(instance, name) for name in ("counting", "assignment", "subtour-lp")]
    if best is not None:
        bounds = [result.bound for result in results]
        assert bounds == sorted(bounds)
        assert bounds[-1] <= best + 1e-9
    assert all(result.status != "infeasible" or best is None for result in results)


@pytest.mark.parametrize("seed", range(500, 530))
def test_the_front_is_the_efficient_set(seed):
    described = truth.draw(seed, stages=2)
    front = shopbound.front(truth.build(described), time_limit=120, threads=1)
    assert [point.values for point in front.points] == [pytest.approx(it) for it in truth.front(described)]
    assert front.complete


def test_the_front_holds_points_that_no_weighting_reaches():
    def is_above_a_chord(points):
        return any(
            (b[1] - a[1]) * (c[0] - a[0]) > (c[1] - a[1]) * (b[0] - a[0])
            for a, b, c in zip(points, points[1:], points[2:], strict=False)
        )

    instance = shopbound.generate("changeover", family="random", levels=12, batches=7, seed=1)
    assert is_above_a_chord([point.values for point in shopbound.front(instance, time_limit=120).points])
