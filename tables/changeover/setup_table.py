"""What a matrix and a list of pairs have in common: a cell for each change of level."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from shopbound.core.wording import Cell
from shopbound.data.cells import is_error, is_number
from shopbound.tables import Grid, Row, fold
from shopbound.tables.table import SAMPLE_ROWS
from shopbound.tables.units import NO_UNIT, Unit, minutes_of, split_unit

ANY = "*"
FORBIDDEN = frozenset({"x", "×", "forbidden", "inf", "∞"})
BLANK = frozenset({"", "-", "--", "n/a"})

Spot = tuple[Row, int]
Spots = Callable[[str, str], Spot | None]
"""Where the cost from one folded level to another stands."""


@dataclass(frozen=True, kw_only=True)
class SetupTable:
    """Cells are read only when needed, so a fault among changes that no order makes stops nothing."""

    grid: Grid
    levels: Sequence[str]
    """The levels it names, in its own order."""
    entered: frozenset[str]
    """The folded levels that it has some change to."""
    spot: Spots
    account: Callable[[str], None]
    """Puts it on the receipt, given what it holds."""
    unit: Callable[[Row, int], Unit] = lambda row, column: NO_UNIT
    """That of a plain figure."""
    lines: Mapping[str, Spots] = field(default_factory=dict)
    """Each line's own costs, by its name, where a list has a column of lines."""
    other_lines: Spots | None = None
    """Those of a line that such a list does not name."""
    is_labelled: bool = True


def is_cost(cell: Cell) -> bool:
    """A number, a duration, a price, a ban or a blank: what may stand where a cost does."""
    if not isinstance(cell, str) or is_number(cell) or fold(cell) in FORBIDDEN or fold(cell) in BLANK:
        return True
    found = split_unit(cell)
    return minutes_of(cell) is not None or (found is not None and found[1].is_cost)


def holds_costs(cells: Sequence[Cell]) -> bool:
    """Judged by most of its filled cells, so that a slip or a failed formula is reported where it is."""
    filled = [cell for cell in cells[:SAMPLE_ROWS] if cell is not None]
    return bool(filled) and 2 * sum(is_cost(cell) or is_error(cell) for cell in filled) >= len(filled)


def is_counter(cells: Sequence[Cell]) -> bool:
    """0, 1, 2… or 1, 2, 3…, as programs label rows and columns that have no names."""
    first = 1 if cells and fold(cells[0]) == "1" else 0
    return len(cells) > 1 and all(fold(cell) == str(k) for k, cell in enumerate(cells, first))
