"""What the tests of campaigns share: small instances, made-up runs, and a watch on processes."""

import csv
import json
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress
from pathlib import Path

import psutil

from shopbound import Changeover
from shopbound.comparison.assessing import assess
from shopbound.comparison.campaign import Campaign
from shopbound.comparison.instances import Subject
from shopbound.comparison.planning import Budget, Entry, baseline_of
from shopbound.comparison.results import Comparison
from shopbound.comparison.tasks import Outcome
from shopbound.data.ledger import TracePoint

SHUFFLE = """
def shuffle(instance, run):
    units = [model for model, count in instance.demand.items() for _ in range(count)]
    return {"sequence": run.rng.permutation(units).tolist()}
"""


def write_mix(name, **demand):
    Path(name).write_text(json.dumps({"format": 1, "problem": "mixed-model", "demand": demand}))
    return name


def csv_rows(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def stored(folder, query="SELECT method, seed, status FROM runs"):
    with closing(sqlite3.connect(Path(folder) / "runs.sqlite")) as connection:
        return connection.execute(query).fetchall()


def made_up(objectives, bound=100, interrupted=False):
    """A comparison from {instance: {method: [an objective or None for each seed]}}, with no process."""
    campaign = Campaign([], [])
    for name, methods in objectives.items():
        costs = sorted({cost for own in methods.values() for cost in own if cost is not None}) or [bound]
        subject = Subject(name, _paying_for_the_first(name, costs))
        campaign.baselines.append(baseline := baseline_of(subject, Budget()))
        proof = Outcome(status="unknown", bound=bound, bound_source="a made-up proof")
        campaign.outcomes["baselines", baseline.key] = proof
        for method, own in methods.items():
            for seed, cost in enumerate(own):
                outcome = Outcome(status="unknown") if cost is None else _found(cost, costs, 0.1 + seed)
                campaign.runs.append(
                    Entry(subject, method, seed, {"method": method, "time_limit": 10}, outcome)
                )
                campaign.outcomes["runs", campaign.runs[-1].key] = outcome
    baselines, runs = assess(campaign)
    return Comparison(runs=runs, baselines=baselines, budget=Budget(), interrupted=interrupted)


def _paying_for_the_first(name, costs):
    """A sequence costs what its first batch is called."""
    levels = ["start", *map(str, costs)]
    setup = [[0, *costs], *([0] * len(levels) for _ in costs)]
    return Changeover(
        name=name.encode().hex(),
        stages=[{"name": "only", "levels": levels, "setup": setup}],
        batches=[{"id": level, "levels": [level]} for level in levels[1:]],
        start=["start"],
    )


def _found(cost, costs, seconds):
    sequence = [str(cost), *(str(other) for other in costs if other != cost)]
    return Outcome(
        status="feasible",
        objective=cost,
        seconds=seconds,
        solution={"sequence": sequence},
        trace=(TracePoint(seconds, cost, None),),
    )


def start(*words, **options):
    """A Python module as a process of its own."""
    return subprocess.Popen([sys.executable, "-m", *map(str, words)], text=True, **options)


def wait_until(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return found


def descendants(pid=None):
    return psutil.Process(pid).children(recursive=True)


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False
