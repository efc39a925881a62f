"""Costs of very different sizes in one instance, against enumeration."""

import random

import changeover_truth as truth
import pytest

import shopbound


def described(*stages, count=6, **rules):
    """Each stage is a way to draw a cost, and each batch has a level of its own."""
    names = [f"L{k}" for k in range(count)]
    return {
        "stages": [
            {"name": f"stage{k}", "levels": names, "setup": [[cost() for _ in names] for _ in names]}
            for k, cost in enumerate(stages)
        ],
        "batches": [{"id": name, "levels": [name] * len(stages)} for name in names],
        **rules,
    }


@pytest.mark.parametrize("method", ["auto", "path@highs", "path@scip"])
@pytest.mark.parametrize("seed", range(4))
def test_tiny_costs_beside_a_dear_one_are_told_apart(seed, method):
    rng = random.Random(seed)
    instance = described(lambda: 5 if rng.random() < 0.2 else 1e-9 * rng.random())
    result = shopbound.solve(truth.build(instance), method, threads=1, time_limit=60)
    best = truth.optimum(instance)
    assert (result.status, result.objective) == ("optimal", pytest.approx(best, rel=1e-6, abs=0))
    assert result.bound <= best * (1 + 1e-9)


@pytest.mark.parametrize("sizes", [(1e-9, 20), (1e7, 1), (1, 1e7)], ids=str)
def test_a_front_is_completed_between_stages_of_unlike_size(sizes):
    rng = random.Random(1)
    instance = described(lambda: sizes[0] * rng.random(), lambda: sizes[1] * rng.random(), count=5)
    totals = sorted(tuple(map(sum, zip(*steps, strict=True))) for steps in truth.every_sequence(instance))
    efficient = [it for k, it in enumerate(totals) if all(it[1] < other[1] for other in totals[:k])]
    front = shopbound.front(truth.build(instance), time_limit=60, threads=1)
    assert front.complete
    assert [point.values for point in front.points] == [
        pytest.approx(it, rel=1e-6, abs=0) for it in efficient
    ]


@pytest.mark.parametrize("solver", ["highs", "scip"])
@pytest.mark.parametrize("weight", [1e9, 1e12])
def test_path_balances_stages_of_huge_costs(weight, solver):
    rng = random.Random(0)
    instance = described(lambda: rng.randint(5, 9000), rng.random, count=5, objective="max")
    instance["stages"][0]["weight"] = weight
    result = shopbound.solve(truth.build(instance), f"path@{solver}", threads=1, time_limit=60)
    assert (result.status, result.objective) == ("optimal", pytest.approx(truth.optimum(instance)))
