"""The largest plant that is taken."""

from shopbound.core.errors import InputError
from shopbound.core.wording import counted

# Every figure is held for every period, so a small file could otherwise ask for all the memory.
MOST_PERIODS = 1_000
MOST_CELLS = 500_000
MOST_ROWS = 100_000


def check_size(rows: int, periods: int) -> None:
    """`rows` counts products, machines and operations together."""
    if periods > MOST_PERIODS or rows > MOST_ROWS or rows * periods > MOST_CELLS:
        raise InputError(
            f"too large: {rows:,} products, machines and operations over {counted(periods, 'period')}. "
            f"The limits are {MOST_ROWS:,} of those, {MOST_PERIODS:,} periods, and {MOST_CELLS:,} for "
            "the two multiplied. Plan by product family, or in longer periods."
        )
