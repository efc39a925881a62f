"""The way in to every table."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class TableReader:
    note: Callable[[str], None] = lambda message: None
    """Hears whatever was merged, skipped or guessed."""
    sheet: str | None = None
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None
