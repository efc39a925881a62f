"""Changeovers as rows of from, to and cost."""

import re
from collections.abc import Collection, Sequence

from shopbound.data.changeover.tables.setup_table import SetupTable, Spot, holds_costs, is_cost, is_counter
from shopbound.data.presentation import counted, listed
from shopbound.data.tables import Grid, Row, Spellings, Table, fold
from shopbound.data.tables.headers import header_index, table_at
from shopbound.data.tables.labels import text_of

ANY = "*"

_FROM = {"from", "previous", "prev", "predecessor", "von", "fra", "från", "van", "desde"}
_TO = {"to", "next", "successor", "nach", "til", "till", "naar", "vers", "hasta"}
_COST = {
    "cost",
    "costs",
    "time",
    "minutes",
    "min",
    "mins",
    "hours",
    "seconds",
    "duration",
    "changeover",
    "setup",
}


def named_pair_list(grid: Grid, wanted: Collection[str]) -> SetupTable | None:
    """A list whose header says which columns are from and to. `wanted` are the orders' folded levels."""
    for index, row in enumerate(grid.rows[:50]):
        words = [_words(text_of(cell)) for cell in row.cells[:100]]
        sources = [k for k, own in enumerate(words) if own & _FROM and not own & _TO]
        targets = [k for k, own in enumerate(words) if own & _TO and not own & _FROM]
        # A matrix may head its rows "from black" and its columns "to black".
        if sources and targets and _may_head_a_list(grid, index, sources, targets):
            table = table_at(grid, index)
            before, after = (_best_named(table, columns, wanted) for columns in (sources, targets))
            return _pair_list(table, before, after, _cost_column(table, before, after, {*sources, *targets}))
    return None


def unnamed_pair_list(grid: Grid) -> SetupTable | None:
    """A list known by its shape alone: two columns that share labels, then costs."""
    index = header_index(grid)
    head, body = grid.rows[index], grid.rows[index + 1 :]
    first = int(head.cells[0] is None and grid.width > 3)  # an index column has no name
    if grid.width < first + 3 or not holds_costs([row.cells[first + 2] for row in body]):
        return None
    sources, targets = ({fold(row.cells[k]) for row in body} - {""} for k in (first, first + 1))
    if ANY not in sources | targets and 2 * len(sources & targets) < max(len(sources), len(targets)):
        return None
    has_header = not is_cost(head.cells[first + 2]) or is_counter(head.cells[first:])
    table: Grid = table_at(grid, index) if has_header else grid
    grid.note(f"{grid.source}: no columns are called from and to, so it was read as: from, to, cost.")
    return _pair_list(table, first, first + 1, first + 2, None if has_header else grid.rows[index:])


def _words(name: str) -> set[str]:
    return set(re.findall(r"[^\W\d_]+", fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))))


def _may_head_a_list(grid: Grid, index: int, sources: list[int], targets: list[int]) -> bool:
    row, below = grid.rows[index], grid.rows[index + 1 : index + 2]
    is_title = len(row.cells) - row.cells.count(None) == 2 and grid.width > 3
    return (
        not is_title
        and len(targets) <= len(sources) + 1
        and all(r.cells[sources[0]] is not None for r in below)
    )


def _best_named(table: Table, columns: list[int], wanted: Collection[str]) -> int:
    """Of "from code" and "from name", the one in which the orders name their levels."""
    if len(columns) == 1:
        return columns[0]
    return max(columns, key=lambda k: len({fold(row.cells[k]) for row in table.rows}.intersection(wanted)))


def _cost_column(table: Table, before: int, after: int, labels: set[int]) -> int:
    others = [k for k in range(table.width) if k not in labels]
    figures = [k for k in others if holds_costs([row.cells[k] for row in table.rows])]
    figures = [k for k in figures if table.columns[k] or k > after]
    named = [k for k in others if _words(table.columns[k]) & _COST]
    following = [k for k in others if k > after > before and (k in figures or k in named)]
    for choice in (following[:1], named, figures):
        if len(choice) == 1:
            if ignored := [table.columns[k] for k in others if k != choice[0] and table.columns[k]]:
                used = table.columns[choice[0]]
                table.note(f"{table.source}: took the costs from {used!r}, and ignored {listed(ignored)}.")
            return choice[0]
    raise table.error("it is not clear which column holds the costs. Put them right after from and to.")


def _pair_list(
    table: Grid, before: int, after: int, cost: int, rows: Sequence[Row] | None = None
) -> SetupTable:
    rules: dict[tuple[str, str], Row] = {}
    labels: dict[str, None] = {}
    overruled = []
    for row in table.rows if rows is None else rows:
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
