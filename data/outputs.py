"""Writes a result in the format that a file's suffix asks for."""

from collections.abc import Callable
from pathlib import Path

from shopbound.data.files import write_text
from shopbound.data.json_files import json_text
from shopbound.data.plots import PLOT_SUFFIXES, save_plot
from shopbound.data.presentation import Cell, Presentation, Sheet
from shopbound.data.result import Result
from shopbound.data.verdict import verdict
from shopbound.data.writing import write_csv, write_page, write_workbook

OUTPUT_SUFFIXES = (".json", ".csv", ".xlsx", ".html")


def write_output(path: Path, result: Result, presentation: Callable[[], Presentation]) -> None:
    """Only JSON is written for a result without a solution. The presentation is made on demand."""
    match path.suffix.lower():
        case ".csv":
            write_csv(path, presentation().record)
        case ".xlsx":
            shown = presentation()
            others = [sheet for sheet in shown.sheets if sheet != shown.record]
            write_workbook(path, [shown.record, _summary(result, shown), *others])
        case ".html":
            write_page(path, presentation(), verdict(result), _origin(result))
        case suffix if suffix in PLOT_SUFFIXES:
            save_plot(presentation().draw, path)
        case _:
            write_text(path, json_text(result.to_dict()))


def _summary(result: Result, presentation: Presentation) -> Sheet:
    rows: list[tuple[str, Cell]] = [
        ("Verdict", verdict(result)),
        ("Objective", result.objective),
        ("Lower bound", "none proved" if result.bound is None else result.bound),
        *presentation.facts,
        ("Origin", _origin(result)),
    ]
    return Sheet("Summary", ["Summary", presentation.title], rows)


def _origin(result: Result) -> str:
    bound = "" if result.bound_source is None else f" Bound: {result.bound_source}."
    return f"Made by shopbound (method {result.method}, seed {result.seed}).{bound}"
