"""The table that a demand was read from, kept so that a plan can hand its rows back."""

from dataclasses import dataclass

from shopbound.core.wording import Cell

PLAN_COLUMNS = ("position", "run", "model")
"""The first columns of the table that `-o` writes."""


@dataclass(frozen=True)
class DemandRow:
    model: str
    units: int
    cells: tuple[Cell, ...] = ()


@dataclass(frozen=True)
class DemandTable:
    """The demand, with the user's own columns and cells for the files that are written."""

    rows: list[DemandRow]
    columns: tuple[str, ...] = ()

    @property
    def demand(self) -> dict[str, int]:
        totals: dict[str, int] = {}
        for row in self.rows:
            totals[row.model] = totals.get(row.model, 0) + row.units
        return totals
