"""Each model's cumulative output against its ideal line."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from shopbound.core.arrays import Ints
from shopbound.core.wording import shortened
from shopbound.data.mixed_model.scoring import runs

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

_MOST_MODELS = 10  # as many as there are colours to tell apart
_MOST_STEPS = 1000  # about one for each pixel of the width
_RUNS_CLOSE_UP = 80  # runs that can still be seen one by one
_LONGEST_LABEL = 28  # letters; a longer one squeezes the plot


def draw_output(sequence: Sequence[str], figure: "Figure") -> None:
    """A long sequence hugs its ideal lines, so its start is also drawn close up."""
    demand = Counter(sequence)
    shown = [model for model, _ in demand.most_common(_MOST_MODELS)]
    rank = {model: k for k, model in enumerate(shown)}
    ranks = np.array([rank.get(model, -1) for model in sequence])
    run_ends = np.cumsum([length for _, length in runs(sequence)])
    is_long = len(run_ends) > 2 * _RUNS_CLOSE_UP
    whole, *close_up = figure.subplots(1, 1 + is_long, squeeze=False)[0]
    lines = _draw_until(whole, ranks, len(sequence))
    whole.set_title("Output against the ideal (dashed)")
    for axes in close_up:
        _draw_until(axes, ranks, int(run_ends[_RUNS_CLOSE_UP - 1]))
        axes.set_title(f"The first {_RUNS_CLOSE_UP} runs")
    some = f"Largest {len(shown)} of {len(demand):,}" if len(shown) < len(demand) else None
    figure.legend(
        lines, [shortened(model, _LONGEST_LABEL) for model in shown], title=some, loc="outside right upper"
    )


def _draw_until(axes: "Axes", ranks: Ints, end: int) -> list["Line2D"]:
    from matplotlib.ticker import MaxNLocator

    positions = np.linspace(0, end, min(end, _MOST_STEPS) + 1).round().astype(int)
    lines = []
    for k in range(ranks.max() + 1):
        made = np.cumsum(np.append(0, ranks == k))
        ideal = end * made[-1] / len(ranks)
        axes.plot([0, end], [0, ideal], color=f"C{k}", linestyle="--", linewidth=0.8, alpha=0.7)
        lines += axes.step(positions, made[positions], where="post", color=f"C{k}")
    axes.set(xlabel="Position in the sequence", ylabel="Units made")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    return lines
