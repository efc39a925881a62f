"""The files that a comparison leaves beside its runs. All derive from the rows, and can be made again."""

from pathlib import Path
from typing import TYPE_CHECKING

from shopbound.comparison.reporting import markup, page, spreadsheets, tables, wording
from shopbound.core.files import write_text
from shopbound.views.csv_files import write_csv

if TYPE_CHECKING:
    from shopbound.comparison.results import Comparison

_TEXTS = ("summary.md", "summary.tex", "report.html")
REPORT_FILES = (*spreadsheets.FILES, *_TEXTS)


def write_reports(comparison: "Comparison", folder: Path) -> None:
    for name, sheet in spreadsheets.sheets(comparison).items():
        write_csv(folder / name, sheet)
    groups = comparison._groups
    shown = [table for it in groups for table in (tables.ranking(it), tables.mean_gaps(it))]
    texts = (
        markup.markdown(comparison.finding, shown, wording.DEFINITIONS),
        markup.latex(shown),
        page.report(comparison),
    )
    for name, text in zip(_TEXTS, texts, strict=True):
        write_text(folder / name, text)
