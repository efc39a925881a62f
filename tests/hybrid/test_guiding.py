"""What the guide gives a heuristic, and which rule ends its run, for the heuristics of every problem."""

import warnings
from functools import cache

import pytest

import shopbound
from shopbound.core.method import Heuristic
from shopbound.core.registry import GENERATED
from shopbound.core.run import Run
from shopbound.hybrid import guiding
from shopbound.hybrid.choice import methods_of

SIZES = {
    "scheduling": {"lines": 2, "jobs": 10},
    "changeover": {"family": "unit", "levels": 12, "batches": 30},
    "mixed-model": {"models": 5, "units": 20, "setup_weight": 5},
    "modules": {"components": 4, "stock_size": 7},
    "flow-shop": {"products": 3, "workshops": 2, "machines": 2, "periods": 3, "setups": True},
}
GAS = {
    "scheduling": ("ga", {"population": 10}),
    "changeover": ("meloni-ga", {}),
    "mixed-model": ("nazar-ga", {}),
    "modules": ("agard-ga", {"chromosomes": "workable", "population": 4}),
    "flow-shop": ("asadi-ga", {"population": 20}),
}
HEURISTICS = [
    (problem, name)
    for problem in GENERATED
    for name, method in methods_of(problem).items()
    if isinstance(method, Heuristic)
]
SEARCHES = [(p, name) for p, name in HEURISTICS if "stall" in methods_of(p)[name].parameters.model_fields]
NEVER = {"stall": 10**9}

each_problem = pytest.mark.parametrize("problem", GENERATED)
each_heuristic = pytest.mark.parametrize(("problem", "method"), HEURISTICS)
each_search = pytest.mark.parametrize(("problem", "method"), SEARCHES)


@cache
def instance_of(problem):
    return shopbound.generate(problem, **SIZES[problem])


@cache
def best_of(problem):
    best = shopbound.solve(instance_of(problem), threads=1, time_limit=120)
    assert best.status == "optimal"
    return best


def solve(problem, method=None, parameters=None, **settings):
    """By default with the problem's genetic algorithm, which starts far from the optimum."""
    name, usual = GAS[problem]
    parameters = (usual if method in (None, name) else {}) | (parameters or {})
    settings = {"time_limit": 120, "threads": 1} | settings
    return shopbound.solve(instance_of(problem), method or name, parameters=parameters, **settings)


@pytest.fixture
def exact_side(monkeypatch):
    """Replaces the exact side's work, for tests of what crosses over from it."""
    return lambda work: monkeypatch.setattr(guiding, "load", lambda _: work)


@pytest.fixture
def optimum_without_proof(exact_side):
    """An exact side that finds the optimum, and proves only a half of it."""

    def work(instance, run):
        run.offer(best[instance.problem].solution)
        run.prove(run.objective / 2, "half")

    best = {problem: best_of(problem) for problem in GENERATED}
    exact_side(work)


@each_problem
def test_the_exact_side_brackets_the_optimum(problem):
    seen = []
    result = solve(problem, lambda _, run: seen.extend([run.bound, run.upper_bound, run.solution]))
    assert 0 < seen[0] <= best_of(problem).objective + 1e-9 <= seen[1] + 2e-9
    assert (seen[2], result.solution, result.status, result.bound) == (None, None, "unknown", seen[0])


@each_heuristic
def test_an_unguided_result_has_no_bound(problem, method):
    result = solve(problem, method, guide="none", iterations=2)
    assert (result.status, result.bound, result.gap, result.bound_source) == ("feasible", None, None, None)


@each_heuristic
def test_under_stop_a_result_owes_nothing_to_the_exact_sides_solution(problem, method, exact_side):
    best = best_of(problem)
    exact_side(lambda _, run: run.offer(best.solution))
    guided = solve(problem, method, iterations=1)
    exact_side(lambda _, run: None)
    assert guided.solution == solve(problem, method, iterations=1).solution


@each_heuristic
@pytest.mark.usefixtures("optimum_without_proof")
def test_under_seed_a_result_is_no_worse_than_the_exact_sides(problem, method):
    result = solve(problem, method, guide="seed", iterations=1)
    assert result.objective == pytest.approx(best_of(problem).objective)
    assert (result.status, result.bound_source) == ("feasible", "half")


@each_problem
def test_a_genetic_algorithm_starts_far_off_unless_it_is_seeded(problem):
    own, seeded = (solve(problem, guide=guide, iterations=1) for guide in ("stop", "seed"))
    assert own.bound <= best_of(problem).objective + 1e-9 <= seeded.objective + 2e-9 < own.objective
    assert (own.status, own.stop_reason, own.iterations) == ("feasible", "iterations", 1)


@each_search
def test_the_same_seed_and_iterations_give_the_same_answer(problem, method):
    first, again = (solve(problem, method, guide="none", iterations=3, seed=5) for _ in range(2))
    assert (first.solution, first.iterations) == (again.solution, again.iterations)


@each_problem
def test_the_exact_sides_work_is_the_same_every_time(problem):
    first, again = (solve(problem, guide="seed", iterations=3, seed=5) for _ in range(2))
    assert (first.solution, first.bound) == (again.solution, again.bound)


@each_heuristic
def test_a_told_lower_bound_stops_a_search_and_proves_nothing(problem, method):
    result = solve(problem, method, guide="none", lower_bound=10 * best_of(problem).objective)
    assert (result.stop_reason, result.status, result.bound, result.gap) == ("bound", "feasible", None, None)
    assert all(point.bound is None for point in result.trace)


@each_problem
@pytest.mark.usefixtures("optimum_without_proof")
def test_told_bounds_prove_nothing_even_where_they_are_the_optimum(problem):
    best = best_of(problem).objective
    result = solve(problem, guide="seed", lower_bound=best, upper_bound=best)
    assert (result.stop_reason, result.status, result.bound_source) == ("bound", "feasible", "half")
    assert result.bound < best


