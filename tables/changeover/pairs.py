"""Changeovers as rows of from, to and cost; perhaps with a line and a unit."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from functools import partial

from shopbound.core.wording import counted
from shopbound.data.cells import text_of, words_of
from shopbound.tables import Grid, Row, Spellings, Table, fold
from shopbound.tables.blocks import table_at
from shopbound.tables.changeover.setup_table import ANY, SetupTable, Spot, holds_costs, is_cost, is_counter
from shopbound.tables.headers import DEEPEST_HEADER, header_index
from shopbound.tables.headings import ALL_LINES, names_lines
from shopbound.tables.names import each_once
from shopbound.tables.units import is_unit, unit_in

FROM = frozenset({"from", "previous", "prev", "predecessor", "von", "fra", "från", "van", "desde"})
TO = frozenset({"to", "next", "successor", "nach", "til", "till", "naar", "vers", "hasta"})
LABEL_COLUMNS = 4
"""Labels stand this near the left edge, after an index, a code or a group at most."""

# The second pair has other meanings too, so it counts only without the first.
_SIDES = ((FROM, TO), ({"source", "origin", "current", "old"}, {"target", "destination", "new"}))
_COST = frozenset(
    {"cost", "costs", "time", "duration", "changeover", "setup", "kosten", "dauer", "zeit", "rüstzeit"}
)
_NO_COST = frozenset(
    {"crew", "operators", "workers", "people", "staff", "persons", "id", "no", "nr", "priority", "code"}
)

Pairs = Mapping[tuple[str, str], Row]


def named_pair_list(grid: Grid, wanted: Collection[str], cost_name: str | None) -> SetupTable | None:
    """A list whose header says which columns are from and to. `wanted` are the orders' folded levels."""
    for index in range(min(len(grid.rows), DEEPEST_HEADER)):
        if sides := named_sides(grid, index):
            headings = [[grid.text(grid.rows[index], k) for k in own] for own in sides]
            table = table_at(grid, index, headings)
            both = [[k for k, name in enumerate(table.columns) if name in own] for own in headings]
            if not all(both):
                return None
            # Of "from code" and "from name", the one in which the orders name their levels.
            shared = [len({*map(fold, table.sample(k))}.intersection(wanted)) for k in range(table.width)]
            before, after = (max(own, key=shared.__getitem__) for own in both)
            cost = _cost_column(table, after, both[0] + both[1], cost_name)
            return _pair_list(table, before, after, cost)
    return None


def unnamed_pair_list(grid: Grid, cost_name: str | None) -> SetupTable | None:
    """A list known by its shape alone: two columns that share labels, then costs."""
    index = header_index(grid)
    head, body = grid.rows[index], grid.rows[index + 1 :]
    first = _unnamed_source(grid, body)
    if first is None and not all(map(is_cost, head.cells)):  # figures alone may be a matrix cut short
        first = _unnamed_source(grid, [head, *body])
    if first is None:
        return None
    labels = {ANY, *(fold(cell) for row in body for cell in row.cells[first : first + 2])}
    *sides, cost = head.cells[first : first + 3]
    has_header = not is_cost(cost) or is_counter(head.cells[first:]) or labels.isdisjoint(map(fold, sides))
    letters = ", ".join(grid.column_name(k) for k in range(first, first + 3))
    grid.tell(f"no columns are called from and to, so {letters} were read as from, to, cost.")
    table = table_at(grid, index, has_header=has_header)
    if table.width < grid.width:
        return None
    is_named = has_header and not is_cost(cost)
    chosen = _cost_column(table, first + 1, [first, first + 1], cost_name) if is_named else first + 2
    return _pair_list(table, first, first + 1, chosen)


def named_sides(grid: Grid, index: int) -> tuple[list[int], list[int]] | None:
    """The columns that `grid.rows[index]` calls from, and to; if it heads a list."""
    cells = grid.rows[index].cells[:100]  # a wider row is a matrix's
    words = [set(words_of(cell)) for cell in cells]

    def named(wanted: Collection[str], other: Collection[str]) -> list[int]:
        found = [k for k, own in enumerate(words) if own.intersection(wanted) and own.isdisjoint(other)]
        return [k for k in found if not _names_cost(text_of(cells[k]))] or found  # as "time to clean" does

    for before, after in _SIDES:
        sources, targets = named(before, after), named(after, before)
        if sources and targets and _may_head_a_list(grid, index, sources, targets):
            return sources, targets
    return None


