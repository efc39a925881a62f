"""Summaries, ranks and tests, held against arithmetic on paper and enumeration."""

import math
from itertools import product

import numpy as np
import pytest
from campaigns import made_up
from scipy import stats

from shopbound.comparison import findings
from shopbound.comparison.reporting.convergence import objectives_at
from shopbound.comparison.reporting.distributions import time_ratios
from shopbound.comparison.significance import holm
from shopbound.core.errors import FalseProof


def test_a_gap_is_to_the_bound_and_an_excess_is_over_the_best_known():
    comparison = made_up({"x": {"a": [125, 200], "b": [250, None]}}, bound=100)
    a, b = comparison.summary
    assert (a.best_gap, a.mean_gap, a.worst_gap, a.mean_excess) == pytest.approx((0.2, 0.35, 0.5, 0.3))
    assert (a.optima, a.best_known_hits) == (0, 1)
    assert (b.solved, b.runs, b.mean_gap) == (1, 2, 0.6)
    assert (comparison.baselines[0].proved, comparison.baselines[0].found_by) == (False, "a")


def test_a_run_that_meets_the_bound_proves_its_instance():
    comparison = made_up({"x": {"a": [100]}, "y": {"a": [101, 102]}})
    assert [row.proved for row in comparison.baselines] == [True, False]
    assert "proved for 1 of 2 instances. On y," in findings.proofs(comparison._groups[0])


def test_without_a_bound_there_is_no_gap():
    comparison = made_up({"x": {"a": [100], "b": [150]}}, bound=None)
    assert [(row.mean_gap, row.mean_excess, row.optima) for row in comparison.summary] == [
        (None, 0, 0),
        (None, 0.5, 0),
    ]
    assert "gap" not in comparison.finding


def test_a_bound_above_a_solution_fails_loudly():
    with pytest.raises(FalseProof):
        made_up({"x": {"a": [99]}}, bound=100)


def test_failing_on_the_hard_runs_does_not_win():
    comparison = made_up({"x": {"picky": [100, None], "steady": [150, 150]}})
    assert [row.method for row in comparison.summary] == ["steady", "picky"]


def test_methods_are_ranked_only_on_instances_that_all_of_them_ran_on():
    comparison = made_up({"x": {"a": [110], "b": [120]}, "y": {"a": [900]}})
    assert [(row.group, row.method, row.instances) for row in comparison.summary] == [
        ("changeover", "a", 1),
        ("changeover", "b", 1),
        ("changeover, without b", "a", 1),
    ]


def test_holm():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])


def test_wilcoxon_against_every_assignment_of_signs():
    rivals = [130, 95, 160, 104, 190, 88, 120, 150]
    comparison = made_up({f"i{k}": {"a": [100], "b": [cost]} for k, cost in enumerate(rivals)}, bound=50)
    differences = sorted((50 / 100 - 50 / cost for cost in rivals), key=abs)
    observed = sum(rank * math.copysign(1, value) for rank, value in enumerate(differences, 1))
    sums = [sum(rank * sign for rank, sign in enumerate(signs, 1)) for signs in product((-1, 1), repeat=8)]
    (pair,) = comparison._groups[0].tests.pairs
    assert (pair.wins, pair.ties, pair.losses) == (6, 0, 2)
    assert pair.p == pytest.approx(sum(abs(total) >= abs(observed) for total in sums) / 2**8)
    assert comparison.finding.endswith("the lead over b is not statistically significant.")


def test_friedman_where_every_instance_agrees():
    comparison = made_up({f"i{k}": {"a": [100], "b": [110 + k], "c": [130 + 2 * k]} for k in range(8)})
    tests = comparison._groups[0].tests
    assert tests.friedman == pytest.approx((16, math.exp(-8)))  # n (k - 1), and χ² with 2 degrees
    assert [pair.adjusted_p for pair in tests.pairs] == pytest.approx([3 * 2 / 2**8] * 3)
    assert comparison.finding.endswith("the lead is significant over b and c (Holm's p ≤ 0.024).")


def test_methods_that_tie_everywhere_share_first_place():
    comparison = made_up({f"i{k}": {method: [100] for method in "abc"} for k in range(6)})
    assert comparison.finding.startswith("a, b and c share first place")
    assert [pair.better for pair in comparison._groups[0].tests.pairs] == [None] * 3


