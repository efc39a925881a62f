"""The commands and functions that every problem shares."""

import io
import json
from pathlib import Path

import pytest
from small_instances import COSTS_3, COSTS_12, FORMULATION, SMALL, small, three_batches

import shopbound
from shopbound import InputError
from shopbound.cli import progress
from shopbound.core import clock
from shopbound.core.run import Run
from shopbound.hybrid.method_table import method_table_of

each_problem = pytest.mark.parametrize("problem", SMALL)


@pytest.fixture(autouse=True)
def week(cli):
    shopbound.write(three_batches(), "week.json")


def heuristic(body):
    Path("mine.py").write_text(f"def solve(instance, run):\n    {body}\n")
    return "--method", "mine.py:solve", "--guide", "none"


@each_problem
def test_generate_solve_and_start_again_from_what_was_written(cli, problem):
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in SMALL[problem].items()]
    assert cli("generate", problem, *flags).json == small(problem).to_dict()
    cli("generate", problem, *flags, "-o", "a.json")
    outputs = ["-o", "best.json", "-o", "best.csv", "-o", "best.xlsx", "--save-instance", "b.json"]
    solved = cli("solve", "a.json", "--json", "--time-limit", 60, *outputs)
    assert (solved.status, solved.json["status"]) == (0, "optimal")
    assert shopbound.read_result("best.json").to_dict() == solved.json
    assert shopbound.read("b.json") == small(problem)
    for file in ("best.json", "best.csv", "best.xlsx"):
        again = cli("solve", "b.json", "--warm-start", file, "--json", *heuristic("pass"))
        assert again.json["objective"] == pytest.approx(solved.json["objective"])


@each_problem
def test_no_bound_is_above_the_optimum(cli, problem):
    shopbound.write(small(problem), "a.json")
    optimum = shopbound.solve("a.json", FORMULATION[problem], time_limit=60).objective
    best = cli("bound", "a.json", "--json", "--time-limit", 60).json
    assert (best["bound"], best["tight"]) == (pytest.approx(optimum), True)
    relaxations = [[f"{FORMULATION[problem]}@{solver}", "--relaxed"] for solver in ("highs", "scip")]
    for words in [*([name] for name in method_table_of(problem).bounds), *relaxations]:
        found = cli("bound", "a.json", "--json", "--time-limit", 60, "--method", *words).json
        assert 0 < found["bound"] <= optimum * (1 + 1e-9) and found["bound_source"]


def test_the_answer_in_words(cli):
    assert "Objective 3: proved optimal.\nauto took " in cli("solve", "week.json").out
    assert cli("bound", "week.json").out.startswith("The optimum is 3:")
    assert cli("bound", "week.json", "--method", "assignment").out.startswith(
        "No solution costs less than 3."
    )


def test_a_front_is_shown_written_and_drawn(cli):
    shopbound.write(shopbound.MixedModel(demand={"A": 2, "B": 1}), "a.json")
    ran = cli("front", "a.json", "-o", "front.json", "--plot", "front.svg", "--time-limit", 60)
    assert ran.status == 0 and "2 points" in ran.out and "s, proved complete" in ran.out
    front = shopbound.Front.from_dict(json.loads(Path("front.json").read_bytes()))
    assert [point.values for point in front.points] == [(2, pytest.approx(10 / 9)), (3, pytest.approx(4 / 9))]
    assert "Every efficient trade-off" in Path("front.svg").read_text(encoding="utf-8")


def test_a_point_of_a_front_is_picked_as_a_plan(cli):
    shopbound.write(shopbound.MixedModel(demand={"A": 2, "B": 1}), "a.json")
    assert cli("front", "a.json", "--pick", 2.5, "--json").json["values"][0] == 2
    ran = cli("front", "a.json", "--pick", 9, "-o", "plan.xlsx", "-o", "plan.json", "--time-limit", 60)
    assert ran.status == 0 and "0.4444: proved efficient." in ran.out
    for file in ("plan.xlsx", "plan.json"):
        assert cli("gap", "a.json", file, "--json").json["solution"] == {"sequence": ["A", "B", "A"]}
    assert "the front starts at 2" in cli("front", "a.json", "--pick", 1).err


@pytest.mark.parametrize("command", ["solve", "bound"])
def test_an_infeasible_instance_exits_3(cli, command):
    shopbound.write(three_batches().replace(precedence=[["a", "b"], ["b", "a"]]), "a.json")
    ran = cli(command, "a.json")
    assert ran.status == 3 and ran.out.startswith("No solution exists: ")


def test_no_solution_exits_4_and_writes_only_json(cli):
    ran = cli("solve", "week.json", "-o", "a.json", "-o", "a.csv", *heuristic("pass"))
    assert (ran.status, shopbound.read_result("a.json").status) == (4, "unknown")
    assert "a.csv was not written" in ran.err and not Path("a.csv").exists()


def test_what_a_heuristic_prints_stays_out_of_the_json(cli):
    ran = cli("solve", "week.json", "--json", *heuristic(f"print('hello'); return {COSTS_12}"))
    assert (ran.json["objective"], ran.err) == (12, "hello\n")


def test_an_output_that_cannot_be_written_after_all_costs_nothing_else(cli):
    blocking = heuristic(f"import os; os.mkdir('a.csv'); return {COSTS_12}")
    ran = cli("solve", "week.json", "-o", "a.csv", "-o", "a.json", *blocking)
    assert ran.status == 2 and "a.csv: cannot be written" in ran.err and "Objective 12" in ran.out
    assert shopbound.read_result("a.json").objective == 12


