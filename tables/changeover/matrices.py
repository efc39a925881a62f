"""Changeovers as a matrix: with the same labels on both sides in any order, on one side, or on none."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from shopbound.core.wording import Cell, counted, listed
from shopbound.data.cells import label_of
from shopbound.data.receipt import Line
from shopbound.tables import Grid, Row, fold
from shopbound.tables.blocks import filled_in
from shopbound.tables.changeover.matrix_captions import check_alone, is_transposed, units_of
from shopbound.tables.changeover.matrix_labels import (
    find_labels,
    is_bare_figures,
    level_lines,
    with_corner,
    without_prefixes,
)
from shopbound.tables.changeover.setup_table import BLANK, SetupTable, Spot, holds_costs, is_cost, is_counter
from shopbound.tables.grid import rows_named, rows_spanned
from shopbound.tables.headers import DEEPEST_HEADER


def labelled_matrix(grid: Grid, wanted: Collection[str]) -> SetupTable | None:
    """`wanted` are the orders' folded levels, which may be the codes in a second header row."""
    grid = with_corner(without_prefixes(grid))
    found = find_labels(grid)
    if found is None:
        return None
    top, side = found
    header = grid.rows[top]
    if is_bare_figures(grid, top, side, wanted):
        return None
    rows, columns = level_lines(grid, top, side, wanted)
    if not rows or not columns:
        return None
    used = {header.number, *(row.number for row in rows)}
    if skipped := [row for row in grid.rows if row.number not in used]:
        check_alone(grid, side, skipped, rows, columns)
        grid.tell(f"took the labels from row {header.number}, and no costs from {rows_named(skipped)}.")
    if ignored := sorted(set(range(grid.width)) - {side, *columns}):
        names_ignored = [label_of(header.cells[k]) or "(no name)" for k in ignored]
        grid.tell(f"took no costs from the columns that are no level: {listed(names_ignored)}.")
    is_turned = is_transposed(grid, header, side, rows, columns)
    check_lengths(grid, header, rows, columns)
    down, across = [grid.label(row, side) for row in rows], [grid.label(header, k) for k in columns]
    is_named = set(wanted) <= set(map(fold, down + across))
    names = {} if is_named else _other_names(grid, header, side, rows, columns, wanted)
    rows = filled_in(grid, rows, across=True)
    return matrix_of(
        replace(grid, merged={}),  # a cost that is merged over a block holds for each change in it
        [(names.get(fold(label), label), row) for label, row in zip(down, rows, strict=True)],
        [(names.get(fold(label), label), k) for label, k in zip(across, columns, strict=True)],
        header,
        is_turned=is_turned,
    )


def matrix_of(
    grid: Grid,
    rows: Sequence[tuple[str, Row]],
    columns: Sequence[tuple[str, int]],
    header: Row | None = None,
    *,
    is_labelled: bool = True,
    is_turned: bool = False,
) -> SetupTable:
    row_of: dict[str, Row] = {}
    column_of: dict[str, int] = {}
    for label, row in rows:
        if (first := row_of.setdefault(fold(label), row)) is not row:
            mend = "Keep one row a level, and one matrix a sheet."
            raise grid.error(f"{label!r} already has row {first.number}. {mend}", row)
    for label, column in columns:
        if column_of.setdefault(fold(label), column) != column:
            raise grid.error(f"{label!r} already has a column. Keep one column for it.", None, column)

    def spot(source: str, target: str) -> Spot | None:
        down, across = (target, source) if is_turned else (source, target)
        return (row_of[down], column_of[across]) if down in row_of and across in column_of else None

    def account(what: str) -> None:
        grid.tell_hidden(body, places)
        size = f"a matrix of {counted(len(levels), 'level')} in {rows_spanned(body)}"
        way = "from along the top" if is_turned else "from down the side"
        details = [f"levels: {listed(levels, 60)}"]
        grid.note(Line(f"{grid.source}: {what}, as {size}, with {way}.", "Read", details))

    body, places = [row for _, row in rows], [column for _, column in columns]
    grid.alike.update(places)
    levels = [label for label, _ in rows] + [label for label, _ in columns if fold(label) not in row_of]
    return SetupTable(
        grid=grid,
        levels=levels,
        entered=frozenset(row_of if is_turned else column_of),
        spot=spot,
        account=account,
        unit=units_of(grid, body, places, header),
        is_labelled=is_labelled,
    )


def check_lengths(grid: Grid, header: Row, rows: Sequence[Row], columns: Sequence[int]) -> None:
    """One cell too many or too few moves every cost after it into the wrong column."""
    last = columns[-1]
    for row in rows:
        beyond = zip(row.cells[last + 1 :], header.cells[last + 1 :], strict=True)
        if row.fields > header.fields and any(head is None and cell is not None for cell, head in beyond):
            raise grid.error("has more cells than the matrix has columns. Look for a stray separator.", row)
        ends_at_diagonal = row is rows[-1] and row.fields == grid.column_numbers[last] - 1
        if ends_at_diagonal and fold(row.cells[last - 1]) not in {*BLANK, "0"}:
            continue
        if row.fields < grid.column_numbers[last]:
            mend = "Give it a cell for each; if the file is cut short, save it again."
            raise grid.error(f"has fewer cells than the matrix has columns. {mend}", row)


def _other_names(
    grid: Grid, header: Row, side: int, rows: Sequence[Row], columns: Sequence[int], wanted: Collection[str]
) -> dict[str, str]:
    """Names for the levels from another header row or label column, if the orders use those."""
    above = [row for row in grid.rows[:DEEPEST_HEADER] if row.number < rows[0].number]
    options = {grid.place(it): {fold(header.cells[k]): it.cells[k] for k in columns} for it in above}
    for k in range(columns[0]):
        options[grid.place(None, k)] = {fold(row.cells[side]): row.cells[k] for row in rows}
    for place, names in options.items():
        if set(wanted) <= set(map(fold, names.values())):
            grid.note(f"{place}: the orders' levels were matched with the labels here.")
            return {key: name for key, cell in names.items() if (name := label_of(cell))}
    return {}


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
            rows[0] if top else None,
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
        return 2 * len(row.filled) <= grid.width and not any(map(is_cost, row.filled))

    return grid.rows[next((k for k, row in enumerate(grid.rows) if not is_title(row)), 0) :]


def _is_square_of_costs(rows: Sequence[Row], left: int) -> bool:
    return holds_costs(rows[0].cells[left:]) and holds_costs([row.cells[left] for row in rows])


def _are_labels(cells: Sequence[Cell], wanted: Collection[str]) -> bool:
    """Figures count only with a reason, or a matrix that has lost a row would pass for a smaller one."""
    keys = set(map(fold, cells))
    if len(keys) < len(cells) or "" in keys:
        return False
    are_levels = "0" not in keys and len(wanted) > 1 and keys >= set(wanted)
    return is_counter(cells) or not all(map(is_cost, cells)) or are_levels


def _numbers(size: int, wanted: Collection[str]) -> list[Cell]:
    first = 0 if "0" in wanted else 1
    return list(range(first, first + size))


def _report(grid: Grid, rows: Sequence[Row], labels: Sequence[Cell], has_labels: bool) -> None:
    if titles := grid.rows[: len(grid.rows) - len(rows)]:
        grid.tell(f"skipped {rows_named(titles)}, above the matrix.")
    span = f"{label_of(labels[0])!r} to {label_of(labels[-1])!r}"
    if has_labels:
        grid.tell(f"took {span} as the labels of both the rows and the columns.")
    else:
        grid.tell(f"has no labels, so its rows and columns are the levels {span}.")
