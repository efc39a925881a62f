"""Changeovers as rows of from, to and cost."""

import re
from collections.abc import Collection, Sequence

from shopbound.core.wording import counted, listed
from shopbound.data.cells import text_of
from shopbound.tables import Grid, Row, Spellings, Table, fold
from shopbound.tables.blocks import DEEPEST_HEADER, header_index, table_at
from shopbound.tables.changeover.setup_table import ANY, SetupTable, Spot, holds_costs, is_cost, is_counter
from shopbound.tables.grid import column_letters


def named_pair_list(grid: Grid, wanted: Collection[str]) -> SetupTable | None:
    """A list whose header says which columns are from and to. `wanted` are the orders' folded levels."""
    for index in range(min(len(grid.rows), DEEPEST_HEADER)):
        if sides := named_sides(grid, index):
            table = table_at(grid, index)
            before, after = (likeliest(table, columns, wanted) for columns in sides)
            cost = cost_column(table, before, after, [*sides[0], *sides[1]])
            return _pair_list(table, table.rows, before, after, cost)
    return None


def unnamed_pair_list(grid: Grid) -> SetupTable | None:
    """A list known by its shape alone: two columns that share labels, then costs."""
    index = header_index(grid)
    head, body = grid.rows[index], grid.rows[index + 1 :]
    first = unnamed_source(grid, body)
    if first is None and not all(map(is_cost, head.cells)):  # figures alone may be a matrix cut short
        first = unnamed_source(grid, [head, *body])
    if first is None:
        return None
    labels = {ANY, *(fold(cell) for row in body for cell in row.cells[first : first + 2])}
    *sides, cost = head.cells[first : first + 3]
    has_header = not is_cost(cost) or is_counter(head.cells[first:]) or labels.isdisjoint(map(fold, sides))
    letters = ", ".join(map(column_letters, grid.column_numbers[first : first + 3]))
    grid.note(f"{grid.source}: no columns are called from and to, so {letters} were read as from, to, cost.")
    if has_header:
        grid = table_at(grid, index)
    return _pair_list(grid, grid.rows if has_header else [head, *body], first, first + 1, first + 2)


def _pair_list(table: Grid, rows: Sequence[Row], before: int, after: int, cost: int) -> SetupTable:
    rules: dict[tuple[str, str], Row] = {}
    labels: dict[str, None] = {}
    overruled = []
    for row in rows:
        source, target = table.label(row, before), table.label(row, after)
        labels[source] = labels[target] = None
        pair = fold(source), fold(target)
        if pair in rules and fold(rules[pair].cells[cost]) != fold(row.cells[cost]):
            overruled.append((rules[pair].number, row.number))
        rules[pair] = row
    if overruled:
        table.note(
            f"{table.source}: the later row wins for {counted(len(overruled), 'pair')} listed again at "
            f"another cost, as in rows {overruled[0][0]} and {overruled[0][1]}."
        )

    def spot(source: str, target: str) -> Spot | None:
        row = rules.get((source, target))
        if row is None:
            halves = [rules[pair] for pair in ((source, ANY), (ANY, target)) if pair in rules]
            row = max(halves, key=lambda row: row.number) if halves else rules.get((ANY, ANY))
        return None if row is None else (row, cost)

    levels = [level for level in dict.fromkeys(map(Spellings(), labels)) if level != ANY]
    targets = frozenset(target for _, target in rules)
    entered = frozenset(map(fold, levels)) if ANY in targets else targets
    return SetupTable(grid=table, levels=levels, entered=entered, spot=spot)


# Words for from and to. The second pair has other meanings too, so it counts only without the first.
_SIDES = (
    (
        {"from", "previous", "prev", "predecessor", "von", "fra", "från", "van", "desde"},
        {"to", "next", "successor", "nach", "til", "till", "naar", "vers", "hasta"},
    ),
    ({"source", "origin", "current", "old"}, {"target", "destination", "new"}),
)
_COST = re.compile(r"costs?|time|minutes|mins?|hours|hrs|seconds|duration|changeover|setup")
_NO_COST = frozenset({"line", "machine", "plant", "crew", "operators", "workers", "id", "priority"})
_LABEL_COLUMNS = 4


