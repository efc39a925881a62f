"""The spread of each method's gaps, and its performance profiles."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from shopbound.comparison.groups import Group
from shopbound.comparison.reporting import styles
from shopbound.comparison.rows import RunRow

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_DOTS = 120  # more would hide the box


def draw_gaps(group: Group, inches: float, figure: "Figure") -> None:
    by_method = styles.by_method(group)
    figure.set_size_inches(inches, 0.8 + 0.38 * len(by_method))
    axes, rng, everything = figure.subplots(), np.random.default_rng(0), []
    for position, (method, style) in enumerate(by_method.items()):
        gaps = np.sort([100 * run.gap for run in group.runs_of(method) if run.gap is not None])
        if not gaps.size:
            continue
        everything += gaps.tolist()
        colour, line = style["color"], {"color": style["color"]}
        axes.boxplot(
            [gaps],
            positions=[position],
            orientation="horizontal",
            widths=0.6,
            whis=(0, 100),
            patch_artist=True,
            boxprops={"facecolor": f"{colour}26", "edgecolor": colour},
            medianprops={"color": styles.INK, "linewidth": 1.6},
            whiskerprops=line,
            capprops=line,
        )
        dots = gaps[np.linspace(0, gaps.size - 1, min(gaps.size, _MOST_DOTS)).round().astype(int)]
        heights = position + rng.uniform(-0.2, 0.2, dots.size)
        axes.plot(dots, heights, "o", color=colour, markersize=3.5, alpha=0.55, markeredgewidth=0)
    styles.percent_axis(axes, everything)
    axes.set_yticks(range(len(by_method)), [styles.method_label(group, method) for method in by_method])
    axes.set_ylim(len(by_method) - 0.4, -0.6)
    axes.set_xlabel("Gap to the proven bound (%)")
    styles.tidy(axes)
    axes.grid(False, axis="y")
    axes.tick_params(axis="y", length=0, labelsize=10)


def time_ratios(group: Group) -> dict[str, list[float]]:
    """Each run's time to the best known, over the quickest such time on its instance; or infinity."""

    def seconds(run: RunRow) -> float:
        taken = run.seconds if run.seconds_to_best is None else run.seconds_to_best
        return max(taken, styles.SHORTEST_SECONDS) if run.hit_best_known and taken is not None else math.inf

    ratios: dict[str, list[float]] = {method: [] for method in group.methods}
    for instance in group.instances:
        times = {method: [seconds(run) for run in group.cells[instance, method]] for method in ratios}
        quickest = min(min(own) for own in times.values())
        for method, own in times.items():
            ratios[method] += [time / quickest if time < math.inf else time for time in own]
    return ratios


def draw_profiles(group: Group, inches: float, figure: "Figure") -> None:
    by_method, ratios = styles.by_method(group), time_ratios(group)
    figure.set_size_inches(inches, 3.1)
    quality, speed = figure.subplots(1, 2, sharey=True)
    excesses = {
        method: [math.inf if run.excess is None else 100 * run.excess for run in group.runs_of(method)]
        for method in by_method
    }
    styles.percent_axis(quality, [value for own in excesses.values() for value in own if value < math.inf])
    slowest = max((ratio for own in ratios.values() for ratio in own if ratio < math.inf), default=1.0)
    speed.set_xscale("log")
    speed.set_xlim(0.95, max(2.2, 1.3 * slowest))
    for method, style in by_method.items():
        _draw_share(quality, excesses[method], 0, style)
        _draw_share(speed, ratios[method], 1, style)
    quality.set(xlabel="Excess over the best found (%)", ylabel="Share of runs (%)", ylim=(-3, 103))
    speed.set(xlabel="Time to the best found ÷ the quickest")
    for axes, title in ((quality, "Quality"), (speed, "Speed")):
        axes.set_title(title, fontsize=10.5)
        styles.tidy(axes)
    styles.add_legend(figure, group)


def _draw_share(axes: "Axes", values: Sequence[float], start: float, style: dict[str, Any]) -> None:
    """The share of the values that are at most x."""
    ordered = np.sort(values)
    steps = np.unique([start, *ordered[np.isfinite(ordered)], axes.get_xlim()[1]])
    axes.step(
        steps, 100 * np.searchsorted(ordered, steps, side="right") / ordered.size, where="post", **style
    )
