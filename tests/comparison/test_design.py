"""From what a user types to the runs of a campaign."""

import random
from contextlib import suppress
from pathlib import Path

import pytest
from campaigns import WORKED, csv_rows, write_json, write_mix

import shopbound
from shopbound import InputError
from shopbound.comparison.design import Budget, plan
from shopbound.comparison.instances import read_instances
from shopbound.comparison.methods import parse_methods
from shopbound.comparison.progress import Forecast
from shopbound.comparison.tasks import Outcome

INSTANCES = {name: case.instance for name, case in WORKED.items()}


def test_one_campaign_holds_all_four_problems(cli, performed):
    files = [write_json(f"{name}.json", instance) for name, instance in INSTANCES.items()]
    methods = "lfs,goal-chasing,greedy,asadi-ga[population=8],mip,domwalks"
    ran = cli("compare", *files, "--methods", methods, "--iterations", 3, "--out", "out", "--json")
    assert ran.status == 0
    assert [(row["group"], row["method"]) for row in ran.json["summary"] if row["method"] != "mip"] == [
        ("changeover", "lfs"),
        ("mixed-model", "goal-chasing"),
        ("modules", "greedy"),
        ("flow-shop", "asadi-ga[population=8]"),
    ]
    assert [row["optima"] for row in ran.json["summary"] if row["method"] == "mip"] == [1, 1, 1]
    assert {row["instance"]: row["bound"] for row in ran.json["runs"]} == {
        name: case.optimum for name, case in WORKED.items()
    }
    assert "domwalks was not run on 'changeover'" in ran.err
    assert len(csv_rows("out/runs.csv")) == 8
    assert {(task.settings.threads, task.settings.time_limit) for task in performed} == {(1, 10)}


def test_a_method_that_turns_an_instance_down_has_not_failed(performed):
    comparison = shopbound.compare(INSTANCES["changeover"], "lfs,meloni-ga[seeding=domwalks]")
    assert [run.status for run in comparison.runs][1:] == ["misfit"]
    assert [row.method for row in comparison.summary] == ["lfs"]


def test_an_infeasible_instance_is_reported_and_not_ranked(cli, performed):
    write_json("late.json", INSTANCES["changeover"] | {"precedence": [["w", "g"], ["g", "w"]]})
    ran = cli("compare", "late.json", write_json("fine.json", INSTANCES["changeover"]), "--methods", "lfs")
    assert "late has no solution, and is not ranked" in ran.err
    assert "on 1 changeover instance" in ran.out


def test_the_terminal_shows_names_as_text(cli, performed):
    ran = cli("compare", write_mix("a.json", A=2, B=2), "--methods", "goal-chasing[name=[red]\x1b2J]")
    assert "1  [red]?2J  0.00" in ran.out


def test_each_suite_is_ranked_apart(performed):
    suites = ["suite:mcmullen-variation", "suite:mcmullen-weighted"]
    comparison = shopbound.compare(suites, "goal-chasing", guide="none", baseline_time_limit=0.001)
    assert [(f"suite:{row.group}", row.instances) for row in comparison.summary] == [
        (it, 20) for it in suites
    ]


def test_files_of_one_name_are_told_apart_and_none_counts_twice():
    for folder in "xy":
        Path(folder).mkdir()
        write_mix(f"{folder}/a.json", A=2, B=2)
    write_mix("x/b.json", A=1)
    assert [named.name for named in read_instances(["x", "y", "x/b.json"])] == ["x/a.json", "b", "y/a.json"]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("", "Name the methods"),
        ("--methods lsf", "has no method 'lsf'"),
        ("--methods lfs,lfs", "listed twice"),
        ("--methods trails", "does not fit"),
        ("--methods meloni-ga[populaton=5]", "Did you mean 'population'"),
        ("--methods meloni-ga[population=5", "brackets do not pair up"),
        ("--methods mine.py", "name the function too"),
        ("--methods lfs --seeds 0", "--seeds: should be from 1"),
        ("--methods lfs,auto --seeds 100000", "200,000 runs"),
        ("--methods lfs --out i.json", "cannot be made a folder"),
        ("suite:lia --methods lfs", "Did you mean 'liao'"),
    ],
)
def test_bad_input_is_refused_before_any_run(cli, performed, words, said):
    ran = cli("compare", write_json("i.json", INSTANCES["changeover"]), *words.split())
    assert (ran.status, performed) == (2, [])
    assert said in ran.err


def test_fuzzed_methods_raise_only_input_errors():
    rng, instances = random.Random(0), read_instances(INSTANCES["mixed-model"])
    text = "nazar-ga[population=5,guide=none,name=a,iterations=2],mip@scip,goal-chasing"
    junk = [*"[],=@: \0\n", "", ".py:", "1e999", "nan", "-1", "\udc80"]
    planned = 0
    for _ in range(500):
        at = rng.randrange(len(text))
        with suppress(InputError):
            specs = parse_methods(text[:at] + rng.choice(junk) + text[at + rng.randrange(3) :])
            planned += bool(plan(instances, specs, Budget()))
    assert 0 < planned < 500


def test_the_time_left_follows_what_each_method_has_taken():
    runs = plan(
        read_instances(INSTANCES["mixed-model"]), parse_methods("goal-chasing,nazar-ga"), Budget(seeds=5)
    )
    forecast = Forecast(runs)
    assert forecast.seconds_left(2) == pytest.approx(10 * 10 / 2, abs=0.1)
    forecast.count(runs[0], Outcome(status="feasible", seconds=1))
    forecast.count(runs[1], Outcome(status="feasible", seconds=6))
    assert forecast.seconds_left(2) == pytest.approx((4 * 1 + 4 * 6) / 2, abs=0.1)