def named_sides(grid: Grid, index: int) -> tuple[list[int], list[int]] | None:
    """The columns that `grid.rows[index]` calls from, and to; if it heads a list."""
    words = [_words(text_of(cell)) for cell in grid.rows[index].cells[:100]]

    def named(wanted: set[str], other: set[str]) -> list[int]:
        found = [k for k, own in enumerate(words) if own & wanted and not own & other]
        return [k for k in found if not any(map(_COST.fullmatch, words[k]))] or found  # "time to clean"

    for before, after in _SIDES:
        sources, targets = named(before, after), named(after, before)
        if sources and targets and _may_head_a_list(grid, index, sources, targets):
            return sources, targets
    return None


def likeliest(table: Table, columns: list[int], wanted: Collection[str]) -> int:
    """Of "from code" and "from name", the one in which the orders name their levels."""
    if len(columns) == 1:
        return columns[0]
    return max(columns, key=lambda k: len({fold(row.cells[k]) for row in table.rows}.intersection(wanted)))


def cost_column(table: Table, before: int, after: int, labels: Collection[int]) -> int:
    others = [k for k in range(table.width) if k not in labels]
    figures = [k for k in others if holds_costs([row.cells[k] for row in table.rows])]
    figures = [k for k in figures if table.columns[k] or k > after]
    named = [k for k in others if any(map(_COST.fullmatch, _words(table.columns[k])))]
    if named:
        figures = [k for k in figures if k in named or _NO_COST.isdisjoint(_words(table.columns[k]))]
    following = [k for k in others if k > after > before and (k in figures or k in named)]
    for choice in (following[:1], named, figures):
        if len(choice) == 1:
            if ignored := [table.columns[k] or "(no name)" for k in others if k != choice[0]]:
                used = table.columns[choice[0]]
                table.note(f"{table.source}: took the costs from {used!r}, and ignored {listed(ignored)}.")
            return choice[0]
    raise table.error("it is not clear which column holds the costs. Put them right after from and to.")


def unnamed_source(grid: Grid, rows: Sequence[Row]) -> int | None:
    """The first of two columns that share their labels, and have costs after them."""

    def overlap(first: int) -> float:
        if not holds_costs([row.cells[first + 2] for row in rows]):
            return 0
        sources, targets = ({fold(row.cells[k]) for row in rows} - {""} for k in (first, first + 1))
        shared = len(sources & targets) / max(len(sources), len(targets), 1)
        return 1 if ANY in targets or (ANY in sources and grid.width == first + 3) else shared

    overlaps = [overlap(first) for first in range(min(_LABEL_COLUMNS, grid.width - 2))]
    return overlaps.index(max(overlaps)) if overlaps and max(overlaps) >= 0.5 else None


def _words(name: str) -> set[str]:
    return set(re.findall(r"[^\W\d_]+", fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))))


def _may_head_a_list(grid: Grid, index: int, sources: list[int], targets: list[int]) -> bool:
    """A matrix may have "to" over each column, or levels such as "old gold" and "new white"."""
    row, below = grid.rows[index], grid.rows[index + 1 :]
    is_title = len(row.cells) - row.cells.count(None) == 2 and grid.width > 3
    target = fold(row.cells[targets[0]])
    is_level = any(
        fold(cell) == target and k != targets[0]
        for other in below[: grid.width + 50]
        for k, cell in enumerate(other.cells[:_LABEL_COLUMNS])
    )
    is_filled = all(other.cells[sources[0]] is not None for other in below[:1])
    return is_filled and not is_title and not is_level and len(targets) <= len(sources) + 1