def _pair_list(table: Table, before: int, after: int, cost: int) -> SetupTable:
    for column, role in ((before, "from"), (after, "to"), (cost, "the cost")):
        table.claim(column, role)
    labels = [(table.label(row, before), table.label(row, after)) for row in table.rows]
    keys = [(fold(source), fold(target)) for source, target in labels]
    line = _line_column(table, keys)
    by_line: dict[str, dict[tuple[str, str], Row]] = {}
    spelling, overruled = Spellings(), []
    for row, pair in zip(table.rows, keys, strict=True):
        name = "" if line is None or fold(row.cells[line]) in ALL_LINES else spelling(table.label(row, line))
        own = by_line.setdefault(name, {})
        if pair in own and fold(own[pair].cells[cost]) != fold(row.cells[cost]):
            overruled.append((own[pair].number, row.number))
        own[pair] = row
    if overruled:
        table.tell(
            f"the later row wins for {counted(len(overruled), 'pair')} listed again at another cost, "
            f"as in rows {overruled[0][0]} and {overruled[0][1]}."
        )
    shared = by_line.pop("", {})
    lines = {name: partial(_spot, shared | own, cost) for name, own in by_line.items()}
    levels = [it for it in each_once(it for pair in labels for it in pair) if it != ANY]
    of_all = shared | {pair: row for own in by_line.values() for pair, row in own.items()}
    targets = frozenset(target for _, target in keys)
    return SetupTable(
        grid=table,
        levels=levels,
        entered=frozenset(map(fold, levels)) if ANY in targets else targets,
        spot=partial(_spot, of_all, cost),
        account=table.account,
        unit=lambda row, column: table.unit_of(row, column, lambda unit: unit.is_cost),
        lines=lines,
        other_lines=partial(_spot, shared, cost),
    )


def _spot(pairs: Pairs, cost: int, source: str, target: str) -> Spot | None:
    """The most specific row wins, and the later of two equal ones."""
    row = pairs.get((source, target))
    if row is None:
        halves = [pairs[pair] for pair in ((source, ANY), (ANY, target)) if pair in pairs]
        row = max(halves, key=lambda row: row.number) if halves else pairs.get((ANY, ANY))
    return None if row is None else (row, cost)


def _line_column(table: Table, keys: Sequence[tuple[str, str]]) -> int | None:
    """By its heading; or else one whose few values each list the same pairs again."""
    free = [k for k in table.unclaimed() if k not in table.unit_columns]
    found = [k for k in free if names_lines(table.columns[k])]
    for k in free if len(set(keys)) < len(keys) else ():
        values = [fold(row.cells[k]) for row in table.rows]
        counts, is_key = Counter(values), len(set(zip(keys, values, strict=True))) == len(keys)
        if is_key and "" not in counts and min(counts.values()) > 1:
            found.append(k)
    varied = [k for k in found if len({row.cells[k] for row in table.rows}) > 1]
    return table.claim((varied or found)[0], "the line") if found else None


def _cost_column(table: Table, after: int, labels: Collection[int], name: str | None) -> int:
    if name is not None and (found := table.find(name)) is not None:  # it may be meant for another stage
        return found
    others = [k for k in range(table.width) if k not in labels and k not in table.unit_columns]
    figures = [k for k in others if holds_costs(table.sample(k)) and (table.columns[k] or k > after)]
    likely = [k for k in figures if _may_name_cost(table.columns[k])]
    named = [k for k in others if _names_cost(table.columns[k])]
    best = [k for k in likely if k in named] or [k for k in likely if k > after]
    fitting = best or likely or named or figures
    if len(fitting) == 1 or (fitting and not any(table.columns[k] for k in fitting[1:])):
        return fitting[0]
    fault = f"each of {table.listing(fitting)} could be" if fitting else "no column seems to be"
    raise table.error(f"{fault} the cost. Name one with --cost-column. Its columns are {table.listing()}.")


def _may_name_cost(heading: str) -> bool:
    return _NO_COST.isdisjoint(words_of(heading)) and not names_lines(heading)


def _names_cost(heading: str) -> bool:
    return not _COST.isdisjoint(words_of(heading)) or unit_in(heading).is_cost


def _unnamed_source(grid: Grid, rows: Sequence[Row]) -> int | None:
    """The first of two columns that share at least half their labels, and have costs after them."""

    def overlap(first: int) -> float:
        if not holds_costs([row.cells[first + 2] for row in rows]):
            return 0
        sources, targets = ({fold(row.cells[k]) for row in rows} - {""} for k in (first, first + 1))
        shared = len(sources & targets) / max(len(sources), len(targets), 1)
        return 1 if ANY in targets or (ANY in sources and grid.width == first + 3) else shared

    overlaps = [overlap(first) for first in range(min(LABEL_COLUMNS, grid.width - 2))]
    return overlaps.index(max(overlaps)) if overlaps and max(overlaps) >= 0.5 else None


def _may_head_a_list(grid: Grid, index: int, sources: list[int], targets: list[int]) -> bool:
    """A matrix may have "to" over each column, or levels such as "old gold" and "new white"."""
    row, below = grid.rows[index], grid.rows[index + 1 : index + 1 + grid.width + DEEPEST_HEADER]
    is_title = len(row.filled) == 2 and grid.width > 3
    target = fold(row.cells[targets[0]])
    is_level = any(
        fold(cell) == target and k != targets[0]
        for other in below
        for k, cell in enumerate(other.cells[:LABEL_COLUMNS])
    )
    has_data = any(None not in (it.cells[sources[0]], it.cells[targets[0]]) for it in below[:2])
    has_units = has_data and all(map(is_unit, below[0].filled))
    is_filled = not below or below[0].cells[sources[0]] is not None or has_units
    return is_filled and not is_title and not is_level and len(targets) <= len(sources) + 1