def test_names_cannot_steer_the_terminal(cli):
    batches = [{"id": "[red]\x1b[2J\nx", "levels": ["a"]}]
    shopbound.write(three_batches().replace(batches=batches), "a.json")
    assert "[red]?[2J x" in cli("solve", "a.json").out


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("solve absent.json", "absent.json: cannot be read"),
        ("solve week.json extra", "Unexpected extra."),
        ("solve week.json --timelimit 3", "Did you mean --time-limit?"),
        ("solve week.json --time-limit nan", "--time-limit: should be a finite number"),
        ("solve week.json --gap 5", "--gap: should be less than 1"),
        ("solve week.json --method pth", "Did you mean 'path'?"),
        ("solve week.json --method path@gurobi", "Choose from highs, cp-sat, scip"),
        ("solve week.json --method lfs@scip", "Drop '@scip'"),
        ("solve week.json --method crama", "crama does not fit this instance"),
        ("solve week.json --method liao-aco --param ant=3", "Did you mean 'ants'?"),
        ("solve week.json --method liao-aco --param ants=-3", "ants: should be greater"),
        ("solve week.json --param ants", "write 'ants' as KEY=VALUE"),
        ("solve week.json --guide seed", "--guide is for heuristics"),
        ("solve week.json --method path --iterations 5", "counts no iterations"),
        ("solve week.json --lower-bound 5 --upper-bound 4", "is above --upper-bound"),
        ("solve week.json --warm-start week.json", "week.json: holds no solution"),
        ("solve week.json -o week.json", "is an input"),
        ("solve week.json -o a.txt", "should end in .json, .csv, .xlsx or .html"),
        ("bound week.json --method asignment", "Did you mean 'assignment'?"),
        ("bound week.json --method lfs", "proves no bound"),
        ("bound week.json --relaxed", "Name one with --method"),
        ("bound week.json --method path@cp-sat --relaxed", "solves no linear relaxation"),
        ("front week.json", "has no front"),
        ("front week.json -o a.csv", "Choose one plan with --pick"),
        ("export week.json --method lfs -o a.lp", "not a formulation"),
        ("generate changeover --levels 2", "--batches: with these levels"),
        ("methods job-shop", "should be one of changeover"),
    ],
)
def test_bad_input_exits_2_with_the_mend(cli, line, said):
    ran = cli(*line.split())
    assert (ran.status, ran.out) == (2, "") and said in ran.err
    assert [path.name for path in Path().iterdir()] == ["week.json"]


def test_a_formulation_too_large_to_build_is_refused(cli):
    cli("generate", "changeover", "--levels", 50, "--batches", 2000, "-o", "a.json")
    ran = cli("export", "a.json", "--method", "path", "-o", "a.lp")
    assert ran.status == 2 and "too large to build" in ran.err


def test_methods_describes_each_parameter_with_a_default_that_is_accepted(cli):
    from shopbound.hybrid.choice import _parameters, methods_of

    table = cli("methods", "--json").json
    assert (
        list(table) == [*SMALL, "custom"]
        and "  path[@highs|cp-sat|scip]: " in cli("methods", "changeover").out
    )
    for problem, methods in table.items():
        for method, it in zip(methods, methods_of(problem).values(), strict=True):
            typed = {key: json.dumps(it["default"]).strip('"') for key, it in method["parameters"].items()}
            assert _parameters(method["name"], it, typed) == it.parameters()
            assert all(parameter["description"] for parameter in method["parameters"].values())


def test_examples_keeps_a_file_that_was_edited(cli):
    cli("examples")
    Path("examples/demand.csv").write_text("mine")
    assert "Kept examples" in cli("examples").out and Path("examples/demand.csv").read_text() == "mine"
    assert shopbound.read("examples/asadi-1.json").periods == 1


@pytest.mark.parametrize("on_terminal", [True, False])
def test_the_live_line_is_for_terminals_and_is_wiped(monkeypatch, on_terminal):
    screen, run = io.StringIO(), Run(three_batches())
    screen.isatty = lambda: on_terminal
    monkeypatch.setattr("sys.stderr", screen)
    run.offer(COSTS_12)
    run.prove(3, "test")
    with progress.live_line() as update:
        clock.compiling.set()
        update(run)
        update(run)
    notice, line = screen.getvalue().split("\n")
    assert notice.startswith("Note: compiling on first use")
    assert ("best 12   bound 3   gap 75%" in line and line.endswith("  \r")) if on_terminal else not line


def test_a_warm_start_from_python_in_each_form():
    result = shopbound.solve("week.json", lambda *_: COSTS_12, guide="none")
    shopbound.write(result.solution, "solution.json")
    for start in (COSTS_12, result, result.to_dict(), result.solution, "solution.json"):
        assert shopbound.solve("week.json", lambda *_: None, guide="none", warm_start=start).objective == 12
    with pytest.raises(InputError, match="The warm start cannot be used"):
        shopbound.solve("week.json", warm_start={"sequence": ["a"]})


def test_a_result_is_shown_from_python_only_with_its_own_instance():
    result = shopbound.solve("week.json", lambda *_: COSTS_3, guide="none")
    shopbound.write(result, "plan.csv", instance="week.json")
    assert shopbound.gap("week.json", "plan.csv").objective == 3
    for instance, said in ((None, "needs its instance"), (three_batches(2), "costs 6 on it, not 3")):
        with pytest.raises(InputError, match=said):
            shopbound.write(result, "plan.xlsx", instance=instance)
