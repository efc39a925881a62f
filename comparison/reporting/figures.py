"""Which plots a group has, and each as a PDF for a manuscript."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from shopbound.comparison.groups import Group
from shopbound.comparison.reporting.convergence import draw_convergence, shown_instances
from shopbound.comparison.reporting.distributions import draw_gaps, draw_profiles
from shopbound.core.files import make_folder
from shopbound.views.plots import Draw, save_plot

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SCREEN_INCHES = 9.0
_PRINT_INCHES = 6.3  # scaled to an article's 4.8 in, the smallest labels are still 7 pt
_OUR_FILE = re.compile(r"\d+-[a-z0-9-]*-(gaps|profiles|convergence)\.pdf")


def plots(group: Group, inches: float) -> dict[str, Draw]:
    """Those that have data. An interrupted campaign has none: drawing takes seconds, and Ctrl-C must not."""
    kinds: dict[str, tuple[Callable[[Group, float, Figure], None], bool]] = {
        "gaps": (draw_gaps, any(row.best_gap is not None for row in group.by_instance)),
        "profiles": (draw_profiles, any(row.solved for row in group.summary)),
        "convergence": (draw_convergence, bool(shown_instances(group))),
    }
    return {
        kind: partial(draw, group, inches)
        for kind, (draw, has_data) in kinds.items()
        if has_data and not group.partial
    }


def write_figures(groups: Sequence[Group], folder: Path) -> None:
    """An earlier report's figures are removed, so that none of them passes for this one's."""
    for file in folder.glob("*.pdf"):
        if _OUR_FILE.fullmatch(file.name):
            file.unlink()
    for number, group in enumerate(groups, 1):
        name = "-".join(re.findall("[a-z0-9]+", group.name.lower().partition(",")[0]))
        for kind, draw in plots(group, _PRINT_INCHES).items():
            make_folder(folder)
            save_plot(partial(_for_print, draw), folder / f"{number}-{name}-{kind}.pdf")


def _for_print(draw: Draw, figure: "Figure") -> None:
    import matplotlib

    matplotlib.rcParams["pdf.fonttype"] = 42  # publishers refuse Type 3; `save_plot` restores the setting
    draw(figure)
