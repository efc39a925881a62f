"""Holding solutions and methods against proven bounds."""

from pathlib import Path

from shopbound._api.solving import File
from shopbound.comparison import comparing
from shopbound.comparison.planning import Budget
from shopbound.comparison.results import Comparison
from shopbound.data.settings import DEFAULT_SECONDS, Guide


def compare(
    instances: object,
    methods: object = (),
    *,
    seeds: int = 1,
    time_limit: float = DEFAULT_SECONDS,
    baseline_time_limit: float = DEFAULT_SECONDS,
    iterations: int | None = None,
    guide: Guide = "stop",
    threads: int = 1,
    out: File | None = None,
    jobs: int = 1,
) -> Comparison:
    """Runs each method on each instance with each seed, and holds the runs against proven bounds.

    `instances` are objects, files, folders or "suite:NAME"; a dict gives them names. `methods` are
    such as "meloni-ga[guide=none,population=50]", "mip@scip", "file.py:function" or functions; a dict
    gives them names. The rows of `.runs`, `.baselines`, `.summary` and `.by_instance` are the
    dataclasses of comparison/rows.py. A script needs no main guard.
    """
    budget = Budget(
        seeds=tuple(range(seeds)),
        time_limit=time_limit,
        baseline_time_limit=baseline_time_limit,
        iterations=iterations,
        guide=guide,
        threads=threads,
    )
    return comparing.compare(instances, methods, budget, None if out is None else Path(out), jobs)
