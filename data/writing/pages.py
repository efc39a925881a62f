"""A plan as one page that needs no network, to print or to pass on."""

from importlib.resources import files
from pathlib import Path

from shopbound.data.files import write_text
from shopbound.data.plots import inline_svg
from shopbound.data.presentation import Presentation, Sheet, show_cell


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
    return [
        "figure" if any(isinstance(row[k], int | float) for row in sheet.rows) else "text"
        for k in range(len(sheet.columns))
    ]
