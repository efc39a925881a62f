"""A model sequence as people see it."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

from shopbound.data.mixed_model import scoring
from shopbound.data.mixed_model.instance import MixedModel, ModelSequence
from shopbound.data.mixed_model.plotting import draw_output
from shopbound.data.presentation import Cell, Presentation, Sheet

Runs = Sequence[tuple[str, int]]

_MOST_RUNS_IN_A_LINE = 300


def present(instance: MixedModel, solution: ModelSequence) -> Presentation:
    sequence = solution.sequence
    runs = scoring.runs(sequence)
    numbered = [(number, model) for number, (model, length) in enumerate(runs, 1) for _ in range(length)]
    return Presentation(
        title=instance.name or "Level sequence",
        facts=[
            ("Sequence", in_runs(runs)),
            ("Units", len(sequence)),
            ("Set-ups (S)", scoring.setups(sequence)),
            ("Variation (U)", float(scoring.variation(sequence))),
        ],
        sheets=[_models(instance, runs)],
        record=Sheet(
            "Sequence",
            ["position", "run", "model"],
            [[position, *unit] for position, unit in enumerate(numbered, 1)],
        ),
        draw=partial(draw_output, sequence),
    )


def in_runs(runs: Runs) -> str:
    """Such as `A×3 B C×2`. Commas part the runs where a name has a space in it."""
    shown = runs[:_MOST_RUNS_IN_A_LINE]
    separator = ", " if any(" " in model for model, _ in shown) else " "
    text = separator.join(model if length == 1 else f"{model}×{length}" for model, length in shown)
    more = len(runs) - len(shown)
    return f"{text} … and {more:,} more: -o FILE.csv lists them all" if more else text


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
