"""Real campaigns from Python, held against enumeration."""

import functools
import os
import random
import threading
import time
from pathlib import Path

import pytest
from mixed_model_truth import instance_of, optimum, values

import shopbound
from shopbound import InputError

INSTANCES = {"small": instance_of([3, 2, 1], 0, 1), "large": instance_of([6, 3, 2, 1], 0, 1)}
SEEDS = [3, 8]


def units_of(instance):
    return [model for model, count in instance.demand.items() for _ in range(count)]


def sampling(instance, run, source):
    units = units_of(instance)
    while not run.should_stop():
        (random if source == "global" else run.rng).shuffle(units)
        run.offer({"sequence": units})


def spoiling(instance, run):
    units = units_of(instance)
    instance.demand.clear()
    return {"sequence": units}


def compare(**options):
    methods = {
        "chasing": "goal-chasing",
        "ga": "nazar-ga[population=4]",
        "own": functools.partial(sampling, source="run"),
        "global": functools.partial(sampling, source="global"),
        "spoiling": spoiling,
        "seeded": (lambda instance, run: run.solution, {"guide": "seed"}),
    }
    return shopbound.compare(
        INSTANCES, methods, seeds=SEEDS, iterations=3, guide="none", time_limit=60, **options
    )


@pytest.fixture(scope="module")
def comparison():
    return compare()


def test_every_method_runs_on_every_instance_with_every_seed(comparison):
    assert len({(run.instance, run.method, run.seed) for run in comparison.runs}) == 2 * 6 * 2
    assert {run.seed for run in comparison.runs} == set(SEEDS)
    assert [(row.solved, row.failed) for row in comparison.summary] == [(4, 0)] * 6


def test_baselines_are_the_true_optima(comparison):
    for row in comparison.baselines:
        assert row.proved
        assert row.bound == row.best_known == pytest.approx(optimum(INSTANCES[row.instance]))


def test_each_gap_is_the_true_distance_from_the_optimum(comparison):
    for run in comparison.runs:
        cost, least = float(values(run.solution["sequence"])[1]), optimum(INSTANCES[run.instance])
        assert run.objective == pytest.approx(cost)
        assert run.gap == pytest.approx((cost - least) / cost, abs=1e-12)
        assert run.excess == pytest.approx((cost - least) / least, abs=1e-12)
        assert run.hit_optimum == (cost == pytest.approx(least))


def test_a_method_has_its_own_guide_or_else_the_campaigns(comparison):
    assert {run.method for run in comparison.runs if run.own_bound is not None} == {"seeded"}


def test_what_decides_a_run_is_recorded(comparison):
    run = next(run for run in comparison.runs if run.method == "ga")
    budget = {"guide": "none", "time_limit": 60, "iterations": 3, "threads": 1}
    assert run.recipe.items() >= (budget | {"version": shopbound.__version__}).items()
    assert run.recipe["parameters"]["population"] == 4
    assert run.machine.keys() >= {"processor", "cores", "Python", "highspy", "numba"}


def test_seeds_decide_the_runs_and_jobs_do_not(comparison):
    def answers(found):
        return {(run.instance, run.method, run.seed): run.solution for run in found.runs}

    once = answers(comparison)
    assert answers(compare(jobs=2)) == once
    for method in ("own", "global"):
        assert once["large", method, 3] != once["large", method, 8]


def meeting(instance, run):
    Path(f"job-{os.getpid()}").touch()
    while len(list(Path().glob("job-*"))) < 2 and not run.should_stop():
        time.sleep(0.01)
    return None if run.should_stop() else {"sequence": units_of(instance)}


def test_two_jobs_run_at_the_same_time():
    comparison = shopbound.compare(INSTANCES["small"], meeting, seeds=2, jobs=2, guide="none", time_limit=120)
    assert [run.status for run in comparison.runs] == ["feasible"] * 2


def test_a_function_that_cannot_be_sent_is_refused():
    lock = threading.Lock()
    with pytest.raises(InputError, match="cannot be sent to another process"):
        shopbound.compare(INSTANCES, lambda instance, run: lock)