def test_more_seeds_do_not_make_up_for_too_few_instances():
    (group,) = made_up({f"i{k}": {"a": [100] * 30, "b": [200] * 30} for k in range(5)})._groups
    assert group.tests is None
    assert "too little" in findings.significance(group)


def test_the_curves_of_the_figures():
    (group,) = made_up({"x": {"a": [100, 120], "b": [120, 100]}})._groups  # seed s ends at s + 0.1 seconds
    assert time_ratios(group) == {"a": [1, math.inf], "b": [math.inf, pytest.approx(11)]}
    assert objectives_at(np.array([0.05, 0.5, 2]), group.cells["x", "a"]).tolist() == [
        [math.inf, 100, 100],
        [math.inf, math.inf, 120],
    ]


def test_a_lead_is_claimed_only_over_those_that_the_corrected_tests_allow():
    """Against b the plain p is 0.039, which Holm's correction lifts past the level."""
    b = [101, 99.5, 103, 104, 105, 106, 107, 97.4]
    comparison = made_up(
        {f"i{k}": {"a": [100], "b": [b[k]], "c": [300 + k], "d": [b[k] + 0.01]} for k in range(8)}, 50
    )
    pair = comparison._groups[0].tests.pairs[0]
    assert pair.p < 0.06 < pair.adjusted_p
    assert comparison.finding.endswith(
        "the lead is significant over c (Holm's p = 0.047), but not over b and d."
    )


def with_gaps(**gaps):
    """Each method has these gaps, in tenths. With costs in π, no common step lifts the bound."""
    count = len(next(iter(gaps.values())))
    objectives = {
        f"i{k}": {name: [math.pi / (1 - own[k] / 10)] for name, own in gaps.items()} for k in range(count)
    }
    return made_up(objectives, bound=math.pi)._groups[0]


def test_wilcoxon_against_hollander_and_wolfe():
    """Nonparametric Statistical Methods (1973), page 29: a one-sided p of 10/512."""
    first = [1.83, 0.50, 1.62, 2.48, 1.68, 1.88, 1.55, 3.06, 1.30]
    second = [0.878, 0.647, 0.598, 2.05, 1.06, 1.29, 1.06, 3.14, 1.29]
    (pair,) = with_gaps(first=first, second=second).tests.pairs
    assert (pair.p, pair.better) == (pytest.approx(20 / 512), "second")


def test_friedman_against_hollander_and_wolfe():
    """The same book, page 140: 22 players' times to round first base. With ties, the statistic is 11.14."""
    times = """540 550 555  585 570 575  520 560 550  555 550 540  590 585 570  545 555 560  540 540 535
        545 550 535  525 515 500  585 580 570  525 520 510  565 555 545  560 535 545  505 500 495  550 550 540
        545 555 550  555 555 535  545 550 555  550 545 525  565 560 540  570 565 555  630 630 625"""
    a, b, c = np.array(times.split(), float).reshape(22, 3).T / 100
    assert with_gaps(a=a, b=b, c=c).tests.friedman == pytest.approx((11.143, 0.003805), rel=1e-3)


@pytest.mark.parametrize("count", [7, 20, 60])
def test_the_tests_agree_with_scipy_on_the_raw_gaps(count):
    gaps = dict(
        zip("abc", np.random.default_rng(count).integers(0, 7, (3, count)).astype(float), strict=True)
    )
    tests = with_gaps(**gaps).tests
    assert tests.friedman == pytest.approx(tuple(stats.friedmanchisquare(*gaps.values())))
    for pair in tests.pairs:
        differences = gaps[pair.first] - gaps[pair.second]
        assert pair.p == pytest.approx(stats.wilcoxon(differences[differences != 0]).pvalue)


def test_deviations_and_the_time_to_the_target():
    (row,) = made_up({"x": {"a": [101, 102, 100]}}).summary  # seed s ends at s + 0.1 seconds
    assert (row.sd_objective, row.sd_seconds) == pytest.approx((1, 1))
    assert row.sd_gap == pytest.approx(np.std([1 / 101, 2 / 102, 0], ddof=1))
    assert (row.target_hits, row.mean_seconds_to_target) == (2, pytest.approx(1.1))
