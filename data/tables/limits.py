"""How large a table may be. Each limit is checked before the work that it bounds."""

from shopbound.data.errors import InputError

MOST_CELLS = 10_000_000
MOST_ROWS, MOST_COLUMNS = 1_048_576, 16_384  # as in Excel


def too_large(source: str) -> InputError:
    return InputError(
        f"{source}: is too large to read. The limits are {MOST_ROWS:,} rows, {MOST_COLUMNS:,} columns and "
        f"{MOST_CELLS:,} cells. Delete stray cells far from the table, or copy what is needed to a new file."
    )


def check_size(source: str, *, cells: int, rows: int = 0, columns: int = 0) -> None:
    if cells > MOST_CELLS or rows > MOST_ROWS or columns > MOST_COLUMNS:
        raise too_large(source)
