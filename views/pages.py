"""A plan as one page that needs no network, to print or to pass on."""

from importlib.resources import files
from pathlib import Path

from shopbound.core.files import write_text
from shopbound.core.wording import show_cell
from shopbound.data.cells import is_number
from shopbound.views.plots import inline_svg
from shopbound.views.presentation import Presentation, Sheet

_LONGEST_UNWRAPPED = 20  # ids and dates are shorter, and must not break


def write_page(path: Path, presentation: Presentation, verdict: str, footer: str) -> None:
    import jinja2

    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"cell": show_cell, "kinds": column_kinds}
    template = environment.from_string((files(__package__) / "plan.html").read_text(encoding="utf-8"))
    pictures = [inline_svg(draw) for draw in (presentation.draw, *presentation.close_ups)]
    write_text(path, template.render(plan=presentation, verdict=verdict, pictures=pictures, footer=footer))


def column_kinds(sheet: Sheet) -> list[str]:
    """Figures go to the right, and only long text may wrap."""

    def kind(k: int) -> str:
        cells = [row[k] for row in sheet.rows if row[k] not in (None, "")]
        if any(isinstance(cell, int | float) for cell in cells) or all(map(is_number, cells)):
            return "figure"
        return "text" if any(len(str(cell)) > _LONGEST_UNWRAPPED for cell in cells) else "word"

    return [kind(k) for k in range(len(sheet.columns))]
