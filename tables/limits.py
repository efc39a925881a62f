"""How large a table may be. Each limit is checked before the work that it bounds."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from shopbound.core.errors import InputError
from shopbound.data.spreadsheets import MOST_COLUMNS, MOST_ROWS

MOST_CELLS = 10_000_000
_SPARE_ROWS = 1_000


class Cap(NamedTuple):
    """A lower limit for one kind of table, to refuse one that is far past it before its cells are read."""

    rows: int
    cells: int
    refusal: str

    def check(self, source: str, lines: Iterable[Sequence[object]]) -> None:
        """Rows to spare are left for titles and totals, so the caller still checks the table itself."""
        rows = cells = 0
        for line in lines:
            filled = len(line) - line.count("")
            rows += filled > 0
            cells += filled * (rows > 1)
            if rows > self.rows + _SPARE_ROWS or cells > self.cells + _SPARE_ROWS * filled > self.cells:
                raise InputError(f"{source}: {self.refusal}")


def too_large(source: str) -> InputError:
    return InputError(
        f"{source}: is too large to read. The limits are {MOST_ROWS:,} rows, {MOST_COLUMNS:,} columns and "
        f"{MOST_CELLS:,} cells. Delete stray cells far from the table, or copy what is needed to a new file."
    )


def check_size(source: str, *, cells: int, rows: int = 0, columns: int = 0) -> None:
    if cells > MOST_CELLS or rows > MOST_ROWS or columns > MOST_COLUMNS:
        raise too_large(source)
