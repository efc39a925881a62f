"""A comparison from start to end."""

from functools import partial
from pathlib import Path

from shopbound.comparison.assessing import assess
from shopbound.comparison.campaign import Campaign, Watcher
from shopbound.comparison.entrants import enlist
from shopbound.comparison.instances import gather
from shopbound.comparison.local import LocalPool
from shopbound.comparison.planning import Budget, baseline_of, plan
from shopbound.comparison.results import Comparison
from shopbound.comparison.store import open_store


def compare(instances: object, methods: object, budget: Budget, out: Path | None, jobs: int) -> Comparison:
    subjects = gather(instances)
    campaign = Campaign([baseline_of(it, budget) for it in subjects], plan(subjects, enlist(methods), budget))
    if out is not None:
        out.mkdir(parents=True, exist_ok=True)
    with open_store(out and out / "runs.sqlite") as store:
        campaign.conduct(store, partial(LocalPool, jobs), Watcher(), False)
    baselines, runs = assess(campaign)
    missing = len(campaign.runs) - len(runs)
    return Comparison(
        runs=runs, baselines=baselines, budget=budget, missing=missing, interrupted=campaign.interrupted
    )
