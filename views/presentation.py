"""A solution as people see it. The terminal, workbooks, pages and plots all draw on this."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from shopbound.core.wording import Cell
from shopbound.data.receipt import Line

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Sheet:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    line: str | None = None
    """Set where the rows are a line's sequence, one for each entry: the line's name, or "" if it has none."""


@dataclass(frozen=True, kw_only=True)
class Presentation:
    title: str
    facts: Sequence[tuple[str, Cell]]
    """Headline figures, such as ("Set-ups", 12)."""
    sheets: Sequence[Sheet]
    """Tables to read: in the terminal, on the page, and as the later sheets of a workbook."""
    record: Sheet
    """The whole solution as one table, which can be read back: the CSV, and a workbook's first sheet."""
    draw: Callable[["Figure"], None]
    """Draws the solution on an empty figure, which it may resize."""
    handout: Sequence[Sheet] | None = None
    """The tables for the printed page, if they are not `sheets`."""
    close_ups: Sequence[Callable[["Figure"], None]] = ()
    """Further pictures for the page, where `draw` has no room for the details."""
    is_landscape: bool = False
    """Whether the page is printed on its side, however narrow its tables are."""
    receipt: Sequence[Line] = ()
    """How the user's tables were read."""
