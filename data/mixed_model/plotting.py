"""Each model's cumulative output against its ideal line."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_MODELS = 10  # as many as there are colours to tell apart
_MOST_STEPS = 1000
_LONGEST_LABEL = 28


def draw_output(sequence: Sequence[str], figure: "Figure") -> None:
    from matplotlib.ticker import MaxNLocator

    demand, units = Counter(sequence), len(sequence)
    shown = demand.most_common(_MOST_MODELS)
    rank = {model: k for k, (model, _) in enumerate(shown)}
    ranks = np.array([-1, *(rank.get(model, -1) for model in sequence)])
    positions = np.linspace(0, units, min(units, _MOST_STEPS) + 1).round().astype(int)
    axes = figure.subplots()
    lines = []
    for k, (_, own) in enumerate(shown):
        axes.plot([0, units], [0, own], color=f"C{k}", linestyle="--", linewidth=0.8, alpha=0.7)
        lines += axes.step(positions, np.cumsum(ranks == k)[positions], where="post", color=f"C{k}")
    some = f", for the {len(shown)} largest of {len(demand):,} models" if len(shown) < len(demand) else ""
    axes.set_title(f"Output against the ideal (dashed){some}")
    axes.set(xlabel="Position in the sequence", ylabel="Units made")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True))
    figure.legend(lines, [_label(model) for model, _ in shown], loc="outside right upper")


def _label(model: str) -> str:
    text = " ".join(model.split())
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"
