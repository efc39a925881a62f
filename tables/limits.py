"""How large a table may be. Each limit is checked before the work that it bounds."""

from shopbound.core.errors import InputError
from shopbound.data.spreadsheets import MOST_COLUMNS, MOST_ROWS

MOST_CELLS = 10_000_000  # these take about a gigabyte


def too_large(source: str) -> InputError:
    return InputError(
        f"{source}: is too large to read. The limits are {MOST_ROWS:,} rows, {MOST_COLUMNS:,} columns and "
        f"{MOST_CELLS:,} cells. Delete stray cells far from the table, or copy what is needed to a new file."
    )


def check_size(source: str, *, cells: int, rows: int = 0, columns: int = 0) -> None:
    if cells > MOST_CELLS or rows > MOST_ROWS or columns > MOST_COLUMNS:
        raise too_large(source)
