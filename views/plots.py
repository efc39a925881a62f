"""Figures, drawn without a screen. Users' text is never read as mathematics or markup."""

import io
import re
import threading
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from shopbound.core.files import writing
from shopbound.core.front import Front
from shopbound.core.wording import show_number

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Draw = Callable[["Figure"], None]

PLOT_SUFFIXES = (".png", ".svg", ".pdf")

_STYLE = {
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.titlelocation": "left",
    "legend.frameon": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "shopbound",
}
_style_lock = threading.Lock()  # matplotlib's settings are global


def render(draw: Draw, kind: str) -> bytes:
    """Letters that the usual font lacks, as Chinese ones, come from any installed font that has them."""
    picture, lacking = _render(draw, kind, [])
    if lacking and (fonts := _fonts_with(lacking)):
        picture, lacking = _render(draw, kind, fonts)
    if lacking:
        fault = f"no installed font has the letters {''.join(sorted(lacking))[:8]}, so they show as boxes."
        mend = "For Chinese, Japanese or Korean, install Noto Sans CJK (the package fonts-noto-cjk)."
        warnings.warn(f"{fault} {mend}", stacklevel=2)
    return picture


def _render(draw: Draw, kind: str, fonts: list[str]) -> tuple[bytes, set[str]]:
    """The picture, and the letters that no font had."""
    import matplotlib
    from matplotlib.figure import Figure

    picture, style = io.BytesIO(), _STYLE | {"font.family": ["sans-serif", *fonts]}
    with _style_lock, matplotlib.rc_context(style), warnings.catch_warnings(record=True) as heard:  # type: ignore[arg-type]
        warnings.filterwarnings("always", message="Glyph .* missing")
        figure = Figure(figsize=(9, 4.5), dpi=130, layout="constrained")
        draw(figure)
        blank = dict.fromkeys(("Date", "Creator", "Format", "Type")) if kind == "svg" else None
        figure.savefig(picture, format=kind, metadata=blank)
    codes = (re.match(r"Glyph (\d+)", str(it.message)) for it in heard)
    return picture.getvalue(), {chr(int(code[1])) for code in codes if code}


def _fonts_with(letters: set[str]) -> list[str]:
    """The files are searched afresh, as Matplotlib's list misses a font that was installed after it."""
    from matplotlib import font_manager, ft2font

    names, lacking = [], set(letters)
    paths = font_manager.findSystemFonts()
    for path in sorted(paths, key=lambda path: ("Regular" not in path, "Sans" not in path, path)):
        with suppress(OSError, RuntimeError):
            font = ft2font.FT2Font(path)
            if font.scalable and (found := {it for it in lacking if font.get_char_index(ord(it))}):
                font_manager.fontManager.addfont(path)
                names.append(font.family_name)
                lacking -= found
    return names


def inline_svg(draw: Draw) -> str:
    """An <svg> element for a page. Matplotlib escapes the text in it."""
    document = render(draw, "svg").decode()
    return document[document.index("<svg") :]


def save_plot(draw: Draw, path: Path) -> None:
    picture = render(draw, path.suffix.lower()[1:])
    with writing(path) as scratch:
        scratch.write_bytes(picture)


def draw_front(front: Front, figure: "Figure") -> None:
    from matplotlib.ticker import LogLocator, MaxNLocator

    axes = figure.subplots()
    values = [[point.values[k] for point in front.points] for k in (0, 1)]
    axes.step(*values, where="post", color="0.7", linewidth=1)
    axes.plot(*values, "o", markersize=5)
    for axis, name, own in zip((axes.xaxis, axes.yaxis), front.objectives, values, strict=True):
        axis.set_label_text(name)
        axis.set_major_locator(MaxNLocator(integer=all(value.is_integer() for value in own), min_n_ticks=1))
    if values[0][-1] > 20 * values[0][0] > 0:  # or one far point squeezes the rest against the edge
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.xaxis.set_major_formatter(lambda value, _: show_number(value))
        axes.minorticks_off()
    axes.set_title(
        "Every efficient trade-off" if front.complete else "The best trade-offs found (not proved)"
    )
    axes.grid(alpha=0.3)
