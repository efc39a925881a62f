"""An order list: each row's id, its level in each stage, and the orders it must follow; then its batches."""

import re
from collections import Counter
from collections.abc import Sequence

from shopbound.core.errors import InputError
from shopbound.core.wording import counted, listed
from shopbound.data.cells import words_of
from shopbound.data.changeover.instance import MOST_BATCHES, MOST_STAGES, Batch
from shopbound.data.changeover.order_list import BLANK_LEVEL, PLAN_SHEET, OrderList
from shopbound.tables import Grid, Names, Row, Spellings, Table, TableReader, fold
from shopbound.tables.changeover.setups import is_setup_table
from shopbound.tables.grid import lone_rows, rows_named
from shopbound.tables.headers import Profile, best_fit
from shopbound.tables.headings import warn_of_lines_and_dates
from shopbound.tables.lists import known_names
from shopbound.tables.names import warn_of_near_twins
from shopbound.tables.products import with_products
from shopbound.tables.table import SAMPLE_ROWS
from shopbound.tables.totals import mentions_total

# Within these, a plan can still be written as a page or a workbook in 2 GB.
MOST_ORDERS, MOST_ORDER_CELLS = 200_000, 2_000_000

_ROUNDED_CODE = re.compile(r"\d[.,]\d{1,5}E\+[12]\d")
_DITTOS = frozenset({'"', "''", "〃", '-"-', "ditto", "dito", "idem"})
_PRECEDENCE = frozenset({"after", "predecessor", "predecessors", "depends", "follows", "vorgänger"})


def read_orders(
    source: object,
    by: Sequence[str],
    id_name: str | None,
    after_name: str | None,
    reader: TableReader,
    products: object = None,
) -> OrderList:
    """From a file, or from Python rows."""
    wanted = [*by, *filter(None, (id_name, after_name))]
    table = order_table(source, wanted, reader, products)
    if not by:
        raise table.error(
            "name the columns that need a changeover with --by, or, if this is a changeover table, give it "
            f"with --changeovers. Its columns are {table.listing()}."
        )
    stages = stage_columns(table, by)
    levels = list(zip(*(levels_in(table, column) for column in stages.values()), strict=True))
    id_column = None if id_name is None else table.claim(table.column(id_name), "the id")
    after = None if after_name is None else table.claim(table.column(after_name), "the orders to run earlier")
    ids = ids_in(table, id_column)
    precedence = [] if after is None else _precedence(table, after, ids, id_column is not None)
    warn_of_lines_and_dates(table, "sequence", ". To plan with lines and dates, use `shopbound schedule`")
    for k in table.unclaimed():
        if _PRECEDENCE.intersection(words_of(table.columns[k])) and table.sample(k):
            table.pass_over(k, "if it lists orders that must run earlier, name it with --after", matters=True)
    table.account(counted(len(ids), "order"), rest="it is only carried into the plan")
    return OrderList(
        source=table.source,
        columns=table.columns,
        rows=[row.cells for row in table.rows],
        stages=list(stages),
        key_columns=frozenset(k for k in (*stages.values(), id_column, after) if k is not None),
        ids=ids,
        has_ids=id_column is not None,
        levels=levels,
        precedence=precedence,
    )


def order_table(
    source: object, columns: Sequence[str], reader: TableReader, products: object = None
) -> Table:
    def merit(grid: Grid) -> tuple[int, ...]:
        # A matrix may have its stage's name in the corner, and a written plan repeats its columns.
        fit = best_fit(grid, columns)
        is_plan, is_named = grid.name == PLAN_SHEET, bool(re.search("order|auftr", fold(grid.name)))
        if products is not None and (is_plan or is_named):  # the products may have more of the columns
            fit = len(columns) + 1
        return (fit, not is_setup_table(grid), is_plan, is_named) if fit or not columns else (0,)

    table = reader.table(source, columns, "the orders", merit)
    if len(table.rows) > MOST_ORDERS or len(table.rows) * table.width > MOST_ORDER_CELLS:
        raise table.error(
            f"is too large: the limits are {MOST_ORDERS:,} orders and {MOST_ORDER_CELLS:,} cells. "
            "Plan a shorter period, or remove columns."
        )
    return table if products is None else with_products(table, products, columns, reader)


def stage_columns(table: Table, by: Sequence[str]) -> dict[str, int]:
    """A stage keeps the name it was asked for by, so that the header's case does not show in a result."""
    columns = table.matching(*by)
    if len(columns) < len(by):
        raise InputError("--by: names a column twice. Name each stage once.")
    if len(columns) > MOST_STAGES:
        raise InputError(f"--by: names {len(columns):,} stages, and the limit is {MOST_STAGES}.")
    asked = {table.find_near(name) if "*" not in name else table.find(name): name for name in by}
    stages = {asked.get(column, table.columns[column]): table.claim(column, "a stage") for column in columns}
    if len(stages) < len(columns):
        raise table.error("two of the stages' columns have the same name. Rename one.", table.header)
    return stages


