"""Changeovers as rows of from, to and cost."""

from collections.abc import Collection, Sequence

from shopbound.core.wording import counted
from shopbound.tables import Grid, Row, Spellings, fold
from shopbound.tables.changeover.pair_columns import cost_column, likeliest, named_sides, unnamed_source
from shopbound.tables.changeover.setup_table import ANY, SetupTable, Spot, is_cost, is_counter
from shopbound.tables.grid import column_letters
from shopbound.tables.headers import DEEPEST_HEADER, header_index, table_at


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
