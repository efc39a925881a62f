"""The files that a comparison leaves beside its runs. All derive from the rows, and can be made again."""

import json
from collections.abc import Sequence
from pathlib import Path

from shopbound.comparison import findings, tables
from shopbound.comparison.reporting import markup, page
from shopbound.comparison.results import Comparison
from shopbound.comparison.rows import BaselineRow, RunRow, SummaryRow, plain_fields
from shopbound.core.files import write_text
from shopbound.core.wording import Cell
from shopbound.views.csv_files import write_csv
from shopbound.views.presentation import Sheet

_RECIPE = ("guide", "parameters", "time_limit", "threads", "version")
_SHEETS = ("runs.csv", "summary.csv", "by-instance.csv", "baselines.csv")
_TEXTS = ("summary.md", "summary.tex", "report.html")
REPORT_FILES = (*_SHEETS, *_TEXTS)


def write_reports(comparison: Comparison, folder: Path) -> None:
    for name, sheet in _sheets(comparison).items():
        write_csv(folder / name, sheet)
    groups = comparison._groups
    shown = [table for it in groups for table in (tables.ranking(it), tables.mean_gaps(it))]
    texts = (
        markup.markdown(comparison.finding, shown, findings.DEFINITIONS),
        markup.latex(shown),
        page.report(comparison),
    )
    for name, text in zip(_TEXTS, texts, strict=True):
        write_text(folder / name, text)


def _sheets(comparison: Comparison) -> dict[str, Sheet]:
    """Every figure is unrounded, and gaps are shares."""
    runs, by_instance = _sheet(RunRow, comparison.runs), _sheet(SummaryRow, comparison.by_instance)
    recorded = [
        [*cells, *(_cell(run.recipe.get(name)) for name in _RECIPE), run.machine.get("processor")]
        for cells, run in zip(runs.rows, comparison.runs, strict=True)
    ]
    made = (
        Sheet("", [*runs.columns, *_RECIPE, "processor"], recorded),
        _sheet(SummaryRow, comparison.summary),
        Sheet("", ["instance", *by_instance.columns[1:]], by_instance.rows),
        _sheet(BaselineRow, comparison.baselines),
    )
    return dict(zip(_SHEETS, made, strict=True))


def _sheet(kind: type, rows: Sequence[object]) -> Sheet:
    columns = plain_fields(kind)
    return Sheet("", columns, [[_cell(getattr(row, column)) for column in columns] for row in rows])


def _cell(value: Cell | dict[str, object]) -> Cell:
    return json.dumps(value) if isinstance(value, dict | bool) else value
