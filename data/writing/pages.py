"""A plan as one page that needs no network, to print or to pass on."""

from importlib.resources import files
from pathlib import Path

from shopbound.data.files import write_text
from shopbound.data.plots import inline_svg
from shopbound.data.presentation import Presentation, Sheet, show_cell
from shopbound.data.tables.numbers import is_number


def write_page(path: Path, presentation: Presentation, verdict: str, footer: str) -> None:
    import jinja2

    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"cell": show_cell, "alignments": _alignments}
    template = environment.from_string((files(__package__) / "plan.html").read_text(encoding="utf-8"))
    picture = inline_svg(presentation.draw)
    write_text(path, template.render(plan=presentation, verdict=verdict, picture=picture, footer=footer))


def _alignments(sheet: Sheet) -> list[str]:
    def is_figures(k: int) -> bool:
        cells = [row[k] for row in sheet.rows if row[k] not in (None, "")]
        return any(isinstance(cell, int | float) for cell in cells) or all(map(is_number, cells))

    return ["figure" if is_figures(k) else "text" for k in range(len(sheet.columns))]
