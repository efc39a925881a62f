"""A Gantt chart's time: the marks of the wall clock, and the close-ups in which every order has room."""

import math
from datetime import datetime
from typing import TYPE_CHECKING

import numpy as np

from shopbound.data.scheduling import Scheduling
from shopbound.data.scheduling.clock_times import WallClock
from shopbound.data.scheduling.timetable import Entry

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Span = tuple[float, float]

LABELS_ACROSS = 100
"""The upright labels that fit side by side in a chart."""

_STEPS = (5, 15, 30, 60, 120, 180, 360, 720, 1440, 2880, 10_080)  # minutes
_MOST_MARKS = 14  # each needs room for "Mon 01 Mar"
_MOST_CLOSE_UPS = 15  # three working weeks, a page for each day
_UNLABELLED = 0.02  # the share of orders that may be too short for a label


def mark_times(axes: "Axes", clock: WallClock, begin: float, end: float) -> None:
    if clock.begin is None:
        axes.set_xlabel(f"Time in {clock.unit}")
        return
    step = _round_length(clock, (end - begin) / _MOST_MARKS)
    marks = _multiples(clock, step, begin, end)
    marks = [time for time in marks if begin <= time <= end]
    labels, day = [], None
    for moment in map(clock.moment, marks):
        named = f"{moment:%a %d %b}" if moment.date() != day else ""
        labels.append(named if step * clock.minutes >= 1440 else f"{moment:%H:%M}\n{named}")
        day = moment.date()
    axes.set_xticks(marks, labels, fontsize=8)
    axes.set_xlabel("")
    axes.grid(axis="x", color="#d9dee5", linewidth=0.5)
    axes.set_axisbelow(True)


def close_ups(instance: Scheduling, lines: dict[str, list[Entry]]) -> list[Span]:
    """Empty where the whole chart has room for its labels."""
    clock = instance._wall_clock
    runs = [(line, it) for line, own in lines.items() for it in own if it.job]
    lengths = [time for line, it in runs if it.job and (time := it.job.duration_on(line))]
    end = max(it.ends for _, it in runs)
    if not lengths or (longest := LABELS_ACROSS * float(np.quantile(lengths, _UNLABELLED))) >= end:
        return []
    step = _round_length(clock, max(longest / 2, end / _MOST_CLOSE_UPS))  # rounding up may double it
    windows = []
    for begins in _multiples(clock, step, 0, end):
        if inside := [it for _, it in runs if it.begins < begins + step and it.ends > begins]:
            windows.append((max(begins, 0), min(begins + step, max(it.ends for it in inside))))
    return windows if len(windows) > 1 else []


def _round_length(clock: WallClock, least: float) -> float:
    minutes = least * clock.minutes
    weeks = _STEPS[-1] * math.ceil(minutes / _STEPS[-1])
    return next((it for it in _STEPS if it >= minutes), weeks) / clock.minutes


def _multiples(clock: WallClock, step: float, begin: float, end: float) -> list[float]:
    """Counted from the first midnight, from the last one before `begin`."""
    zero = clock.time_of(datetime.combine(clock.begin.date(), datetime.min.time())) if clock.begin else 0
    first, last = (math.floor((time - zero) / step) for time in (begin, end))
    return [zero + step * k for k in range(first, last + 1)]
