"""`auto` on hard rules, clashes, and instances that are really changeover problems."""

import random

import pytest
import scheduling_truth as truth

import shopbound
from shopbound.data.scheduling.timetable import timetable
from shopbound.hybrid.scheduling.one_line import is_changeover_problem

LIMITS = {"time_limit": 600, "threads": 1}


def planted(seed, jobs=40, slack=60):
    """A random schedule stays valid, while most other changes are forbidden and the deadlines are tight."""
    rng = random.Random(seed)
    week = shopbound.generate("scheduling", lines=3, jobs=jobs, nights=True, seed=seed).to_dict()
    lines = {line["name"]: [] for line in week["lines"]}
    for job in sorted(week["jobs"], key=lambda job: job["release"]):
        lines[rng.choice(list(job["duration"]))].append(job)
    colors = week["stages"][0]
    paths = [[line["start"], *(job["levels"] for job in lines[line["name"]])] for line in week["lines"]]
    used = {(path[k][0], path[k + 1][0]) for path in paths for k in range(len(path) - 1)}
    for before, row in zip(colors["levels"], colors["setup"], strict=True):
        row[:] = [
            cost if (before, after) in used or rng.random() < 0.3 else None
            for after, cost in zip(colors["levels"], row, strict=True)
        ]
    instance = shopbound.Scheduling.from_dict(week)
    schedule = instance._solution_type(
        lines={name: [job["id"] for job in own] for name, own in lines.items()}
    )
    ends = {it.job.id: it.ends for own in timetable(instance, schedule).values() for it in own if it.job}
    return week | {"jobs": [job | {"deadline": ends[job["id"]] + slack} for job in week["jobs"]]}


@pytest.mark.parametrize("seed", range(2))
def test_tight_deadlines_and_forbidden_changes_do_not_defeat_it(seed):
    week = planted(seed)
    result = shopbound.solve(week, iterations=60, **LIMITS)
    assert result.objective == float(truth.score(week, result.solution.lines)[0])


def test_a_clash_among_many_jobs_names_only_its_own():
    week = shopbound.generate("scheduling", lines=2, jobs=60).to_dict()
    for job in week["jobs"]:
        job["deadline"] = 20_000
    for job, pack in zip(week["jobs"][7:10], ["small", "medium", "large"], strict=True):
        job.update(levels=[job["levels"][0], pack], duration={"L1": 100}, release=500, deadline=830)
    result = shopbound.solve(week, **LIMITS)
    assert result.status == "infeasible"
    assert result.explanation.startswith("jobs 'o8', 'o9', 'o10' cannot all meet their deadlines")


@pytest.mark.parametrize(
    ("jobs", "words"),
    [
        ([("a", 9, 8)], "'0' cannot end before 9, and its deadline is 8"),
        ([("a", 5, 9), ("a", 5, 9), ("b", 1, 99)], "'0', '1' take 10 to run between 0 and the deadline at 9"),
        (
            [("a", 1, 99), ("b", 1, 99), ("c", 1, 99)],
            "forbidden changes: color 'b' to 'a'; color 'b' to 'c'; ",
        ),
    ],
)
@pytest.mark.parametrize("method", ["auto", "mip"])
def test_small_clashes(jobs, words, method):
    setup = [[0, 1, 1], [None, 0, None], [None, None, 0]]
    instance = shopbound.Scheduling(
        stages=[{"name": "color", "levels": list("abc"), "setup": setup}],
        lines=[{"name": "L"}],
        jobs=[
            {"id": k, "levels": [it[0]], "duration": it[1], "deadline": it[2]} for k, it in enumerate(jobs)
        ],
    )
    assert words in shopbound.solve(instance, method, **LIMITS).explanation


@pytest.mark.parametrize(
    "ends", [{}, {"start": 0}, {"start": 0, "end": 0}, {"start": 0, "end": 1}, {"end": 2}]
)
def test_the_changeover_engine_agrees_with_the_dynamic_program(ends):
    batches = shopbound.generate("changeover", family="paint", levels=6, batches=11)
    instance = shopbound.Scheduling(
        stages=batches.stages,
        lines=[{"name": "L", "available": 3} | {key: batches.batches[k].levels for key, k in ends.items()}],
        jobs=[{"id": it.id, "levels": it.levels, "duration": 2.5} for it in batches.batches],
        costs={"changeover": 2, "makespan": 0.5},
    )
    assert is_changeover_problem(instance)
    engine, own = shopbound.solve(instance, **LIMITS), shopbound.solve(instance, iterations=10**9, **LIMITS)
    assert (engine.status, engine.objective) == (own.status, own.objective) and own.status == "optimal"


def test_a_seed_repeats_under_an_iteration_limit():
    week = shopbound.generate("scheduling", lines=3, jobs=25)
    first, second = (shopbound.solve(week, iterations=45, time_limit=600, seed=3) for _ in range(2))
    assert (first.solution, first.bound) == (second.solution, second.bound)
