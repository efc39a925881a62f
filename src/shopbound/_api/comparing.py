"""Holding solutions and methods against proven bounds."""

import logging
import sys
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Literal

from shopbound._api.solving import File, InstanceLike, as_instance, solution_in
from shopbound.comparison import campaign, check
from shopbound.comparison.check import Check, read_checked
from shopbound.comparison.design import DEFAULT_TARGET, Budget
from shopbound.comparison.progress import ProgressBar, ProgressLog
from shopbound.comparison.results import Comparison
from shopbound.core.errors import InputError, InvalidSolution
from shopbound.core.settings import DEFAULT_SECONDS, Guide, Settings
from shopbound.tables import TableReader
from shopbound.views.notebook import in_notebook, live_progress

_log = logging.getLogger("shopbound")


def gap(
    instance: InstanceLike,
    solution: object,
    *,
    time_limit: float = DEFAULT_SECONDS,
    seed: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
) -> Check:
    """Checks a solution (an object, its JSON form, a result or a file), and bounds its gap.

    The answer is a result for that solution, with `violations`, `best_known`, `excess`, and `best`:
    the result of the search for a better one. A solution that breaks a rule has the status "invalid".
    """
    instance, settings = as_instance(instance), Settings(time_limit=time_limit, seed=seed, threads=threads)
    try:
        if isinstance(solution, str | PathLike):
            instance, solution = read_checked(instance, Path(solution), TableReader(_log.info))
    except InvalidSolution as error:
        return check.rejected(instance, settings, error)
    with live_progress(progress) as show:
        return check.check(instance, solution_in(instance, solution), settings, show)


def compare(
    instances: object,
    methods: object = (),
    *,
    seeds: int | Iterable[int] = 1,
    time_limit: float = DEFAULT_SECONDS,
    baseline_time_limit: float = DEFAULT_SECONDS,
    iterations: int | None = None,
    guide: Guide | Literal["all"] = "stop",
    threads: int = 1,
    imports: File | Iterable[File] = (),
    out: File | None = None,
    jobs: int = 1,
    cluster: str | None = None,
    retry_failed: bool = False,
    progress: bool | None = None,
    best_known: File | Mapping[str, float] | None = None,
    target: float = DEFAULT_TARGET,
) -> Comparison:
    """Runs each method on each instance with each seed, and holds the runs against proven bounds.

    `instances` are objects, files, folders or "suite:NAME". `methods` are such as "mip@scip",
    "meloni-ga[guide=none,population=50]", "file.py:function", a function, or a pair such as
    (function, {"guide": "seed"}). For either, a dict gives the names to show. `seeds` is a count,
    or the seeds themselves.

    Each instance's baseline guides its runs, and `guide="all"` runs each heuristic under "none", "stop"
    and "seed". `best_known` adds published values, as a table or a dict by instance. `target` is the
    excess over the best known to which each run is timed.

    With `out`, the runs and the reports go to that folder, and a second call does only what is missing.
    Ctrl-C returns the runs so far, with `interrupted` set. Read `runs`, `baselines`, `summary`,
    `by_instance` and `finding`.
    """
    arguments = locals()
    budget = Budget.from_dict({name: arguments[name] for name in Budget.model_fields})
    folder = None if out is None else Path(out)
    options = campaign.CampaignOptions(out=folder, jobs=jobs, cluster=cluster, retry_failed=retry_failed)
    files = [Path(imports)] if isinstance(imports, str | PathLike) else [Path(file) for file in imports]
    if not isinstance(best_known, str | PathLike | Mapping | None):
        raise InputError("best_known: give a file, or a dict from the instances' names to their values.")
    published = Path(best_known) if isinstance(best_known, str | PathLike) else best_known
    is_shown = in_notebook() if progress is None else progress
    log = ProgressBar(lambda note: print(f"Note: {note}", file=sys.stderr)) if is_shown else ProgressLog()
    return campaign.compare(instances, methods, files, published, budget, options, log, TableReader(log.note))
