"""Writes a result in the format that a file's suffix asks for."""

from collections.abc import Callable, Sequence
from pathlib import Path

from shopbound.core.errors import InputError
from shopbound.core.files import check_outputs
from shopbound.core.result import Result, verdict
from shopbound.core.wording import Cell
from shopbound.data.json_files import write_json
from shopbound.views.csv_files import write_csv
from shopbound.views.pages import write_page
from shopbound.views.plots import save_plot
from shopbound.views.presentation import Presentation, Sheet
from shopbound.views.workbooks import write_workbook

OUTPUT_SUFFIXES = (".json", ".csv", ".xlsx", ".html")


def write_output(path: Path, result: Result, presentation: Callable[[], Presentation]) -> None:
    """Only JSON is written for a result without a solution. The presentation is made on demand."""
    if path.suffix.lower() == ".json":
        write_json(path, result.to_dict())
        return
    bound = "none proved" if result.bound is None else result.bound
    source = "" if result.bound_source is None else f" Bound: {result.bound_source}."
    origin = f"Made by shopbound (method {result.method}, seed {result.seed}).{source}"
    side = "Lower" if result.sense == "min" else "Upper"
    figures = [("Objective", result.objective), (f"{side} bound", bound)]
    write_presentation(path, presentation(), verdict(result), figures, origin)


def write_presentation(
    path: Path, shown: Presentation, claim: str, figures: Sequence[tuple[str, Cell]], origin: str
) -> None:
    """`claim` says what is proved of the solution, and `origin` what made it."""
    match path.suffix.lower():
        case ".csv":
            write_csv(path, shown.record)
        case ".xlsx":
            rows = [("Verdict", claim), *figures, *shown.facts, ("Origin", origin)]
            others = [sheet for sheet in shown.sheets if sheet != shown.record]
            if shown.receipt:
                lines: list[tuple[Cell, Cell]] = []
                for line in shown.receipt:
                    lines += [(line.kind, str(line)), *((None, detail) for detail in line.details)]
                others.append(Sheet("Receipt", ["kind", "how the tables were read"], lines))
            write_workbook(path, [shown.record, Sheet("Summary", ["Summary", shown.title], rows), *others])
        case ".html":
            write_page(path, shown, claim, origin)
        case _:
            save_plot(shown.draw, path)


def write_template(path: Path, sheets: Sequence[Sheet]) -> None:
    """A workbook, or for a name without a suffix a folder of CSV files."""
    if path.suffix.lower() not in (".xlsx", ""):
        raise InputError(f"{path}: name an .xlsx file, or a folder for CSV files.")
    if path.exists():
        raise InputError(f"{path}: is there already, and may hold your figures. Choose another name.")
    check_outputs([path])
    if path.suffix:
        write_workbook(path, sheets)
        return
    path.mkdir()
    for sheet in sheets:
        write_csv(path / f"{sheet.title.lower()}.csv", sheet)
