"""Finds a plant's tables: on sheets of any name, several to a sheet, and as bare lists of parameters."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from shopbound.core.errors import InputError
from shopbound.data.cells import marks_shown
from shopbound.tables import Grid, Row, fold
from shopbound.tables.blocks import pass_over_block, table_at
from shopbound.tables.flow_shop.layout import Layout
from shopbound.tables.flow_shop.roles import IGNORE, KEYS, Hints
from shopbound.tables.grid import rows_spanned
from shopbound.tables.headers import DEEPEST_HEADER, header_index
from shopbound.tables.periods import period_kind
from shopbound.tables.units import is_figure

KINDS = ("demand", "products", "machines", "operations", "settings")
"""The template's sheets."""

_MOST_BLOCKS = 50  # a sheet that falls into more is not made of tables


def layouts_in(grids: Sequence[Grid], hints: Hints) -> list[Layout]:
    """A sheet under the template's name must be readable. Any other may be passed over with a warning."""
    # One planner wrote all these files, so a decimal mark that some show holds for the others.
    marks = marks_shown(cell for grid in grids for row in grid.rows for cell in row.cells)
    implied = marks.pop() if len(marks) == 1 else None
    kinds, layouts = _kinds(grids), []
    for grid in grids:
        found = hints.role_of(grid.name)
        if found and found.role == IGNORE:
            grid.tell("was not read, as --column says.")
        elif grid.rows:
            try:
                own = replace(grid, implied_decimal=grid.implied_decimal or implied)
                layouts += list(_layouts(own, kinds.get(grid), hints))
            except InputError as error:
                if grid in kinds or "demand" not in kinds.values():
                    raise
                grid.warn(f"was not read, as it has a fault. {error}")
    return layouts


def _kinds(grids: Sequence[Grid]) -> dict[Grid, str]:
    """Called "Machines" or "machine"; failing that, the likes of "3 machines (May)"."""
    kinds: dict[Grid, str] = {}
    for kind in KINDS:
        stem = kind.removesuffix("s")
        for pattern in (f"{stem}s?", rf"(.*[^a-z])?{stem}s?([^a-z].*)?"):
            named = [it for it in grids if re.fullmatch(pattern, fold(it.name)) and it not in kinds]
            if named := [it for it in named if not fold(it.name).startswith(tuple({*KINDS} - {kind}))]:
                kinds |= {named[0]: kind} if len(named) == 1 else {}
                break
    return kinds


def _layouts(grid: Grid, kind: str | None, hints: Hints) -> Iterator[Layout]:
    lists, rest = _parameter_lists(grid, hints)
    for block in lists:
        first = block.rows[0].cells
        has_header = not any(map(is_figure, first)) and not hints.figure_of(first[0])
        yield Layout(table_at(block, 0, has_header=has_header), hints, "settings", None)
    waiting, is_first = [(rest, "")] if rest.rows else [], True

    def put_off(block: Grid, where: str) -> None:
        waiting.append((block, where))

    for _ in range(_MOST_BLOCKS):
        if not waiting:
            return
        block, where = waiting.pop(0)
        if not is_first:
            lists, block = _parameter_lists(block, hints)
            yield from (layout for it in lists for layout in _layouts(it, None, hints))
        index = _header_index(block, hints) if block.rows else None
        if index is None and not is_first:
            if block.rows:
                pass_over_block(block, where)
            continue
        table = table_at(block, header_index(block) if index is None else index, other=put_off)
        if not is_first:
            table = replace(table, source=f"{table.source}, {rows_spanned(block.rows)}")
        corner = [] if any(map(is_figure, table.sample(0))) else table.columns[:1]
        subjects = filter(None, map(hints.figure_of, [*[grid.name] * is_first, *table.titles, *corner]))
        subject = "demand" if kind == "demand" and is_first else next(subjects, None)
        if table.rows:
            yield Layout(table, hints, kind if is_first else None, subject)
        elif kind not in (None, "settings") and is_first:
            raise table.error("has a header, but no rows below it. Add them.", table.header)
        else:
            pass_over_block(block, "which holds no figures")
        is_first = False
    for block, where in waiting:
        pass_over_block(block, where)


def _parameter_lists(grid: Grid, hints: Hints) -> tuple[list[Grid], Grid]:
    """The runs of rows, between empty ones, that each give a name and one value; and all that is left."""
    lists, left = [], list[Row]()
    for _, run in groupby(enumerate(grid.rows), lambda it: it[1].number - it[0]):
        rows = [row for _, row in run]
        pairs = [row for row in rows if len(row.filled) > 1]
        named = [row for row in pairs if hints.figure_of(row.filled[0])]
        head = pairs[0] if pairs and pairs[0] not in named else None
        is_keyed = head and any((found := hints.role_of(it)) and found.role in KEYS for it in head.cells)
        is_list = all(not is_figure(row.filled[0]) and sum(map(is_figure, row.cells)) <= 1 for row in pairs)
        has_values = any(is_figure(row.filled[1]) for row in named) or (len(pairs) > 1 and head is not None)
        if named and 3 * len(named) >= len(pairs) and is_list and has_values and not is_keyed:
            lists.append(grid.part(pairs))
            left += [row for row in rows if row not in pairs and row.number > pairs[0].number]
        else:
            left += rows
    if lists and all(len(row.filled) == 1 for row in left):
        for row in left:
            grid.tell("was skipped, as it holds no figure.", row)
        left = []
    return lists, grid.part(left) if lists else grid


def _header_index(grid: Grid, hints: Hints) -> int | None:
    """The first row that names roles or periods, unless the next names more, or is far wider."""

    def score(row: Row) -> int:
        roles = [found.role for cell in row.cells if (found := hints.role_of(cell))]
        dated = [fold(cell) for cell in row.filled if period_kind(fold(cell))]
        figures = [it for it in dated if it.isdecimal()]
        is_run = len(dated) > 1 and all(int(it) == int(figures[0]) + k for k, it in enumerate(figures))
        is_data = any(map(is_figure, row.cells)) and not is_run and not KEYS.keys() & set(roles)
        return 0 if is_data else len(roles) + is_run

    top = grid.rows[:DEEPEST_HEADER]
    for k, (row, after) in enumerate(zip(top, [*top[1:], top[-1]], strict=True)):
        is_wide = len(row.filled) >= max(min(2, grid.width), 0.6 * len(after.filled))
        if 0 < score(row) >= score(after) and is_wide:
            return k
    return None
