"""A model sequence as people see it."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

from shopbound.core.wording import Cell
from shopbound.data.cells import fold, fold_name
from shopbound.data.mixed_model import scoring
from shopbound.data.mixed_model.demand_table import PLAN_COLUMNS, DemandRow, DemandTable
from shopbound.data.mixed_model.instance import MixedModel, ModelSequence
from shopbound.views.mixed_model.plot import draw_output
from shopbound.views.presentation import Presentation, Sheet

Runs = Sequence[tuple[str, int]]

_LINE_WIDTH = 60  # letters, which is a terminal's widest cell


def present(instance: MixedModel, solution: ModelSequence, table: DemandTable | None = None) -> Presentation:
    """`table` is the one that the demand was read from."""
    sequence = solution.sequence
    runs = scoring.runs(sequence)
    return Presentation(
        title=instance.name or "Level sequence",
        facts=[
            ("Units", len(sequence)),
            ("Set-ups (S)", scoring.setups(sequence)),
            ("Variation (U)", float(scoring.variation(sequence))),
        ],
        sheets=[_lines(runs), _models(instance, runs)],
        record=_record(runs, table or DemandTable([DemandRow(*pair) for pair in instance.demand.items()])),
        draw=partial(draw_output, sequence),
    )


def _lines(runs: Runs) -> Sheet:
    """The sequence as `A×3 B C×2`, in lines. Commas part the runs where a name has a space in it."""
    separator = ", " if any(" " in model for model, _ in runs) else " "
    rows: list[list[Cell]] = []
    line, first, last = "", 1, 0
    for model, length in runs:
        run = model if length == 1 else f"{model}×{length}"
        if line and len(line + separator + run) > _LINE_WIDTH:
            rows.append([first, last, line])
            line, first = "", last + 1
        line, last = line + separator + run if line else run, last + length
    return Sheet("Runs", ["from", "to", "models, in order"], [*rows, [first, last, line]])


def _record(runs: Runs, table: DemandTable) -> Sheet:
    """A row for each unit, with the cells of the row that asked for it. A model's earlier rows come first."""
    repeats_model = [
        fold_name(name) in ("", "model") and all(fold(row.cells[k]) == fold(row.model) for row in table.rows)
        for k, name in enumerate(table.columns)
    ]
    kept = [k for k, repeats in enumerate(repeats_model) if not repeats]
    waiting: dict[str, list[list[Cell]]] = {row.model: [] for row in table.rows}
    for row in reversed(table.rows):
        waiting[row.model] += [[row.cells[k] for k in kept]] * row.units
    units = ((number, model) for number, (model, length) in enumerate(runs, 1) for _ in range(length))
    rows = [[position, run, model, *waiting[model].pop()] for position, (run, model) in enumerate(units, 1)]
    own = (table.columns[k] or "unnamed" for k in kept)
    names = [f"your {name}" if fold_name(name) in PLAN_COLUMNS else name for name in own]
    return Sheet("Sequence", [*PLAN_COLUMNS, *names], rows, line="")


def _models(instance: MixedModel, runs: Runs) -> Sheet:
    lengths: dict[str, list[int]] = {model: [] for model in instance.demand}
    made: Counter[str] = Counter()
    ahead, behind = dict.fromkeys(instance.demand, 0.0), dict.fromkeys(instance.demand, 0.0)
    position, units = 0, sum(instance.demand.values())
    for model, length in runs:
        demand = instance.demand[model]
        behind[model] = max(behind[model], position * demand / units - made[model])
        position += length
        made[model] += length
        ahead[model] = max(ahead[model], made[model] - position * demand / units)
        lengths[model].append(length)
    rows: list[list[Cell]] = [
        [model, sum(own), len(own), max(own, default=0), round(ahead[model], 2), round(behind[model], 2)]
        for model, own in lengths.items()
    ]
    return Sheet("Models", ["model", "units", "runs", "longest run", "most ahead", "most behind"], rows)
