"""The files that a comparison leaves beside its runs. All derive from the rows, and can be made again."""

import json
from collections.abc import Sequence
from pathlib import Path

from shopbound.comparison import findings, tables
from shopbound.comparison.reporting import latex, markdown, page
from shopbound.comparison.reporting.figures import write_figures
from shopbound.comparison.results import Comparison
from shopbound.comparison.rows import BaselineRow, RunRow, SummaryRow, plain_fields
from shopbound.core.files import check_outputs, check_suffix, make_folder, write_text
from shopbound.core.wording import Cell
from shopbound.data.json_files import write_json
from shopbound.views.csv_files import write_csv
from shopbound.views.presentation import Sheet
from shopbound.views.workbooks import write_workbook

_RECIPE = ("guide", "parameters", "time_limit", "threads", "version")
_SHEETS = ("runs.csv", "summary.csv", "by-instance.csv", "baselines.csv")
_TEXTS = {".md": "summary.md", ".tex": "summary.tex", ".html": "report.html"}
REPORT_FILES = (*_SHEETS, *_TEXTS.values())


def write_reports(comparison: Comparison, folder: Path) -> None:
    for name, sheet in _sheets(comparison).items():
        write_csv(folder / name, sheet)
    for suffix, name in _TEXTS.items():
        write_text(folder / name, _text(comparison, suffix))
    write_figures(comparison._groups, folder / "figures")


def write_comparison(comparison: Comparison, path: Path) -> None:
    """One file, by its suffix; or the whole report, to a folder."""
    suffix = path.suffix.lower()
    if path.is_dir() or not suffix:
        make_folder(path)
        check_outputs([path / name for name in REPORT_FILES])
        write_reports(comparison, path)
        return
    check_suffix(path, (".json", ".csv", ".xlsx", *_TEXTS))
    check_outputs([path])
    if suffix == ".json":
        write_json(path, comparison.to_dict())
    elif suffix == ".csv":
        write_csv(path, _sheets(comparison)["runs.csv"])
    elif suffix == ".xlsx":
        sheets = _sheets(comparison).items()
        write_workbook(path, [Sheet(Path(name).stem, it.columns, it.rows) for name, it in sheets])
    else:
        write_text(path, _text(comparison, suffix))


def _text(comparison: Comparison, suffix: str) -> str:
    if suffix == ".html":
        return page.report(comparison)
    shown = [it for group in comparison._groups for it in tables.for_print(group, comparison.budget.target)]
    if suffix == ".tex":
        return latex.latex(shown)
    return markdown.markdown(comparison.finding, shown, findings.DEFINITIONS)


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
