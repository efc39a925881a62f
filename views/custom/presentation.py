"""The values of a user's own problem, as people see them."""

from functools import partial
from typing import TYPE_CHECKING

from shopbound.core.wording import shortened
from shopbound.data.custom import Custom, Permutation, Values
from shopbound.views.presentation import Presentation, Sheet

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LONGEST_LINE = 600  # letters: a few lines of a terminal


def present(instance: Custom, solution: Values) -> Presentation:
    table = Sheet("Values", ["index", "value"], list(enumerate(solution.values)))
    return Presentation(
        title=instance.name or "Your own problem",
        facts=[("Values", shortened(" ".join(map(str, solution.values)), _LONGEST_LINE))],
        sheets=[],
        record=table,
        handout=[table],
        draw=partial(_draw, instance, solution),
    )


def _draw(instance: Custom, solution: Values, figure: "Figure") -> None:
    from matplotlib.ticker import MaxNLocator

    figure.set_size_inches(9, 3)
    axes, values = figure.subplots(), solution.values
    if isinstance(instance.space, Permutation):
        axes.plot(values, "o", markersize=4)
    else:
        axes.stairs(values, [k - 0.5 for k in range(len(values) + 1)], fill=True)
    axes.set(xlabel="Index", ylabel="Value")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
