"""Which columns of a list hold from, to and the cost."""

import re
from collections.abc import Collection, Sequence

from shopbound.core.wording import listed
from shopbound.tables import Grid, Row, Table, fold
from shopbound.tables.changeover.setup_table import ANY, holds_costs
from shopbound.tables.labels import text_of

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
