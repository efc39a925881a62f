"""A coloured band for each stage, as listed and as planned, over the cost of each changeover."""

import math
from collections.abc import Sequence
from itertools import accumulate, groupby
from typing import TYPE_CHECKING

from rich.cells import cell_len

from shopbound.core.wording import shortened, show_number
from shopbound.data.changeover.instance import Changeover
from shopbound.data.changeover.line_up import LineUp
from shopbound.views.changeover.level_colours import Colour, level_colours, text_colour_on

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_WIDTH, _BAND, _BARS = 10.0, 0.42, 0.55  # inches
_LETTERS_ACROSS = 135  # of small type, in the figure's width
_PIXELS = 3_000  # across a band, with some to spare for print
_MOST_IN_KEY = 30  # more colours cannot be told apart
_LONGEST_LABEL = 20  # letters; so that the key keeps several columns
_MOST_OUTLINED, _MOST_VECTOR_SHAPES = 120, 2_000  # past these, outlines hide the colours, and an SVG swells


def draw_line_ups(instance: Changeover, before: LineUp, planned: LineUp, figure: "Figure") -> None:
    stages = len(instance.stages)
    colours = [level_colours([levels[k] for levels in planned.levels], k) for k in range(stages)]
    bands = min(_BAND * stages, 6.0)
    panels = figure.subplots(4, 1, sharex=True, height_ratios=[bands, _BARS, bands, _BARS])
    dearest = max(cost or 0 for line_up in (before, planned) for cost in line_up.step_costs) or 1
    named: set[tuple[int, str]] = set()
    halves = {"As listed": (before, *panels[:2]), "Planned": (planned, *panels[2:])}
    for title, (line_up, top, bottom) in halves.items():
        cost = "makes a forbidden change" if line_up.objective is None else show_number(line_up.objective)
        top.set_title(f"{title}: {cost}", fontweight="bold", fontsize=11)
        named = {(k, level) for k in range(stages) for level in _band(top, line_up, k, colours[k])}
        top.set_yticks(range(stages), [shortened(stage.name, 18) for stage in instance.stages])
        top.set(ylim=(stages - 0.5, -0.5), frame_on=False)
        top.tick_params(length=0, labelsize=9)
        _bars(bottom, line_up, dearest)
    has_orders = any(batch.orders for batch in instance.batches)
    panels[-1].set(xlim=(0, sum(planned.sizes)), xlabel=f"{'orders' if has_orders else 'batches'} run")
    panels[-1].locator_params(axis="x", integer=True)
    key_lines = _key(figure, instance, colours, named)
    figure.set_size_inches(_WIDTH, 2 * (bands + _BARS) + 1.4 + 0.2 * key_lines)


def _band(axes: "Axes", line_up: LineUp, stage: int, colours: dict[str, Colour]) -> set[str]:
    """Returns the levels whose names found room in it."""
    runs, left = [], 0
    for level, entries in groupby(zip(line_up.levels, line_up.sizes, strict=True), lambda e: e[0][stage]):
        width = sum(size for _, size in entries)
        runs.append((level, left, width))
        left += width
    # Of the runs that start within one pixel, the last stands for all: only it can be wider.
    pixels = ([*group] for _, group in groupby(runs, lambda run: _PIXELS * run[1] // left))
    seen = [(own[-1][0], own[0][1], sum(width for _, _, width in own)) for own in pixels]
    axes.broken_barh(
        [(start, width) for _, start, width in seen],
        (stage - 0.44, 0.88),
        facecolors=[colours[level] for level, _, _ in seen],
        edgecolors="0.35",
        linewidths=0.4 if len(runs) <= _MOST_OUTLINED else 0,
        antialiased=len(runs) <= _MOST_OUTLINED,
        rasterized=len(runs) > _MOST_VECTOR_SHAPES,
    )
    named = set()
    for level, start, width in runs:
        label = shortened(level, _LONGEST_LABEL)
        if cell_len(label) + 0.7 <= _LETTERS_ACROSS * width / left:
            colour = text_colour_on(colours[level])
            axes.text(start + width / 2, stage, label, ha="center", va="center", fontsize=7.5, color=colour)
            named.add(level)
    return named


def _bars(axes: "Axes", line_up: LineUp, dearest: float) -> None:
    """A forbidden change is a red bar of full height."""
    starts = accumulate(line_up.sizes, initial=0)
    steps = [(x, cost) for x, cost in zip(starts, line_up.step_costs, strict=False) if cost != 0]
    total = sum(line_up.sizes)
    pixels = groupby(steps, lambda step: _PIXELS * step[0] // total)
    steps = [max(own, key=lambda step: math.inf if step[1] is None else step[1]) for _, own in pixels]
    axes.vlines(
        [x for x, _ in steps],
        0,
        [dearest if cost is None else cost for _, cost in steps],
        colors=["tab:red" if cost is None else "0.25" for _, cost in steps],
        linewidth=min(3.0, max(0.4, 250 / total)),
        rasterized=len(steps) > _MOST_VECTOR_SHAPES,
        clip_on=False,
    )
    axes.set(ylim=(0, dearest))
    axes.set_yticks([0, dearest], ["0", show_number(dearest)])
    axes.set_ylabel("changeover", rotation=0, ha="right", va="center", fontsize=9)
    axes.tick_params(labelsize=8)


def _key(
    figure: "Figure", instance: Changeover, colours: Sequence[dict[str, Colour]], named: set[tuple[int, str]]
) -> int:
    """A key for the stages that have few levels, and some without a name in the plan. Returns its lines."""
    from matplotlib.patches import Patch

    entries: list[tuple[str, Colour]] = []
    for k, (stage, own) in enumerate(zip(instance.stages, colours, strict=True)):
        if len(entries) + len(own) <= _MOST_IN_KEY and any((k, level) not in named for level in own):
            name = shortened(stage.name, 12)
            entries += [(f"{name}: {shortened(level, _LONGEST_LABEL)}", own[level]) for level in own]
    if not entries:
        return 0
    columns = max(1, min(8, _LETTERS_ACROSS // (max(cell_len(label) for label, _ in entries) + 6)))
    patches = [Patch(facecolor=colour, edgecolor="0.35", linewidth=0.4) for _, colour in entries]
    figure.legend(
        patches, [label for label, _ in entries], loc="outside lower center", ncols=columns, fontsize=8
    )
    return -(-len(entries) // columns)
