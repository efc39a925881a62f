"""How each method's best objective neared the bound with time."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from shopbound.comparison.groups import Group
from shopbound.comparison.reporting import styles
from shopbound.comparison.rows import BaselineRow, RunRow, sign_of
from shopbound.core.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_PANELS = 12  # four rows of three fill a page
_MOMENTS = 200  # about one to a pixel of a panel
_BOUND: dict[str, Any] = {"color": styles.INK, "linestyle": "-", "linewidth": 0.9}


def shown_instances(group: Group) -> list[BaselineRow]:
    """All that have a timed solution. Of too many, an even choice of those that are not flat."""
    objectives: dict[str, set[float]] = {name: set() for name in group.instances}
    for run in (run for method in group.methods for run in group.runs_of(method)):
        objectives[run.instance].update(objective for _, objective in _improvements(run))
    rows = [row for row in group.baselines if objectives[row.instance]]
    if len(rows) > _MOST_PANELS:
        rows = [row for row in rows if len(objectives[row.instance]) > 1] or rows
    count = min(len(rows), _MOST_PANELS)
    return [rows[k * len(rows) // count] for k in range(count)]


def _improvements(run: RunRow) -> list[tuple[float, float]]:
    points = [(point.seconds, point.objective) for point in run.trace if point.objective is not None]
    if not points and run.objective is not None and run.seconds is not None:  # an imported run
        points = [(run.seconds, run.objective)]
    return [(max(seconds, styles.SHORTEST_SECONDS), objective) for seconds, objective in points]


def objectives_at(moments: Floats, runs: Sequence[RunRow]) -> Floats:
    """A row for each run: its best objective at each moment, or infinity before it has one."""
    rows = []
    for points in map(_improvements, runs):
        objectives = np.array([math.inf, *(objective for _, objective in points)])
        rows.append(objectives[np.searchsorted([seconds for seconds, _ in points], moments, side="right")])
    return np.array(rows)


def draw_convergence(group: Group, inches: float, figure: "Figure") -> None:
    shown, by_method = shown_instances(group), styles.by_method(group)
    columns = 2 if len(shown) == 4 else min(3, len(shown))
    rows = -(-len(shown) // columns)
    figure.set_size_inches(inches, 0.3 + rows * (0.2 + inches / 5 if columns == 3 else 2.7))
    runs = [run for method in by_method for run in group.runs_of(method)]
    times = [seconds for run in runs for seconds, _ in _improvements(run)]
    end = max(10 * min(times), 1.3 * max(*times, *(run.seconds or 0 for run in runs)))
    moments = np.geomspace(min(times), end, _MOMENTS)
    for k, baseline in enumerate(shown):
        axes = figure.add_subplot(rows, columns, k + 1)
        _draw_panel(axes, group, baseline, moments)
        title = styles.label(baseline.instance, int(styles.LETTERS_AN_INCH * inches / columns) - 5)
        axes.set_title(title + "*" * baseline.proved, fontsize=9.5)
        axes.set_xlabel("Seconds" if k >= len(shown) - columns else "")
        axes.set_ylabel("" if k % columns else "Objective")
    styles.add_legend(figure, group, {"proven bound": _BOUND})


def _draw_panel(axes: "Axes", group: Group, baseline: BaselineRow, moments: Floats) -> None:
    for method, style in styles.by_method(group).items():
        objectives = objectives_at(moments, group.cells[baseline.instance, method])
        sign = sign_of(baseline)
        objectives = sign * np.sort(np.where(np.isinf(objectives), np.inf, sign * objectives), axis=0)
        objectives[np.isinf(objectives)] = np.nan
        median = objectives[(len(objectives) - 1) // 2 : len(objectives) // 2 + 1].mean(axis=0)
        corners = _corners(objectives[0], median, objectives[-1])
        at, best, worst = moments[corners], objectives[0, corners], objectives[-1, corners]
        axes.fill_between(at, best, worst, step="post", color=style["color"], alpha=0.15, linewidth=0)
        axes.step(at, median[corners], where="post", **style)
    if baseline.bound is not None:
        axes.axhline(baseline.bound, **_BOUND, zorder=1.5)
    axes.set_xscale("log")
    axes.set_xlim(moments[0] / 1.3, moments[-1])
    low, high = axes.dataLim.intervaly
    if low > 0 and high > 5 * low:
        axes.set_yscale("log")
    axes.margins(y=0.12)  # or the bound reads as the frame
    styles.tidy(axes)


def _corners(*curves: Floats) -> list[int]:
    """Where any curve changes, and both ends: the other points would only swell the page."""
    changes = np.diff(np.nan_to_num(np.array(curves), nan=-1.0)).any(axis=0)
    return [0, *(np.flatnonzero(changes) + 1).tolist(), changes.size]
