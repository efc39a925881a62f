"""`shopbound compare`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from cyclopts import Group, Parameter

from shopbound.cli import INTERRUPTED, terminal
from shopbound.cli.options import OUTPUT, Json, TableOptions, flags_named
from shopbound.core.wording import counted
from shopbound.views.presentation import Sheet

if TYPE_CHECKING:
    from shopbound.comparison.results import Comparison

# These keys sort before those of the groups that commands share.
_METHODS, _BUDGET, _MACHINES = (
    Group(name, sort_key=key) for key, name in enumerate(("Methods", "Budget", "Machines"), -3)
)
_MOST_REMARKS = 8


def compare(
    *instances: str,
    methods: Annotated[tuple[str, ...], Parameter(group=_METHODS)] = (),
    guide: Annotated[Literal["stop", "seed", "none", "all"], Parameter(group=_METHODS)] = "stop",
    imports: Annotated[tuple[Path, ...], Parameter(name="--import", group=_METHODS)] = (),
    best_known: Annotated[Path | None, Parameter(group=OUTPUT)] = None,
    target: Annotated[float, Parameter(group=OUTPUT)] = 0.01,
    seeds: Annotated[int, Parameter(group=_BUDGET)] = 1,
    time_limit: Annotated[float, Parameter(group=_BUDGET)] = 10,
    iterations: Annotated[int | None, Parameter(group=_BUDGET)] = None,
    threads: Annotated[int, Parameter(group=_BUDGET)] = 1,
    baseline_time_limit: Annotated[float, Parameter(group=_BUDGET)] = 10,
    jobs: Annotated[int, Parameter(group=_MACHINES)] = 1,
    cluster: Annotated[str | None, Parameter(group=_MACHINES)] = None,
    out: Annotated[Path, Parameter(name=["--out", "-o"], group=OUTPUT)] = Path("gap-report"),
    retry_failed: Annotated[bool, Parameter(group=OUTPUT)] = False,
    json: Json = False,
    tables: TableOptions = TableOptions(),
) -> int:
    """Hold methods, your own among them, against proven bounds, and write a report.

    Args:
        instances: Instance files, folders of them, or bundled suites as suite:NAME (suite:all has each).
        methods: NAME[@SOLVER] or file.py:function, with options in brackets: 'lfs,meloni-ga[population=50]'.
        guide: What the heuristics get: the baseline's bounds (the default), a start too, nothing, or each.
        imports: Runs of another program, to be rescored: JSON or a table, with instance and solution.
        best_known: A table of published values, with the columns instance and value.
        target: Time each run to this excess over the best known, as a share (0.01 by default).
        seeds: Runs of each method on each instance, with the seeds from 0 (1 by default).
        time_limit: Seconds for each run (10 by default).
        iterations: Iterations for each run, at most.
        threads: Cores for each run (1 by default).
        baseline_time_limit: Seconds for each instance's bound and best solution (10 by default).
        jobs: Runs to do at once on this machine (1 by default).
        cluster: The address of a Dask scheduler to send the runs to.
        out: The folder for the runs and the report (gap-report by default). Runs already there are kept.
        retry_failed: Do again the stored runs that raised, hung, crashed or were invalid.
    """
    arguments = locals()
    from shopbound.comparison import campaign
    from shopbound.comparison.design import Budget
    from shopbound.comparison.progress import ProgressBar

    with flags_named():
        budget = Budget.from_dict({name: arguments[name] for name in Budget.model_fields})
        options = campaign.CampaignOptions(out=out, jobs=jobs, cluster=cluster, retry_failed=retry_failed)
    progress = ProgressBar(terminal.note)
    comparison = campaign.compare(
        instances, methods, imports, best_known, budget, options, progress, tables.reader()
    )
    if json:
        terminal.print_json(comparison.to_dict())
    else:
        _show(comparison)
        terminal.say(f"The report is {out / 'report.html'}.")
    _remark(comparison)
    if comparison.interrupted:
        left = counted(comparison.missing, "run")
        terminal.note(f"interrupted with {left} to do. The same command will do only what is missing.")
    return INTERRUPTED if comparison.interrupted else 0


def _show(comparison: "Comparison") -> None:
    from shopbound.comparison import findings, tables

    for group in comparison._groups:
        table = tables.ranking(group, brief=True)
        terminal.print_sheet(Sheet(table.title, *table.padded()))
        if table.key:
            terminal.say(table.key)
        terminal.say(findings.finding(group))
        terminal.say(findings.proofs(group))
        terminal.say()
    if not comparison._groups:
        terminal.say(comparison.finding)


def _remark(comparison: "Comparison") -> None:
    from shopbound.comparison.reporting.remarks import remarks

    found = remarks(comparison)
    for remark in found[:_MOST_REMARKS]:
        terminal.note(remark)
    if len(found) > _MOST_REMARKS:
        terminal.note(f"the report has {len(found) - _MOST_REMARKS:,} more such notes.")
