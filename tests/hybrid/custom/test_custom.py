"""Problems of the user's own, against enumeration."""

import math
from collections import Counter

import numba
import numpy as np
import pyomo.environ as pyo
import pytest
from custom_truth import assignment, bowl, knapsack, optimum

import shopbound
from shopbound import Binary, Custom, InputError, Integers, Permutation, SolverWarning

SEARCHES = ["ga", "aco", "local-search"]
each_search = pytest.mark.parametrize("method", SEARCHES)


@pytest.mark.parametrize("method", [*SEARCHES, "auto"])
@pytest.mark.parametrize("make", [lambda seed: knapsack(seed, model=None, decode=None), assignment, bowl])
@pytest.mark.parametrize("seed", range(2))
def test_each_search_finds_the_optimum_and_claims_no_bound(method, make, seed):
    problem = make(seed)
    result = shopbound.solve(problem, method, iterations=150, seed=seed)
    assert (result.status, result.bound, result.gap) == ("feasible", None, None)
    assert result.objective == optimum(problem) == problem.objective(np.array(result.solution.values))


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("method", ["auto", "mip@highs", "mip@cp-sat", "mip@scip", *SEARCHES])
def test_the_model_proves_a_maximum(method, threads):
    result, best = shopbound.solve(knapsack(), method, threads=threads, time_limit=60), optimum(knapsack())
    assert (result.status, result.objective, result.bound, result.sense) == ("optimal", best, best, "max")
    assert result.trace[-1][1:] == (best, best)


def test_a_relaxation_gives_an_upper_bound_and_a_true_verdict():
    problem, best = knapsack(shrunk_by=-60, decode=None), optimum(knapsack())
    result = shopbound.solve(problem, "ga", iterations=100)
    assert (result.status, result.objective) == ("feasible", best)
    assert result.gap == (result.bound - best) / best > 0
    assert f"below the optimum, which is at most {result.bound:g}." in str(result)
    assert (result.guide["source"], result.guide["bound"]) == ("default", result.bound)


def test_a_relaxation_s_answer_is_repaired():
    problem = knapsack(shrunk_by=-200, repair=lambda x, rng: x * (np.cumsum(x) <= 2))
    assert sum(shopbound.solve(problem, "mip").solution.values) == 2


def test_the_gap_is_unknown_where_only_the_objective_is_0():
    def model():
        m = pyo.ConcreteModel()
        m.x = pyo.Var(bounds=(-3, 0))
        m.cost = pyo.Objective(expr=m.x)
        return m

    result = shopbound.solve(Custom(space=Binary(2), objective=np.sum, model=model, step=1))
    assert (result.objective, result.bound, result.gap) == (0, -3, None)
    assert str(result) == "Objective 0: the optimum is at least -3."


@pytest.mark.parametrize("shrunk_by", [100, 10_000])
def test_a_model_that_cuts_off_a_solution_is_reported(shrunk_by):
    with pytest.raises(InputError, match="model and the objective disagree"):
        shopbound.solve(knapsack(shrunk_by=shrunk_by), "mip", warm_start=shopbound.solve(knapsack()))


def test_the_search_s_solution_warm_starts_the_model():
    starts = []
    problem = knapsack(encode=lambda m, x: starts.append(x) or m.x.set_values(dict(enumerate(x.tolist()))))
    assert shopbound.solve(problem, threads=1).status == "optimal"
    assert problem.objective(starts[0]) > 0


@each_search
def test_no_solution_is_scored_twice_unless_it_is_handed_in(method):
    calls, plain = Counter(), assignment(size=8)
    problem = plain.replace(objective=lambda p: calls.update([tuple(p)]) or plain.objective(p))
    result = shopbound.solve(problem, method, iterations=60)
    assert calls.total() == len(calls) + len(result.trace) > 300


@each_search
def test_a_seed_repeats_and_a_compiled_objective_gives_the_same(method):
    def objective(x):
        return np.nan if x[0] < 3 else ((x - 40) ** 2).sum() + 0.0

    space = Integers([0] * 6, [10**9] * 6)
    found = [
        shopbound.solve(Custom(space=space, objective=it), method, iterations=30, seed=3).solution
        for it in (objective, objective, numba.njit(objective))
    ]
    assert found[0] == found[1] == found[2]


@pytest.mark.parametrize("compiled", [False, True])
def test_an_objective_that_raises_is_named_by_line_and_the_best_is_kept(compiled):
    def objective(x):
        return 100 // int(x.sum() - 3) + 0.0 * x[0]

    problem = Custom(space=Binary(9), objective=numba.njit(objective) if compiled else objective)
    line = objective.__code__.co_firstlineno + 1
    with pytest.warns(
        SolverWarning, match=rf"objective raised ZeroDivisionError.*test_custom.py, line {line}"
    ):
        result = shopbound.solve(problem, "ga")
    assert result.objective == objective(np.array(result.solution.values))


