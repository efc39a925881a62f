"""The picture of a plan: each machine's load, and the cost of each period."""

from typing import TYPE_CHECKING, Any

import numpy as np

from shopbound.core.wording import shortened
from shopbound.data.flow_shop import scoring
from shopbound.data.flow_shop.plant import Plant
from shopbound.data.flow_shop.scoring import Quantities

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_MACHINES = 40  # rows that fit a page
_MOST_PERIOD_LABELS = 26  # more would overlap
_LONGEST_LABEL = 24  # letters; a longer one squeezes the plot


def draw_plan(plant: Plant, quantities: Quantities, figure: "Figure") -> None:
    limited = np.flatnonzero(np.isfinite(plant.capacity).any(axis=1))
    if not limited.size:
        _draw_costs(plant, quantities, figure.subplots())
        return
    height = 0.6 + 0.26 * min(limited.size, _MOST_MACHINES)
    figure.set_size_inches(9, height + 3.2)
    above, below = figure.subplots(2, 1, sharex=True, height_ratios=[height, 2.2])
    _draw_loads(plant, quantities, limited, above)
    _draw_costs(plant, quantities, below)


def _draw_loads(plant: Plant, quantities: Quantities, machines: Any, axes: Any) -> None:
    capacity = plant.capacity[machines]
    shares = 100 * scoring.load(plant, quantities.make)[machines] / np.where(capacity > 0, capacity, np.nan)
    shown = np.sort(np.argsort(-np.nansum(shares, axis=1), kind="stable")[:_MOST_MACHINES])
    shares = shares[shown]
    image = axes.imshow(shares, cmap="Blues", vmin=0, vmax=100, aspect="auto", interpolation="nearest")
    axes.set_yticks(
        range(len(shown)), [shortened(plant.machines[m], _LONGEST_LABEL) for m in machines[shown]]
    )
    which = f", on the {len(shown)} busiest machines" if len(shown) < len(machines) else ""
    axes.set_title(f"Load as a percentage of capacity{which}")
    if plant.periods > _MOST_PERIOD_LABELS:
        axes.figure.colorbar(image, cax=axes.inset_axes((1.02, 0, 0.02, 1)))
        return
    for (row, t), share in np.ndenumerate(shares):
        text = "closed" if np.isnan(share) else str(int(share + 1e-6))  # so that 100 means full
        axes.text(t, row, text, ha="center", va="center", size=8, color="white" if share > 65 else "black")


def _draw_costs(plant: Plant, quantities: Quantities, axes: Any) -> None:
    below = np.zeros(plant.periods)
    for k, (kind, costs) in enumerate(scoring.costs_by_kind(plant, quantities).items()):
        if costs.any():
            axes.bar(range(plant.periods), costs, bottom=below, label=kind, color=f"C{k}")
            below = below + costs
    axes.use_sticky_edges = False  # else an empty bar on top of the highest leaves no margin
    axes.set_ylim(bottom=0)
    ticks = range(0, plant.periods, -(-plant.periods // _MOST_PERIOD_LABELS))
    labels = [shortened(plant.period_names[t], _LONGEST_LABEL) for t in ticks]
    crowded = len(labels) * (max(map(len, labels)) + 1) > 80
    axes.set_xticks(ticks, labels, rotation=90 if crowded else 0)
    axes.set_xlabel("period")
    axes.set_title("Cost by kind")
    axes.yaxis.set_major_formatter("{x:,.10g}")
    if below.any():
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), reverse=True)
