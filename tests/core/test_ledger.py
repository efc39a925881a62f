import math
from fractions import Fraction

import numpy as np
import pytest
from small_instances import COSTS_3, COSTS_12, COSTS_30, three_batches

from shopbound import InvalidSolution
from shopbound.core.errors import FalseProof
from shopbound.core.ledger import Ledger
from shopbound.core.steps import common_step


@pytest.fixture
def ledger():
    return Ledger(three_batches())


def test_only_a_better_solution_is_kept(ledger):
    assert [ledger.offer(it) for it in (COSTS_12, COSTS_30, COSTS_12, COSTS_3)] == [True, False, False, True]
    assert (ledger.objective, ledger.solution.to_dict()) == (3, COSTS_3)


@pytest.mark.parametrize("solution", [{"sequence": list("ab")}, {"sequence": list("abb")}, {"tour": []}, 7])
def test_a_broken_solution_is_refused(ledger, solution):
    with pytest.raises(InvalidSolution):
        ledger.offer(solution)
    assert ledger.solution is None


def test_the_best_bound_is_kept_with_its_source(ledger):
    for bound, source in ((1, "weak"), (2, "strong"), (1.5, "late"), (math.inf, "lost"), (math.nan, "lost")):
        ledger.prove(bound, source)
    assert (ledger.bound, ledger.bound_source) == (2, "strong")


@pytest.mark.parametrize(
    ("scale", "bound", "rounded"),
    [(1, 2.1, 3), (1, 2 + 1e-14, 2), (1, -4, 0), (5, 10.5, 15), (0.25, 0.51, 0.75)],
)
def test_a_bound_is_rounded_up_to_the_common_step(scale, bound, rounded):
    ledger = Ledger(three_batches(scale))
    ledger.prove(bound, "test")
    assert ledger.bound == rounded


def test_without_a_step_a_bound_must_come_within_a_millionth():
    ledger = Ledger(three_batches(math.pi))
    ledger.offer(COSTS_3)
    ledger.prove(3 * math.pi * (1 - 1e-5), "near")
    assert (ledger.bound, ledger.proved) == (pytest.approx(3 * math.pi * (1 - 1e-5), rel=1e-12), False)
    ledger.prove(3 * math.pi * (1 - 1e-7), "nearer")
    assert ledger.proved


@pytest.mark.parametrize(
    ("cost", "step"), [(10**7, 1), (10**12 - 1, 1), (2e9, 0.01), (999e9, 0.01), (1e-6, 1e-17)]
)
def test_one_step_short_is_no_proof_at_any_size(cost, step):
    stage = {"name": "color", "levels": ["a", "b"], "setup": [[0, cost], [cost + step, 0]]}
    ledger = Ledger(three_batches().replace(stages=[stage], batches=three_batches().batches[:2]))
    ledger.offer({"sequence": ["b", "a"]})
    ledger.prove(cost, "test")
    assert not ledger.proved
    assert ledger.offer({"sequence": ["a", "b"]})


@pytest.mark.parametrize("claim", [lambda it: it.prove(13, "false"), lambda it: it.prove_infeasible("false")])
@pytest.mark.parametrize("order", [1, -1])
def test_a_proof_that_a_solution_contradicts_fails_loudly(ledger, claim, order):
    first, second = [claim, lambda it: it.offer(COSTS_12)][::order]
    first(ledger)
    with pytest.raises(FalseProof, match="false"):
        second(ledger)


def test_the_trace_has_each_improvement_until_the_ledger_is_closed(ledger):
    ledger.offer(COSTS_30)
    ledger.prove(2, "test")
    ledger.offer(COSTS_12)
    ledger.close()
    ledger.offer(COSTS_3)
    ledger.prove(3, "test")
    assert [point[1:] for point in ledger.trace] == [(30, None), (30, 2), (12, 2)]
    assert ledger.trace == sorted(ledger.trace, key=lambda point: point.seconds)


@pytest.mark.parametrize(
    ("values", "step"),
    [
        ([6, 9, 0], 3),
        ([0.1, 0.25], Fraction(1, 20)),
        ([0.1 * 3, 0.7], Fraction(1, 10)),
        ([1 / 3, 0.5], Fraction(1, 6)),
        ([2e-9, 6e-9], Fraction(2, 10**9)),
        ([1e12, 1e-6], Fraction(1, 10**6)),
        ([999999999999.99, 2], Fraction(1, 100)),
        ([0.166666667, 1], Fraction(1, 10**9)),
        ([], 1),
        ([1, math.pi], None),
    ],
)
def test_the_common_step(values, step):
    assert common_step(values) == step


def test_rounding_up_never_passes_the_multiple_that_a_noisy_bound_stands_for():
    rng = np.random.default_rng(0)
    for count in rng.integers(1, 10 ** rng.integers(1, 13, 300)).tolist():
        ledger = Ledger(three_batches())
        ledger.step = Fraction(int(rng.integers(1, 50)), 10 ** int(rng.integers(4)))
        ledger.prove(float(count * ledger.step) * (1 + rng.uniform(-5e-14, 5e-14)), "noisy")
        assert ledger.bound == float(count * ledger.step)
