"""What a matrix and a list of pairs have in common: a cell for each change of level."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from shopbound.core.wording import Cell
from shopbound.data.cells import is_number
from shopbound.tables import Grid, Row, fold

ANY = "*"
FORBIDDEN = frozenset({"x", "×", "forbidden", "inf", "∞"})
BLANK = frozenset({"", "-", "--", "n/a"})

Spot = tuple[Row, int]


@dataclass(frozen=True, kw_only=True)
class SetupTable:
    """Cells are read only when needed, so a fault among changes that no order makes stops nothing."""

    grid: Grid
    levels: Sequence[str]
    """The levels it names, in its own order."""
    entered: frozenset[str]
    """The folded levels that it has some change to."""
    spot: Callable[[str, str], Spot | None]
    """Where the cost between two folded levels stands."""
    is_labelled: bool = True


def is_cost(cell: Cell) -> bool:
    """A number, a ban or a blank: what may stand where a cost does."""
    return is_number(cell) or fold(cell) in FORBIDDEN or fold(cell) in BLANK


def holds_costs(cells: Sequence[Cell]) -> bool:
    """Judged by most of its filled cells, so that one typing slip is reported where it is."""
    filled = [cell for cell in cells[:200] if cell is not None]
    return bool(filled) and 2 * sum(map(is_cost, filled)) >= len(filled)


def is_counter(cells: Sequence[Cell]) -> bool:
    """0, 1, 2… or 1, 2, 3…, as programs label rows and columns that have no names."""
    first = 1 if cells and fold(cells[0]) == "1" else 0
    return len(cells) > 1 and all(fold(cell) == str(k) for k, cell in enumerate(cells, first))
