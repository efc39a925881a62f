"""A Gantt chart: jobs, changeovers, closed hours and late jobs, on a bar for each line."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from shopbound.core.wording import shortened
from shopbound.data.scheduling import Scheduling
from shopbound.data.scheduling.kept import KEPT_STAGE
from shopbound.data.scheduling.timetable import Entry
from shopbound.views.changeover.level_colours import named_colours
from shopbound.views.scheduling.time_axis import LABELS_ACROSS, Span, mark_times

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Light enough for black text, and without red, which marks a late job.
_COLOURS = (
    "#9ecae1",
    "#a1d99b",
    "#fdd08a",
    "#c5b8e0",
    "#f3eb8f",
    "#8fd8d2",
    "#d9bf9c",
    "#f5c4e1",
    "#b9c6f5",
    "#c9dc87",
)
_CHANGEOVER: dict[str, Any] = {"facecolor": "#30363d"}
_LATE: dict[str, Any] = {"facecolor": "#d1242f"}
_CLOSED: dict[str, Any] = {"facecolor": "#eceef1", "edgecolor": "#c3c8cf", "hatch": "////", "linewidth": 0}
_INCHES, _LETTERS_ACROSS = 11, 150  # the chart's width, and the letters of a label's size that fit in it
_LONGEST_NAME, _LONGEST_UPRIGHT = 20, 12
_MOST_LEVELS_NAMED = len(_COLOURS)


def draw_gantt(
    instance: Scheduling, lines: dict[str, list[Entry]], figure: "Figure", window: Span | None = None
) -> None:
    """With a `window`, only those times."""
    from matplotlib.patches import Patch

    upright = min(_LONGEST_UPRIGHT, max(len(job.id) for job in instance.jobs))
    figure.set_size_inches(_INCHES, min(40, 1.3 + max(0.55, 0.08 * upright) * len(lines)))
    axes = figure.subplots()
    entries = [entry for own in lines.values() for entry in own]
    begin = min(entry.change_begins if entry.change else entry.begins for entry in entries)
    width = max(entry.ends for entry in entries) - begin or 1.0
    if window is not None:
        begin, width = window[0], window[1] - window[0]
    is_coloured = instance.stages and instance.stages[0].name != KEPT_STAGE
    levels = Counter(job.levels[0] for job in instance.jobs if is_coloured)
    colour = _colours([level for level, _ in levels.most_common()])
    is_closed = False
    for row, line in enumerate(instance.lines):
        closed = [
            span
            for span in sorted([(begin, line.available), *(line.closed or ())])
            if span[1] > max(span[0], begin) and span[0] < begin + 1.005 * width
        ]
        is_closed |= any(span[0] < begin + width for span in closed)
        _bars(axes, closed, row - 0.5, 1, **_CLOSED)
        _draw_line(axes, row, lines[line.name], closed, colour, (begin, begin + width))
    axes.set_yticks(range(len(lines)), [shortened(name, _LONGEST_NAME) for name in lines])
    axes.set(xlim=(begin, begin + 1.005 * width), ylim=(len(lines) - 0.5, -0.5), xlabel="Time")
    if instance.unit or instance.begin:
        mark_times(axes, instance._wall_clock, begin, begin + width)
    axes.tick_params(axis="y", length=0)
    key = [
        Patch(facecolor=own, edgecolor="#57606a", linewidth=0.4, label=shortened(level, _LONGEST_NAME))
        for level, own in colour.items()
    ]
    if not 0 < len(key) <= _MOST_LEVELS_NAMED:
        label = f"Job, coloured by {shortened(instance.stages[0].name, _LONGEST_NAME)}" if key else "Job"
        key = [Patch(facecolor=_COLOURS[0], label=label)]
    marks = [
        ("Changeover", _CHANGEOVER, any(entry.change for entry in entries)),
        ("Late", _LATE, any(entry.late_by for entry in entries)),
        ("Closed", _CLOSED, is_closed),
    ]
    key += [Patch(label=name, **style) for name, style, is_shown in marks if is_shown]
    figure.legend(
        key, [str(it.get_label()) for it in key], loc="outside upper left", ncols=min(len(key), 7), fontsize=9
    )


def _draw_line(
    axes: "Axes", row: int, entries: list[Entry], closed: list[Span], colour: dict[str, str], window: Span
) -> None:
    width = window[1] - window[0]
    entries = [it for it in entries if it.ends >= window[0] and it.change_begins <= window[1]]
    changes = [part for it in entries for part in _open_parts(it.change_begins, it.change_ends, closed)]
    _bars(axes, changes, row - 0.19, 0.32, **_CHANGEOVER)
    jobs, colours, late = [], [], []
    for entry in entries:
        if entry.job is None:
            continue
        parts = list(_open_parts(entry.begins, entry.ends, closed)) or [(entry.ends, entry.ends)]
        jobs += parts
        colours += [colour[entry.job.levels[0]] if colour else _COLOURS[0]] * len(parts)
        late += parts if entry.late_by else []
        for begins, ends in parts:
            _label(axes, row, entry.job.id, (max(begins, window[0]), min(ends, window[1])), width)
    outline = 0.4 if len(jobs) < 100 else 0.1
    _bars(axes, jobs, row - 0.42, 0.78, facecolors=colours, edgecolor="#57606a", linewidth=outline)
    _bars(axes, late, row + 0.36, 0.12, edgecolor=_LATE["facecolor"], **_LATE)


def _label(axes: "Axes", row: int, job: str, part: Span, width: float) -> None:
    """Flat where there is room, else upright, else not at all."""
    share, label = (part[1] - part[0]) / width, shortened(job, _LONGEST_NAME)
    is_flat = _LETTERS_ACROSS * share > len(label)
    if is_flat or (LABELS_ACROSS * share > 1 and len(label) <= _LONGEST_UPRIGHT):
        turn = 0 if is_flat else 90
        axes.text(sum(part) / 2, row - 0.03, label, ha="center", va="center", fontsize=7, rotation=turn)


def _colours(levels: Sequence[str]) -> dict[str, str]:
    """Names of colours get a tint of their own, which is light enough for black text."""
    from matplotlib.colors import to_hex

    named = named_colours(levels)
    tints = {level: to_hex((0.5 + r / 2, 0.5 + g / 2, 0.5 + b / 2)) for level, (r, g, b) in named.items()}
    return {level: tints.get(level, _COLOURS[k % len(_COLOURS)]) for k, level in enumerate(levels)}


def _open_parts(begins: float, ends: float, closed: Sequence[Span]) -> Iterator[Span]:
    for closes, opens in closed:
        if closes >= ends:
            break
        if closes > begins:
            yield begins, closes
        begins = max(begins, opens)
    if begins < ends:
        yield begins, ends


def _bars(axes: "Axes", spans: Sequence[Span], top: float, height: float, **style: Any) -> None:
    if spans:
        axes.broken_barh([(begins, ends - begins) for begins, ends in spans], (top, height), **style)
