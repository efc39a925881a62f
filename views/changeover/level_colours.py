"""A colour for each level of a stage."""

import colorsys
import math
from collections.abc import Sequence

Colour = tuple[float, float, float]

_LEAST_APART = 0.08  # two nearer colours look alike in a narrow band
_GOLDEN = 0.618034  # steps of this size round the hues keep neighbours apart


def level_colours(levels: Sequence[str], stage: int) -> dict[str, Colour]:
    distinct = list(dict.fromkeys(levels))
    own = named_colours(distinct)
    return {level: own.get(level) or _nth(k, stage) for k, level in enumerate(distinct)}


def named_colours(distinct: Sequence[str]) -> dict[str, Colour]:
    """Levels that are mostly names of colours get those colours, since "red" drawn in blue misleads."""
    own = {level: colour for level in distinct if (colour := _named(level)) is not None}
    if 2 * len(own) <= len(distinct):
        own = {}
    shown: list[Colour] = []
    for level, colour in own.items():
        if any(math.dist(colour, other) < _LEAST_APART for other in shown):  # as ivory and cream are
            red, green, blue = (0.88 * part for part in colour)
            own[level] = red, green, blue
        shown.append(own[level])
    return own


def text_colour_on(colour: Colour) -> str:
    red, green, blue = colour
    return "black" if 0.3 * red + 0.59 * green + 0.11 * blue > 0.5 else "white"


def _named(level: str) -> Colour | None:
    from matplotlib.colors import CSS4_COLORS, XKCD_COLORS, to_rgb

    name = level.lower().replace("_", " ").replace("gray", "grey")
    code = XKCD_COLORS.get(f"xkcd:{name}") or CSS4_COLORS.get(name.replace(" ", ""))
    return None if code is None else to_rgb(code)


def _nth(k: int, stage: int) -> Colour:
    hue = (0.58 + 0.23 * stage + _GOLDEN * k) % 1
    return colorsys.hls_to_rgb(hue, (0.42, 0.8, 0.62)[k % 3], 0.5)