def test_the_user_s_operators_are_used():
    used = Counter()

    def crossover(first, second, rng):
        used["crossover"] += 1
        return first[second]

    def mutation(values, rng):
        used["mutation"] += 1
        return np.roll(values, 1)

    operators = {"crossover": crossover, "mutation": mutation}
    result = shopbound.solve(assignment(), "ga", iterations=3, parameters=operators)
    assert used.keys() == operators.keys()
    assert result.to_dict()["parameters"]["crossover"] == "crossover"


def test_ants_follow_the_user_s_desirability():
    target = np.random.default_rng(0).integers(0, 9, 30)
    problem = Custom(space=Integers(0, [8] * 30), objective=lambda x: (x != target).sum())
    result = shopbound.solve(
        problem, "aco", iterations=1, parameters={"desirability": lambda i, j: j == target[i]}
    )
    assert result.objective == 0


def test_told_bounds_turn_round_under_a_maximum():
    problem = knapsack(model=None, decode=None)
    result = shopbound.solve(problem, "ga", upper_bound=optimum(problem), time_limit=60)
    assert (result.stop_reason, result.objective, result.bound) == ("bound", optimum(problem), None)


def test_gap_and_a_report_count_a_maximum_the_right_way_round(tmp_path):
    def first_item(instance, run):
        return [1] + [0] * 9

    problem, best = knapsack(), optimum(knapsack())
    check = shopbound.gap(problem, first_item(problem, None))
    assert (check.bound, check.best_known, check.gap) == (best, best, best / check.objective - 1)
    methods = [first_item, ("ga", {"mutation": lambda x, rng: x ^ (rng.random(10) < 0.2)})]
    report = shopbound.compare(problem, methods, out=tmp_path)
    assert [(row.method[:2], row.mean_objective) for row in report.summary] == [
        ("ga", best),
        ("fi", check.objective),
    ]
    assert report.runs[0].excess == check.excess == 1 - check.objective / best
    assert shopbound.compare(problem, methods, out=tmp_path).runs == report.runs


@pytest.mark.parametrize(
    ("attempt", "said"),
    [
        (lambda: Binary(0), "Binary: should be a whole number from 1"),
        (lambda: Integers([0, 5], [3, 4]), r"lower\[1\] is 5"),
        (lambda: Integers([0.5], [3]), "whole numbers"),
        (lambda: Integers([0, 0], [3, 3, 3]), "of one length"),
        (lambda: Custom(space=5, objective=sum), "space"),
        (lambda: knapsack(model=None), "decode: has no model"),
        (lambda: knapsack(model=knapsack().model()), "should be a function"),
        (lambda: shopbound.solve(knapsack(sense="min"), "mip"), "sense is 'min'"),
        (lambda: shopbound.solve(knapsack(step=1000), "ga", guide="none"), "no multiple of 1000"),
        (lambda: shopbound.solve(knapsack(objective=lambda x: "a"), "ga"), "returned 'a'"),
        (lambda: shopbound.solve(knapsack(objective=lambda x: math.inf), "ga"), "returned inf"),
        (lambda: shopbound.solve(knapsack(decode=lambda m: [0.5] * 10), "mip"), "whole numbers"),
        (lambda: shopbound.solve(assignment(), "mip"), "has no model"),
        (lambda: shopbound.bound(assignment()), "has no model"),
        (lambda: shopbound.write(assignment(), "problem.json"), "no JSON form"),
        (lambda: Custom(space=Permutation(3), objective=sum).score([0, 0, 1]), "2 is missing"),
    ],
)
def test_bad_input_is_refused_by_name(attempt, said):
    with pytest.raises(InputError, match=said):
        attempt()


def test_a_file_s_problem_on_the_command_line(cli, tmp_path):
    (tmp_path / "mine.py").write_text(
        "from custom_truth import knapsack\none = knapsack()\nprint(1)\n"
        "def both():\n    return [one, knapsack(1)]\n"
    )
    best = optimum(knapsack())
    ran = cli("solve", "mine.py:one", "-o", "best.csv", "-o", "best.html", "-o", "best.json")
    assert f"Objective {best}: proved optimal." in ran.out
    assert cli("gap", "mine.py:one", "best.csv", "--json").json["status"] == "optimal"
    assert "No solution scores more than" in cli("bound", "mine.py:one", "--method", "mip", "--relaxed").out
    assert cli("export", "mine.py:one", "--method", "mip", "-o", "model.lp").status == 0
    guided = cli("solve", "mine.py:one", "--method", "aco", "--guide-from", "best.json", "--json").json
    assert (guided["bound"], guided["guide"]["source"]) == (best, "best.json")
    assert "holds 2 problems" in cli("solve", "mine.py:both").err
    assert "has no problem called 'none'" in cli("solve", "mine.py:none").err
    report = cli("compare", "mine.py:both", "--methods", "ga", "--jobs", 2, "--json").json
    assert [run["gap"] for run in report["runs"]] == [0, 0]
