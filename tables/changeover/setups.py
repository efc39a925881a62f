"""Finds a stage's changeover table, in a file or a Python value, whatever its layout."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

from shopbound.core.errors import InputError
from shopbound.core.wording import counted
from shopbound.tables import Grid, TableReader, fold, fold_name
from shopbound.tables.changeover.matrices import bare_matrix, labelled_matrix, plain_square
from shopbound.tables.changeover.pairs import named_pair_list, unnamed_pair_list
from shopbound.tables.changeover.setup_table import SetupTable
from shopbound.tables.changeover.setup_values import setup_rows
from shopbound.tables.changeover.sources import Source, choose_sheet


def setup_table(
    value: object,
    stage: str,
    levels: Collection[str],
    reader: TableReader,
    labels: Sequence[object] | None = None,
) -> SetupTable:
    """`levels` are those that the orders use; `labels` name the rows of a plain square of costs."""
    wanted = frozenset(map(fold, levels))
    if isinstance(value, str | PathLike):
        value = Source.parse(Path(value))
    if not isinstance(value, Source):
        rows, is_plain = setup_rows(value, labels)
        grid = reader.grid_from(rows, f"the changeovers of {stage!r}")
        return plain_square(grid, wanted) if is_plain else parse_setups(grid, wanted)
    if labels is not None:
        raise InputError("levels: a file has its own labels. Leave levels out.")

    def merit(grid: Grid) -> tuple[int, ...]:
        table = try_setups(grid, wanted)
        if table is None:
            return (0,)
        return 1, len(wanted.intersection(map(fold, table.levels))), fold_name(stage) in fold_name(grid.name)

    return parse_setups(choose_sheet(value, reader, merit, f"the changeovers of {stage!r}"), wanted)


def parse_setups(grid: Grid, wanted: Collection[str]) -> SetupTable:
    if not grid.rows:
        raise grid.error("is empty. It needs a matrix, or a list of from, to and cost.")
    table = (
        named_pair_list(grid, wanted)
        or labelled_matrix(grid, wanted)
        or bare_matrix(grid, wanted)
        or unnamed_pair_list(grid)
    )
    if table is None:
        raise grid.error(
            f"with {counted(len(grid.rows), 'row')} and {counted(grid.width, 'column')}, it is neither "
            "a matrix nor a list of pairs. Give a matrix the same labels along its top and its side, or "
            "head a list from, to, cost. If the file is cut short, save it again."
        )
    return table


def try_setups(grid: Grid, wanted: Collection[str] = ()) -> SetupTable | None:
    """Without notes or errors, to tell the sheets of a workbook apart."""
    try:
        return parse_setups(replace(grid, note=lambda message: None), wanted)
    except InputError:
        return None
