"""The rows as CSV, with every figure unrounded and gaps as shares."""

import json
from collections.abc import Sequence
from typing import TYPE_CHECKING

from shopbound.comparison.rows import BaselineRow, RunRow, SummaryRow, plain_fields
from shopbound.core.wording import Cell
from shopbound.views.presentation import Sheet

if TYPE_CHECKING:
    from shopbound.comparison.results import Comparison

FILES = ("runs.csv", "summary.csv", "by-instance.csv", "baselines.csv")

_RECIPE = ("guide", "parameters", "time_limit", "threads", "version")


def sheets(comparison: "Comparison") -> dict[str, Sheet]:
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
    return dict(zip(FILES, made, strict=True))


def _sheet(kind: type, rows: Sequence[object]) -> Sheet:
    columns = plain_fields(kind)
    return Sheet("", columns, [[_cell(getattr(row, column)) for column in columns] for row in rows])


def _cell(value: Cell | dict[str, object]) -> Cell:
    return json.dumps(value) if isinstance(value, dict | bool) else value
