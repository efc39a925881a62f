"""What a campaign's runs get from their instance's baseline."""

from pathlib import Path

import pytest
from campaigns import WORKED, csv_rows, write_json

import shopbound
from shopbound.comparison.reporting.remarks import remarks
from shopbound.core.settings import Settings
from shopbound.hybrid import solving
from shopbound.hybrid.choice import choose
from shopbound.hybrid.guiding import Baseline

pytestmark = pytest.mark.usefixtures("performed")

WEEK = shopbound.generate("changeover", family="paint", levels=8, batches=30, seed=1)


def tells(instance, run):
    start = run.solution and list(run.solution.sequence)
    Path("told").write_text(repr((run.bound, run.upper_bound, start)))


def told(method=tells, instance=WEEK, **options):
    comparison = shopbound.compare(instance, [method], time_limit=100, baseline_time_limit=100, **options)
    return comparison.runs[0], comparison.baselines[0], eval(Path("told").read_text())


def test_stop_gets_the_baselines_figures_for_nothing():
    run, baseline, seen = told(out="out")
    assert baseline.proved and seen == (baseline.bound, baseline.bound, None)
    (row,) = csv_rows("out/runs.csv")
    assert (row["guided_by"], float(row["guide_bound"]), run.guide_seconds) == ("baseline", baseline.bound, 0)


def test_seed_starts_from_the_quick_guides_solution():
    _, baseline, seen = told(guide="seed")
    alone = shopbound.solve(WEEK, tells, guide="seed", time_limit=100)
    assert seen == (baseline.bound, baseline.bound, list(alone.solution.sequence))


def test_none_gets_nothing_and_a_methods_own_guide_wins():
    run, _, seen = told(guide="none")
    assert (run.guided_by, seen) == (None, (None, None, None))
    run, baseline, seen = told((tells, {"guide_from": "assignment"}))
    assert run.guided_by == "assignment"
    assert seen[0] == shopbound.bound(WEEK, "assignment").bound < baseline.bound


def test_a_maximum_without_a_model_gets_its_best_value_and_no_bound():
    problem = shopbound.Custom(space=shopbound.Binary(3), objective=lambda x: float(sum(x)) - 10, sense="max")
    comparison = shopbound.compare(
        problem, "ga", baseline_time_limit=2, iterations=20, best_known={"custom": -5}
    )
    (run,) = comparison.runs
    assert (run.guided_by, run.guide_upper_bound, run.objective) == ("baseline", -7, -7)
    assert run.guide_bound == comparison.baselines[0].bound


def test_one_report_shows_what_guiding_is_worth(cli):
    file = write_json("paint.json", WORKED["changeover"].instance)
    ran = cli("compare", file, "--methods", "liao-aco,auto", "--guide", "all", "--iterations", 9, "--json")
    runs = {run["method"]: run for run in ran.json["runs"]}
    assert list(runs) == ["liao-aco (none)", "liao-aco (stop)", "liao-aco (seed)", "auto"]
    assert [run["stop_reason"] for run in runs.values()] == ["iterations", "bound", "bound", "bound"]
    section = Path("gap-report/summary.md").read_text(encoding="utf-8").split("## What guiding is worth")[1]
    assert section.split("##")[0].count("| liao-aco") == 3


def test_a_reconstruction_is_marked_under_any_name(cli):
    file = write_json("paint.json", WORKED["changeover"].instance)
    ran = cli("compare", file, "--methods", "lfs[name=Liao],local-search")
    assert "Liao‡" in ran.out and "Liao (a reconstruction)" in ran.out and "local-search‡" not in ran.out
    assert [row["reconstruction"] for row in csv_rows("gap-report/runs.csv")] == ["true", "false"]
    methods = cli("methods", "changeover", "--json").json["changeover"]
    marked = {method["name"] for method in methods if "reconstruction" in method["summary"]}
    assert marked == {"crama", "domwalks", "lfs", "liao-aco"}


def test_under_an_iteration_limit_the_answer_does_not_depend_on_how_far_the_baseline_got():
    mix = shopbound.generate("mixed-model", models=6, units=30)
    known = shopbound.solve(mix).to_dict() | {"solution": None}

    def answer(**figures):
        choice, baseline = choose(mix, "nazar-ga", {"stall": 1}), Baseline.from_dict(known | figures)
        return solving.solve(mix, choice, Settings(iterations=30), guiding_result=baseline).solution

    assert answer() == answer(status="feasible", objective=1e9, bound=0)


def test_a_run_that_the_clock_ended_is_said_not_to_repeat():
    comparison = shopbound.compare(
        WEEK, "meloni-ga[stall=1000000000]", iterations=10**9, time_limit=0.05, guide="none"
    )
    assert any("will not repeat exactly" in remark for remark in remarks(comparison))
