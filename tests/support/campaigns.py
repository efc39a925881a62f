"""What the tests of campaigns share: small instances, made-up runs, and a watch on processes."""

import csv
import json
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from shopbound import Changeover
from shopbound.comparison.design import Budget, PlannedRun, baseline_of
from shopbound.comparison.gaps import gap_rows
from shopbound.comparison.instances import NamedInstance
from shopbound.comparison.results import Comparison
from shopbound.comparison.runner import Campaign
from shopbound.comparison.tasks import Outcome
from shopbound.core.ledger import TracePoint

SHUFFLE = """
def shuffle(instance, run):
    units = [model for model, count in instance.demand.items() for _ in range(count)]
    return {"sequence": run.rng.permutation(units).tolist()}
"""

_PAINT = {"name": "color", "levels": ["w", "g", "b"], "setup": [[0, 1, 2], [5, 0, 1], [9, 6, 0]]}
_PRESS = {"name": "press", "capacity": 10, "operations": {"P": {"time": 1, "cost": 1, "setup_cost": 10}}}


class Worked(NamedTuple):
    """An instance that is small enough to work out on paper."""

    instance: dict
    optimum: float
    poor: dict
    cost: float
    """Of the poor solution."""
    broken: dict
    culprit: str
    """What the broken solution's violation must name."""


def _lots(*quantities):
    lots = [
        {"period": t, "machine": "press", "product": "P", "quantity": q} for t, q in enumerate(quantities, 1)
    ]
    return {"make": [lot for lot in lots if lot["quantity"]], "buy": []}


_SALES = [{"components": list(names), "demand": units} for names, units in (("ab", 6), ("a", 1), ("b", 1))]
WORKED = {
    "changeover": Worked(
        {
            "problem": "changeover",
            "stages": [_PAINT],
            "batches": [{"id": it, "levels": [it]} for it in "wgb"],
        },
        2,
        {"sequence": list("bgw")},
        11,
        {"sequence": list("wg")},
        "'b'",
    ),
    "mixed-model": Worked(
        {"problem": "mixed-model", "demand": {"A": 2, "B": 2}},
        1,
        {"sequence": list("AABB")},
        3,
        {"sequence": list("ABA")},
        "'B'",
    ),
    "modules": Worked(
        {"problem": "modules", "stock_size": 3, "products": _SALES},
        1,
        {"modules": [["a"], ["b"]]},
        14 / 8,
        {"modules": [["a"], ["a", "b"]]},
        "b",
    ),
    "flow-shop": Worked(
        {
            "problem": "flow-shop",
            "periods": 2,
            "products": [{"name": "P", "demand": [4, 3], "holding_cost": 2}],
            "workshops": [{"name": "W", "machines": [_PRESS]}],
        },
        23,
        _lots(4, 3),
        27,
        _lots(11, 0),
        "press",
    ),
}


def write_json(name, value):
    Path(name).write_text(json.dumps(value))
    return name


def write_mix(name, **demand):
    return write_json(name, {"format": 1, "problem": "mixed-model", "demand": demand})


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
        named = NamedInstance(name, _paying_for_the_first(name, costs))
        campaign.baselines.append(baseline := baseline_of(named, Budget()))
        proof = Outcome(status="unknown", bound=bound, bound_source="a made-up proof")
        campaign.outcomes["baselines", baseline.key] = proof
        for method, own in methods.items():
            for seed, cost in enumerate(own):
                outcome = Outcome(status="unknown") if cost is None else _found(cost, costs, 0.1 + seed)
                campaign.runs.append(
                    PlannedRun(named, method, seed, {"method": method, "time_limit": 10}, outcome)
                )
                campaign.outcomes["runs", campaign.runs[-1].key] = outcome
    baselines, runs = gap_rows(campaign, Budget().target)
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