def levels_in(table: Table, column: int) -> list[str]:
    """Each in its commonest spelling."""
    first = {row.cells[column]: row for row in reversed(table.rows)}
    counts = Counter(row.cells[column] for row in table.rows)
    spelling, usual = Spellings(), {}
    for cell, _ in counts.most_common():
        if fold(cell) in _DITTOS:
            raise table.error("seems to mean 'as above'. Write the level out.", first[cell], column)
        usual[cell] = spelling(table.label(first[cell], column) if fold(cell) else BLANK_LEVEL)
    spelling.report(table.note, table.place(None, column))
    if None in counts:
        _check_blanks(table, column)
    levels = [usual[row.cells[column]] for row in table.rows]
    warn_of_near_twins(table, column, dict.fromkeys(usual.values()), "level")
    _warn_of_strays(table, column, levels)
    return levels


def ids_in(table: Table, column: int | None) -> list[str]:
    """Row numbers, without a column."""
    if column is None:
        return [str(row.number) for row in table.rows]
    ids = [table.label(row, column) for row in table.rows]
    first: dict[str, Row] = {}
    for name, row in zip(ids, table.rows, strict=True):
        key = name.lower() if name.isascii() and name[-1] != "%" else fold(name)  # the same, but quicker
        if (other := first.setdefault(key, row)) is not row:
            mend = "Give each row its own, or leave out --id."
            raise table.error(f"the id {name!r} is already in row {other.number}. {mend}", row, column)
    return ids


def batches_of(orders: OrderList, split: bool, reader: TableReader) -> tuple[Batch, ...]:
    """Orders with the same levels make batches b1, b2… One that must stand alone keeps its own id."""
    alone = set(orders.ids) if split else {name for pair in orders.precedence for name in pair}
    groups: dict[tuple[tuple[str, ...], str | None], list[str]] = {}
    for name, levels in zip(orders.ids, orders.levels, strict=True):
        groups.setdefault((levels, name if name in alone else None), []).append(name)
    if len(groups) > MOST_BATCHES:
        mend = "Leave out --split, or plan" if split else "Plan"
        fault = f"makes {len(groups):,} batches, and the limit is {MOST_BATCHES:,}."
        raise InputError(f"{orders.source}: {fault} {mend} a shorter period.")
    if len(groups) < len(orders.ids):
        merged = f"{counted(len(orders.ids), 'order')} make {counted(len(groups), 'batch', 'batches')}"
        reader.note(f"{orders.source}: {merged}, as orders with the same levels run together.")
    prefix, taken = "b", {fold(name) for name in orders.ids if name[0] in "bBｂＢ"}
    while any(f"{prefix}{k + 1}" in taken for k in range(len(groups))):
        prefix += "b"
    return tuple(
        Batch(id=own or f"{prefix}{k}", levels=levels, orders=tuple(names))
        for k, ((levels, own), names) in enumerate(groups.items(), 1)
    )


def _precedence(table: Table, column: int, ids: Sequence[str], has_ids: bool) -> list[tuple[str, str]]:
    known = Names("order with the id" if has_ids else "order, as there is no --id, in row", ids)
    rows = zip(table.rows, ids, strict=True)
    pairs = [(name, later) for row, later in rows for name in known_names(table, row, column, known)]
    if pairs and not has_ids:
        table.tell("was read as row numbers, as there is no --id.", None, column)
    return list(dict.fromkeys(pairs))


def _check_blanks(table: Table, column: int) -> None:
    """A blank is a level of its own. But a row with a single cell, unlike the others there, is a heading."""

    def shape(row: Row, k: int) -> str:
        return re.sub(r"\d+", "9", re.sub(r"[^\W\d_]+", "a", table.text(row, k)))

    blank = [row for row in table.rows if row.cells[column] is None]
    whole = [row for row in table.rows if row.cells[column] is not None][:SAMPLE_ROWS]
    shapes = [{shape(row, k) for row in whole} for k in range(table.width)]
    for row in blank:
        is_lone = whole and len(row.filled) == 1
        if is_lone and shape(row, k := row.cells.index(row.filled[0])) not in shapes[k]:
            raise table.error("is empty. Fill it in (with - for none), or remove the row.", row, column)
    mend = "If a blank means 'as above', fill it in."
    table.warn(f"is blank in {rows_named(blank)}, which is the level {BLANK_LEVEL!r}. {mend}", None, column)


def _warn_of_strays(table: Table, column: int, levels: Sequence[str]) -> None:
    """Headings and totals that could not be told from orders, and codes that a spreadsheet has rounded."""
    counts = Counter(levels)
    lone = lone_rows(table.rows)
    headings = {row.number for row in lone} if 2 * len(lone) < len(levels) else set()
    if len(table.rows) > 2 and Profile(table.rows[1:SAMPLE_ROWS]).heading_signs(table.rows[0]):
        headings.add(table.rows[0].number)
    if strays := [
        row
        for row, level in zip(table.rows, levels, strict=True)
        if counts[level] == 1
        and (row.number in headings or mentions_total(level) or mentions_total(row.cells[0]))
    ]:
        names = listed([table.text(row, column) for row in strays])
        mend = "Remove any heading or total."
        table.warn(f"took {names} for orders ({rows_named(strays)}). {mend}", None, column)
    if rounded := [level for level in counts if _ROUNDED_CODE.fullmatch(level)]:
        fault = "seems to be a long code that a spreadsheet has rounded, so different codes may count as one."
        mend = "If so, save the file as xlsx, or format the column as text."
        table.warn(f"{rounded[0]!r} {fault} {mend}", None, column)
