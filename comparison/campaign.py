"""A comparison from start to end: plan it, run what is missing, and write the reports."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from pydantic import Field

from shopbound.comparison.best_known import BestKnown, with_published
from shopbound.comparison.cluster import ClusterPool
from shopbound.comparison.design import Budget, baseline_of, plan
from shopbound.comparison.gaps import gap_rows
from shopbound.comparison.imported_runs import imported
from shopbound.comparison.instances import read_instances
from shopbound.comparison.methods import parse_methods
from shopbound.comparison.progress import ProgressLog
from shopbound.comparison.reporting import REPORT_FILES, write_reports
from shopbound.comparison.results import Comparison
from shopbound.comparison.runner import Campaign, Pool
from shopbound.comparison.sandbox import LocalPool
from shopbound.comparison.store import open_store
from shopbound.core.errors import InputError
from shopbound.core.files import check_outputs, make_folder
from shopbound.core.records import Record
from shopbound.core.settings import cores_allowed
from shopbound.tables import TableReader

STORE_FILE = "runs.sqlite"


class CampaignOptions(Record):
    """Where the runs are done and kept. None of it changes what a run is."""

    out: Path | None = None
    jobs: Annotated[int, Field(ge=1, le=1024)] = 1
    cluster: Annotated[str, Field(min_length=1)] | None = None
    retry_failed: bool = False

    def open_pool(self, progress: ProgressLog) -> Pool:
        return LocalPool(self.jobs) if self.cluster is None else ClusterPool(self.cluster, progress.note)


def compare(
    sources: object,
    methods: object,
    imports: Sequence[Path],
    best_known: BestKnown,
    budget: Budget,
    options: CampaignOptions,
    progress: ProgressLog,
    reader: TableReader,
) -> Comparison:
    if options.cluster is not None and options.jobs != 1:
        raise InputError("On a cluster, the workers decide how many runs go at once. Drop --jobs.")
    instances, specs = with_published(read_instances(sources), best_known, reader), parse_methods(methods)
    if not specs and not imports:
        raise InputError("Name the methods to compare, as in --methods a,b. `shopbound methods` lists them.")
    runs = plan(instances, specs, budget)
    runs += imported(imports, instances, {it.name for it in specs} | {it.method for it in runs}, reader)
    campaign = Campaign([baseline_of(named, budget) for named in instances], runs)
    if (out := options.out) is not None:
        make_folder(out)
        files = [*imports, best_known, *(named.file for named in instances)]
        inputs = [file for file in files if isinstance(file, Path)]
        check_outputs([out / name for name in (STORE_FILE, *REPORT_FILES)], inputs)
    _warn_of_crowding(options, budget, progress)
    with open_store(out and out / STORE_FILE) as store, closing(progress):
        campaign.run_missing(store, lambda: options.open_pool(progress), progress, options.retry_failed)
    baselines, rows = gap_rows(campaign, budget.target)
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


def _warn_of_crowding(options: CampaignOptions, budget: Budget, progress: ProgressLog) -> None:
    wanted, cores = options.jobs * budget.threads, cores_allowed()
    if options.cluster is None and wanted > cores:
        progress.note(f"{wanted} threads will share {cores} cores, so each run gets less than its time.")