@pytest.mark.parametrize("method", ["meloni-ga", "liao-aco", "local-search"])
def test_a_search_that_reaches_the_proven_bound_ends_there_as_optimal(method):
    dense = shopbound.generate("changeover", family="unit", levels=5, batches=20)
    result = shopbound.solve(dense, method, parameters=NEVER, time_limit=120)
    assert (result.stop_reason, result.status, result.objective, result.bound) == ("bound", "optimal", 19, 19)


@each_problem
@pytest.mark.usefixtures("optimum_without_proof")
def test_a_gap_to_the_guides_bound_ends_a_search(problem):
    result = solve(problem, parameters=NEVER, gap=0.95)
    assert result.stop_reason == "gap"
    assert 0 < result.gap <= 0.95


@each_problem
def test_a_gap_to_a_told_bound_ends_a_search_and_is_not_reported(problem):
    result = solve(
        problem, parameters=NEVER, guide="none", gap=0.9, lower_bound=best_of(problem).objective / 2
    )
    assert (result.stop_reason, result.gap) == ("gap", None)


@each_search
def test_without_bounds_a_gap_falls_back_on_stall(problem, method):
    result = solve(problem, method, {"stall": 2}, guide="none", gap=0.9)
    assert result.stop_reason == "stall"


@each_problem
def test_a_stalled_search_goes_on_while_it_is_above_a_told_upper_bound(problem):
    stalled = solve(problem, parameters={"stall": 1}, guide="none")
    longer = {"parameters": {"stall": 1}, "guide": "none", "iterations": stalled.iterations + 20}
    assert solve(problem, upper_bound=0, **longer).stop_reason == "iterations"
    assert solve(problem, upper_bound=stalled.objective, **longer).stop_reason == "stall"


@each_problem
@pytest.mark.usefixtures("optimum_without_proof")
def test_the_guides_upper_bound_keeps_a_stalled_search_going_too(problem):
    result = solve(problem, parameters={"stall": 1}, iterations=30)
    is_above = result.objective > best_of(problem).objective * (1 + 1e-9)
    assert result.stop_reason == "iterations" or (result.stop_reason == "stall" and not is_above)


@each_search
def test_time_ends_a_search(problem, method):
    result = solve(problem, method, NEVER, guide="none", time_limit=0.05, upper_bound=0)
    assert result.stop_reason == "time" or (method, result.stop_reason) == ("relax-and-fix", "finished")


@each_search
def test_an_interrupt_ends_a_search_and_keeps_its_answer(problem, method, monkeypatch):
    offer = Run.offer

    def offer_then_interrupt(run, solution):
        improved = offer(run, solution)
        run.interrupted.set()
        return improved

    monkeypatch.setattr(Run, "offer", offer_then_interrupt)
    result = solve(problem, method, NEVER, guide="none")
    assert (result.stop_reason, result.objective) == (
        "interrupt",
        instance_of(problem).score(result.solution),
    )


@pytest.mark.parametrize(("problem", "method"), sorted({*HEURISTICS} - {*SEARCHES}))
def test_a_constructive_rule_finishes(problem, method):
    assert solve(problem, method, guide="none").stop_reason == "finished"


def test_the_exact_side_gets_one_thread_and_a_fifth_of_the_time(exact_side):
    seen = []
    exact_side(lambda _, run: seen.extend([run.threads, run.seconds_left]))
    solve("changeover", "lfs", time_limit=1000, threads=2)
    assert seen == [1, pytest.approx(200, abs=50)]


def test_a_guide_that_fails_leaves_the_heuristic_its_run(exact_side):
    exact_side(lambda *_: 1 / 0)
    with warnings.catch_warnings(action="ignore"):
        result = solve("changeover", "lfs")
    assert (result.status, result.bound) == ("feasible", None)
    assert "guide failed" in result.warnings[0]


@pytest.mark.parametrize("method", ["lfs", "meloni-ga", "liao-aco"])
def test_only_the_guide_proves_that_forbidden_changes_leave_no_sequence(method):
    levels = ["a", "b", "c"]
    stage = {"name": "color", "levels": levels, "setup": [[0, 1, 1], [None, 0, None], [None, None, 0]]}
    instance = shopbound.Changeover(stages=[stage], batches=[{"id": v, "levels": [v]} for v in levels])
    guided, alone = (shopbound.solve(instance, method, guide=g, iterations=3) for g in ("stop", "none"))
    assert (guided.status, alone.status) == ("infeasible", "unknown")


@pytest.mark.parametrize(
    ("options", "status", "shown"),
    [
        (["--iterations", 1], 0, '"stop_reason": "iterations"'),
        (["--guide", "none", "--lower-bound", 500], 0, '"bound": null'),
        (["--guide", "seed"], 0, '"status": "optimal"'),
        (["--gap", 0.6], 0, '"stop_reason": "gap"'),
        (["--lower-bound", 9, "--upper-bound", 8], 2, "--upper-bound"),
        (["--guide", "sead"], 2, "seed"),
        (["--param", "mutation_rate=2"], 2, "mutation_rate"),
    ],
)
def test_the_command_line_sets_the_rules(options, status, shown, cli):
    shopbound.write(instance_of("changeover"), "week.json")
    ran = cli("solve", "week.json", "--method", "meloni-ga", "--time-limit", 120, "--json", *options)
    assert ran.status == status
    assert shown in ran.out + ran.err


def test_a_guide_is_refused_for_a_method_that_is_no_heuristic():
    with pytest.raises(shopbound.InputError, match="--guide is for heuristics"):
        solve("changeover", "auto", guide="seed")
