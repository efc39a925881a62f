"""The picture of a module stock."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from shopbound.core.wording import shortened

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_BARS = 25  # rows that fit a page
_LONGEST_LABEL = 56  # letters, or about half the figure's width


def draw_stock(
    use: Sequence[tuple[Sequence[str], float]], share_taking: Mapping[int, float], figure: "Figure"
) -> None:
    """`use` has each module's share of demand, falling; `share_taking` the share that takes k modules."""
    from matplotlib.ticker import MaxNLocator, PercentFormatter

    shown = use[:_MOST_BARS]
    figure.set_size_inches(10, max(3.5, 1.2 + 0.22 * len(shown)))
    modules, counts = figure.subplots(1, 2, width_ratios=(3, 2))
    bars = modules.barh(range(len(shown)), [share for _, share in shown])
    modules.bar_label(bars, fmt="{:.1%}", padding=2, fontsize=8)
    labels = [shortened(", ".join(names), _LONGEST_LABEL) for names, _ in shown]
    modules.set_yticks(range(len(shown)), labels, fontsize=8)
    modules.set_ylim(len(shown) - 0.4, -0.6)
    modules.margins(x=0.15)
    modules.xaxis.set_major_formatter(PercentFormatter(1))
    modules.xaxis.set_major_locator(MaxNLocator(4))
    modules.set_xlabel("Share of demand that uses it")
    modules.set_title("Modules" if shown == use else f"The {len(shown)} most used of {len(use):,} modules")
    counts.bar(list(share_taking), list(share_taking.values()), color="C1")
    counts.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    counts.yaxis.set_major_formatter(PercentFormatter(1))
    counts.set_xlabel("Modules in a product")
    counts.set_title("Share of demand")
