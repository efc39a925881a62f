"""A comparison from start to end: plan it, perform what is missing, and write the reports."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from pydantic import Field

from shopbound.comparison.cluster import ClusterPool
from shopbound.comparison.design import Budget, baseline_of, plan
from shopbound.comparison.gaps import assess
from shopbound.comparison.imported_runs import imported
from shopbound.comparison.instances import gather
from shopbound.comparison.local import LocalPool
from shopbound.comparison.method_entries import enlist
from shopbound.comparison.reporting import REPORT_FILES, write_reports
from shopbound.comparison.results import Comparison
from shopbound.comparison.runner import Campaign, Pool, Watcher
from shopbound.comparison.store import open_store
from shopbound.core.errors import InputError
from shopbound.core.files import check_outputs, make_folder
from shopbound.core.records import Record
from shopbound.core.settings import cores_allowed
from shopbound.tables import TableReader

STORE_FILE = "runs.sqlite"


class Arrangements(Record):
    """Where the runs are performed and kept. None of it changes what a run is."""

    out: Path | None = None
    jobs: Annotated[int, Field(ge=1, le=1024)] = 1
    cluster: Annotated[str, Field(min_length=1)] | None = None
    retry_failed: bool = False

    def open_pool(self, watcher: Watcher) -> Pool:
        return LocalPool(self.jobs) if self.cluster is None else ClusterPool(self.cluster, watcher.note)


def compare(
    instances: object,
    methods: object,
    imports: Sequence[Path],
    budget: Budget,
    arrangements: Arrangements,
    watcher: Watcher,
    reader: TableReader,
) -> Comparison:
    if arrangements.cluster is not None and arrangements.jobs != 1:
        raise InputError("On a cluster, the workers decide how many runs go at once. Drop --jobs.")
    subjects, method_entries = gather(instances), enlist(methods)
    if not method_entries and not imports:
        raise InputError("Name the methods to compare, as in --methods a,b. `shopbound methods` lists them.")
    runs = plan(subjects, method_entries, budget) + imported(
        imports, subjects, {it.name for it in method_entries}, reader
    )
    campaign = Campaign([baseline_of(subject, budget) for subject in subjects], runs)
    if (out := arrangements.out) is not None:
        make_folder(out)
        inputs = [*imports, *(subject.file for subject in subjects if subject.file)]
        check_outputs([out / name for name in (STORE_FILE, *REPORT_FILES)], inputs)
    _warn_of_crowding(arrangements, budget, watcher)
    with open_store(out and out / STORE_FILE) as store, closing(watcher):
        campaign.conduct(store, lambda: arrangements.open_pool(watcher), watcher, arrangements.retry_failed)
    baselines, rows = assess(campaign)
    comparison = Comparison(
        runs=rows,
        baselines=baselines,
        budget=budget,
        missing=len(runs) - len(rows),
        interrupted=campaign.interrupted,
    )
    return comparison if out is None else _reported(comparison, out)


def _reported(comparison: Comparison, out: Path) -> Comparison:
    try:
        write_reports(comparison, out)
    except KeyboardInterrupt:  # without figures it is quick, and no older report is left to mislead
        comparison = replace(comparison, interrupted=True)
        write_reports(comparison, out)
    return comparison


def _warn_of_crowding(arrangements: Arrangements, budget: Budget, watcher: Watcher) -> None:
    wanted, cores = arrangements.jobs * budget.threads, cores_allowed()
    if arrangements.cluster is None and wanted > cores:
        watcher.note(f"{wanted} threads will share {cores} cores, so each run gets less than its time.")
