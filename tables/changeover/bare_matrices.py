"""A square of costs with labels on one side only, or on none."""

from collections.abc import Collection, Sequence

from shopbound.core.wording import Cell
from shopbound.tables import Grid, Row, fold
from shopbound.tables.changeover.matrices import check_lengths, matrix_of
from shopbound.tables.changeover.setup_table import SetupTable, holds_costs, is_cost, is_counter
from shopbound.tables.labels import label_of
from shopbound.tables.non_data import rows_named


def bare_matrix(grid: Grid, wanted: Collection[str]) -> SetupTable | None:
    """Its columns are taken to be in the order of its rows."""
    rows = _without_titles(grid)
    for left, top in ((0, 0), (0, 1), (1, 1), (1, 0)):
        size = grid.width - left
        if size < 1 or len(rows) != size + top or not _is_square_of_costs(rows[top:], left):
            continue
        across = list(rows[0].cells[left:]) if top else []
        down = [row.cells[0] for row in rows[top:]] if left else []
        given = [side for side in (across, down) if side]
        if not all(_are_labels(side, wanted) for side in given):
            continue
        named = [side for side in given if not is_counter(side)]
        if len(named) == 2:
            return None  # two sets of names that disagree
        labels = [*named, *given, _numbers(size, wanted)][0]
        _report(grid, rows, labels, bool(given))
        check_lengths(grid, rows[0], rows[top:], range(left, grid.width))
        names = [label_of(label) for label in labels]
        return matrix_of(
            grid,
            list(zip(names, rows[top:], strict=True)),
            list(zip(names, range(left, grid.width), strict=True)),
            is_labelled=bool(named),
        )
    return None


def plain_square(grid: Grid, wanted: Collection[str]) -> SetupTable:
    """A grid that is known to hold costs alone, as an array does."""
    names = [label_of(label) for label in _numbers(grid.width, wanted)]
    columns = [(name, k) for k, name in enumerate(names)]
    return matrix_of(grid, list(zip(names, grid.rows, strict=True)), columns, is_labelled=False)


def _without_titles(grid: Grid) -> Sequence[Row]:
    def is_title(row: Row) -> bool:
        filled = [cell for cell in row.cells if cell is not None]
        return 2 * len(filled) <= grid.width and not any(map(is_cost, filled))

    return grid.rows[next((k for k, row in enumerate(grid.rows) if not is_title(row)), 0) :]


def _is_square_of_costs(rows: Sequence[Row], left: int) -> bool:
    return holds_costs(rows[0].cells[left:]) and holds_costs([row.cells[left] for row in rows])


def _are_labels(cells: Sequence[Cell], wanted: Collection[str]) -> bool:
    """Figures count only with a reason, or a matrix that has lost a row would pass for a smaller one."""
    keys = set(map(fold, cells))
    if len(keys) < len(cells) or "" in keys:
        return False
    return (
        is_counter(cells)
        or not all(map(is_cost, cells))
        or ("0" not in keys and len(wanted) > 1 and keys >= set(wanted))
    )


def _numbers(size: int, wanted: Collection[str]) -> list[Cell]:
    first = 0 if "0" in wanted else 1
    return list(range(first, first + size))


def _report(grid: Grid, rows: Sequence[Row], labels: Sequence[Cell], has_labels: bool) -> None:
    if titles := grid.rows[: len(grid.rows) - len(rows)]:
        grid.note(f"{grid.source}: skipped {rows_named(titles)}, above the matrix.")
    span = f"{label_of(labels[0])!r} to {label_of(labels[-1])!r}"
    if has_labels:
        grid.note(f"{grid.source}: took {span} as the labels of both the rows and the columns.")
    else:
        grid.note(f"{grid.source}: has no labels, so its rows and columns are the levels {span}.")
