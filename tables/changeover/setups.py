"""Finds a stage's changeover table, in a file or a Python value, whatever its layout."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from shopbound.core.errors import InputError
from shopbound.core.wording import counted
from shopbound.tables import Grid, TableReader, fold, fold_name
from shopbound.tables.changeover.matrices import bare_matrix, labelled_matrix, plain_square
from shopbound.tables.changeover.pairs import named_pair_list, named_sides, unnamed_pair_list
from shopbound.tables.changeover.setup_table import SetupTable
from shopbound.tables.changeover.setup_values import setup_rows
from shopbound.tables.headers import DEEPEST_HEADER
from shopbound.tables.reader import is_file

_ROWS_TO_TELL = 3_100  # a matrix of the most levels that are allowed, with its header


def setup_table(
    source: object,
    stage: str,
    levels: Collection[str],
    reader: TableReader,
    cost_column: str | None = None,
    labels: Sequence[object] | None = None,
) -> SetupTable:
    """`levels` are those that the orders use; `labels` name the rows of a plain square of costs."""
    wanted, what = frozenset(map(fold, levels)), f"the changeovers of {stage!r}"
    if not is_file(source):
        rows, is_plain = setup_rows(source, labels)
        grid = reader.grid_from(rows, what)
        return plain_square(grid, wanted) if is_plain else _parse(grid, wanted, cost_column)
    if labels is not None:
        raise InputError("levels: a file has its own labels. Leave levels out.")

    def merit(grid: Grid) -> tuple[int, ...]:
        table = _try(grid, wanted, cost_column) if is_setup_table(grid, wanted) else None
        if table is None:  # a faulty list still outranks other sheets, so that its fault is told
            return (is_setup_table(grid, wanted),)
        return 1, len(wanted.intersection(map(fold, table.levels))), fold_name(stage) in fold_name(grid.name)

    return _parse(reader.grid(source, merit, what), wanted, cost_column)


def is_setup_table(grid: Grid, wanted: Collection[str] = ()) -> bool:
    """To tell the sheets of a workbook apart."""
    top = replace(grid, rows=grid.rows[:_ROWS_TO_TELL])
    is_list = any(named_sides(top, index) for index in range(min(len(top.rows), DEEPEST_HEADER)))
    return is_list or _try(top, wanted, None) is not None


def _try(grid: Grid, wanted: Collection[str], cost_column: str | None) -> SetupTable | None:
    try:
        return _parse(replace(grid, note=lambda message: None), wanted, cost_column)
    except InputError:
        return None


def _parse(grid: Grid, wanted: Collection[str], cost_column: str | None) -> SetupTable:
    if not grid.rows:
        raise grid.error("is empty. It needs a matrix, or a list of from, to and cost.")
    table = (
        named_pair_list(grid, wanted, cost_column)
        or labelled_matrix(grid, wanted)
        or bare_matrix(grid, wanted)
        or unnamed_pair_list(grid, cost_column)
    )
    if table is None:
        raise grid.error(
            f"with {counted(len(grid.rows), 'row')} and {counted(grid.width, 'column')}, it is neither "
            "a matrix nor a list of pairs. Give a matrix the same labels along its top and its side, or "
            "head a list from, to, cost. If the file is cut short, save it again."
        )
    return table
