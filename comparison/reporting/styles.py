"""What the report's figures share: each method's colour and dash, its label, and the axes' ticks."""

from typing import TYPE_CHECKING, Any

from shopbound.comparison.findings import on_one_line
from shopbound.comparison.groups import Group

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

INK, GRID = "#1c2430", "#e3e7ec"
SHORTEST_SECONDS = 0.001  # a shorter time says more about the machine than about the method

# Okabe and Ito's colours, which the colour-blind can tell apart; dashes and markers survive a grey print.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a5c3e", "#777777")
_DASHES = ("-", (0, (5, 1.5)), (0, (1.2, 1.2)), (0, (6, 1.5, 1.2, 1.5)), (0, (2.5, 1.2)))
_MARKERS = "os^Dvx+"  # seven, so that no two of 35 methods have the same dash and marker
LETTERS_AN_INCH = 12  # at the size of a legend or a title


def by_method(group: Group) -> dict[str, dict[str, Any]]:
    """By method, best first."""
    return {
        row.method: {
            "color": _COLOURS[k % len(_COLOURS)],
            "linestyle": _DASHES[k % len(_DASHES)],
            "linewidth": 1.5,
            "marker": _MARKERS[k % len(_MARKERS)],
            "markersize": 4.5,
            "markerfacecolor": "white",
            "markevery": (0.04 * k % 0.2, 0.2),  # staggered, so that lines which coincide all show
        }
        for k, row in enumerate(group.summary)
    }


def label(name: str, most: int = 36) -> str:
    text = on_one_line(name)
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"


def method_label(group: Group, method: str) -> str:
    return label(method) + group.marked(method, " (reconstruction)").removeprefix(method)


def add_legend(figure: "Figure", group: Group, others: dict[str, dict[str, Any]] | None = None) -> None:
    """Under the axes, which keep their height."""
    from matplotlib.lines import Line2D

    styles = [(method_label(group, method), style) for method, style in by_method(group).items()]
    styles += (others or {}).items()
    labels, letters = [name for name, _ in styles], int(LETTERS_AN_INCH * figure.get_figwidth())
    columns = max(1, min(len(labels), letters // (max(map(len, labels)) + 8)))
    figure.set_figheight(figure.get_figheight() + 0.15 + 0.22 * -(-len(labels) // columns))
    handles = [
        Line2D([], [], **{key: it for key, it in style.items() if key != "markevery"}) for _, style in styles
    ]
    figure.legend(handles, labels, loc="outside lower center", ncols=columns, handlelength=3, fontsize=9.5)


def tidy(axes: "Axes") -> None:
    axes.grid(color=GRID, linewidth=0.7)
    axes.set_axisbelow(True)
    axes.tick_params(labelsize=9)
    for axis in (axes.xaxis, axes.yaxis):
        if axis.get_scale() != "linear":
            _plain_ticks(axis)


def _plain_ticks(axis: "Axis") -> None:
    """Matplotlib would write powers of ten as mathematics, which our figures never parse."""
    from matplotlib.ticker import FixedLocator, LogLocator, NullLocator

    low, high = axis.get_view_interval()
    if axis.get_scale() == "symlog":
        least = axis.get_transform().linthresh  # type: ignore[attr-defined]
        steps = (1, 2, 5) if high < 150 * least else (1,)
        axis.set_major_locator(FixedLocator([0, *(least * it * 10**k for k in range(12) for it in steps)]))
    elif high < 300 * low:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 20 * low else (1, 3)))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(lambda value, _: f"{value:,.10g}")


def percent_axis(axes: "Axes", percents: list[float]) -> None:
    """Linear near 0 and logarithmic beyond, where small values would be lost beside large ones."""
    positive = sorted(value for value in percents if value > 0)
    top = max(positive, default=1.0)
    if positive and top > 20 * positive[len(positive) // 4] and top > 2:
        threshold = 1.0 if top > 20 else 0.1
        axes.set_xscale("symlog", linthresh=threshold, linscale=0.6)
        axes.set_xlim(-0.12 * threshold, 1.4 * top)
    else:
        axes.set_xlim(-0.02 * top, 1.05 * top)
