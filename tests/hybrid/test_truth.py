"""Every exact method against enumeration, at awkward figures.

A case is one seeded instance under one method, and the methods take turns.
SHOPBOUND_CASES=FIRST:LAST runs other seeds.
"""

import os
import random
from fractions import Fraction
from functools import partial

import awkward
import pytest
import scheduling_truth
from flow_shop_cases import awkward_flow_shop, exact_cost

import shopbound
from shopbound.core.method import SOLVERS, Formulation
from shopbound.data.reading import instance_from_dict
from shopbound.hybrid.choice import methods_of
from shopbound.hybrid.method_table import method_table_of

SEEDS = range(*map(int, os.environ.get("SHOPBOUND_CASES", "0:300").split(":")))
NOISE = Fraction(3, 10**15)  # a float's own error, and that of a fraction written with 15 digits
LIMITS = {"time_limit": 20, "threads": 1}


def exact_methods(instance):
    """`auto`, each named bound, and each formulation that fits: relaxed, and on each solver."""
    yield from [partial(shopbound.solve, instance)] * 3  # the default deserves more turns
    for name in method_table_of(instance.problem).bounds:
        yield partial(shopbound.bound, instance, name)
    for name, method in methods_of(instance.problem).items():
        if isinstance(method, Formulation) and not method.why_not_applicable(instance):
            yield partial(shopbound.bound, instance, name, relaxed=True)
            yield from (partial(shopbound.solve, instance, f"{name}@{solver}") for solver in SOLVERS)


def check(seed, described, best, true_objective):
    instance = instance_from_dict(described)
    result = random.Random(seed).choice(list(exact_methods(instance)))(**LIMITS)
    said = (result.method, result.status, result.objective, result.bound, best and float(best))
    assert result.stop_reason != "time", said
    if best is None:
        assert result.solution is None, said
        return
    assert result.status != "infeasible", said
    assert (result.bound or 0) <= best * (1 + NOISE), said
    if result.solution is not None:
        found = true_objective(result.solution)
        assert abs(result.objective - found) <= NOISE * found, said
        assert result.status != "optimal" or found - best <= (0 if instance._step() else best / 10**6), said


def check_front(described, points):
    front, wanted = shopbound.front(described, **LIMITS), awkward.efficient(points)
    assert front.stop_reason != "time"
    if front.complete:
        found = [point.values for point in front.points]
        assert found == [pytest.approx(tuple(map(float, it)), rel=1e-15, abs=0) for it in wanted]


def changeover(seed):
    described = awkward.changeover(seed)
    points = list(awkward.changeover_points(described))
    objectives = {ids: objective for ids, objective, _ in points}
    if len(described["stages"]) == 2 and seed % 11 == 0:
        check_front(described, [totals for *_, totals in points])
    else:
        check(seed, described, min(objectives.values(), default=None), lambda it: objectives[it.sequence])


def mixed_model(seed):
    described = awkward.mixed_model(seed)
    objectives = dict(awkward.mixed_model_points(described))
    check(seed, described, min(objectives.values()), lambda it: objectives[it.sequence])


def modules(seed):
    described = awkward.modules(seed)
    if seed % 23 == 0:
        check_front(described, awkward.modules_points(described, len(described["products"])))
        return
    best = min((mean for _, mean in awkward.modules_points(described, described["stock_size"])), default=None)
    check(
        seed, described, best, lambda it: awkward.mean_assembly(described, list(map(frozenset, it.modules)))
    )


def flow_shop(seed):
    described, best = awkward_flow_shop(seed)
    check(seed, described, best, lambda it: exact_cost(described, it.to_dict()))


def scheduling(seed):
    described = scheduling_truth.awkward(seed)
    points = list(scheduling_truth.points(described))
    instance = instance_from_dict(described)
    if not instance._clock.is_exact:  # each time is then rounded, and costs a little less
        check_rounded(seed, instance, min((cost for cost, _ in points), default=None))
    elif seed % 11 == 0:
        check_front(described, [(totals["changeover"], totals["tardiness"]) for _, totals in points])
    else:
        best = min((cost for cost, _ in points), default=None)
        check(seed, described, best, lambda it: scheduling_truth.score(described, it.lines)[0])


def check_rounded(seed, instance, best):
    result = random.Random(seed).choice(list(exact_methods(instance)))(**LIMITS)
    assert result.stop_reason != "time"
    if best is not None:
        assert result.status != "infeasible" and (result.bound or 0) <= best * (1 + NOISE)
        assert result.status != "optimal" or result.objective == pytest.approx(float(best), rel=2e-6)


# On a solver's coarser clock a deadline can seem met, and the schedule is then dropped with a warning.
@pytest.mark.filterwarnings("ignore:A solution from .* was dropped")
@pytest.mark.parametrize("seed", SEEDS[::3])
def test_no_verdict_on_a_schedule_is_false(seed):
    scheduling(seed)


PROBLEMS = [changeover, changeover, changeover, mixed_model, modules, flow_shop]


@pytest.mark.parametrize(
    ("problem", "seed"), [(mixed_model, 1749), (mixed_model, 17151), (modules, 4042), (modules, 9190)]
)
def test_rounding_errors_lift_no_bound_above_the_optimum(problem, seed):
    problem(seed)


# HiGHS now and then overloads a machine by a hair. Its plan is then dropped, which is no false verdict.
@pytest.mark.filterwarnings("ignore:.*over its capacity:shopbound.SolverWarning")
@pytest.mark.parametrize("seed", SEEDS)
def test_no_verdict_is_false(seed):
    PROBLEMS[seed % len(PROBLEMS)](seed)
