"""A file with, perhaps, one of its sheets: `week.xlsx:Colours`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from shopbound.core.errors import InputError
from shopbound.core.files import split_sheet
from shopbound.core.wording import listed
from shopbound.tables import Grid, TableReader


@dataclass(frozen=True)
class Source:
    path: Path
    sheet: str | None = None

    @classmethod
    def parse(cls, path: Path) -> Self:
        return cls(*split_sheet(path))


def choose_sheet(
    source: Source, reader: TableReader, merit: Callable[[Grid], tuple[int, ...]], what: str
) -> Grid:
    """The sheet named, or the only one, or the one that fits best. A merit that starts with 0 is no fit."""
    if source.sheet is not None or source.path.is_dir():
        return replace(reader, sheet=source.sheet).grid(source.path)
    grids = [grid for grid in reader.grids(source.path) if grid.rows]
    if not grids:
        raise InputError(f"{source.path}: is empty. Fill in {what}.")
    if len(grids) == 1:
        return grids[0]
    merits = [merit(grid) for grid in grids]
    best = [grid for grid, own in zip(grids, merits, strict=True) if own == max(merits)]
    if len(best) > 1:
        names = listed([grid.name for grid in best], 20)
        fault = (
            f"any of the sheets {names} could hold"
            if max(merits)[0]
            else f"none of the sheets {names} seems to hold"
        )
        raise InputError(
            f"{source.path}: {fault} {what}. Name the sheet, as in {source.path.name}:{best[0].name}."
        )
    reader.note(f"{source.path}: read {what} from the sheet {best[0].name!r}.")
    return best[0]
