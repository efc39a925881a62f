"""Demand from a table: a row for each model or order, or a column for each model."""

import re
from collections import Counter
from collections.abc import Collection
from typing import Any

from shopbound.core.errors import located
from shopbound.core.wording import counted, listed
from shopbound.data.cells import is_error
from shopbound.data.mixed_model.demand_table import PLAN_COLUMNS, DemandRow, DemandTable
from shopbound.tables import Grid, Row, Spellings, Table, TableReader, fold
from shopbound.tables.blocks import table_at
from shopbound.tables.headers import best_fit, header_index
from shopbound.tables.headings import warn_of_lines_and_dates
from shopbound.tables.names import warn_of_near_twins
from shopbound.tables.totals import mentions_total
from shopbound.tables.units import is_figure

MODEL_COLUMNS = ("model", "product", "variant", "item", "sku", "article", "part", "name")
DEMAND_COLUMNS = ("demand", "quantity", "qty", "units", "count", "volume")

_ID = re.compile(r"\b(id|no|nr|number|order|position|row|serial|vin)\b|#")
_MODEL_PHRASE = re.compile(rf"^({'|'.join(MODEL_COLUMNS)})[ _-]?(name|code|id|no\.?|nr\.?|number|#)$")
_DEMAND_PHRASE = re.compile(r"(\b|_)(demand|quantity|qty)(\b|_)")
_YEAR = re.compile(r"20[0-9]{2}")


def read_demand(
    source: object,
    reader: TableReader,
    model: str | None = None,
    quantity: str | None = None,
    count_rows: bool = False,
) -> DemandTable:
    """From a file. `model` and `quantity` name the columns. With `count_rows`, each row is one unit."""
    expected = [model or MODEL_COLUMNS, quantity or DEMAND_COLUMNS]
    grid = reader.grid(source, expected, "the demand")
    return _demand_in(grid, reader, model, quantity, count_rows)


def demand_from(values: Any, model: str | None, quantity: str | None) -> dict[str, int]:
    """For `MixedModel.from_rows`. Pairs, and a mapping from models to demand, need no header."""
    if hasattr(values, "items") and not any(isinstance(value, Collection) for _, value in values.items()):
        values = list(values.items())
    reader = TableReader()
    grid = reader.grid_from(values)
    if grid.width == 2 and grid.rows[0].number > 0 and grid.is_number(grid.rows[0], 1):
        grid = reader.grid_from([("model", "demand"), *(row.cells for row in grid.rows)], first_number=0)
    return _demand_in(grid, reader, model, quantity, count_rows=False).demand


def _demand_in(
    grid: Grid, reader: TableReader, model: str | None, quantity: str | None, count_rows: bool
) -> DemandTable:
    expected = [model or MODEL_COLUMNS, quantity or DEMAND_COLUMNS]
    is_unnamed = bool(grid.rows) and not (model or quantity or best_fit(grid, expected))
    table = (_without_header(grid, count_rows) if is_unnamed else None) or reader.table_in(grid, expected)
    if tuple(table.columns[: len(PLAN_COLUMNS)]) == PLAN_COLUMNS and not count_rows:
        raise table.error("is a plan, with a row for each unit. To level it again, give --count-rows.")
    models = _named_column(table, model, MODEL_COLUMNS)
    amounts = None if count_rows else _named_column(table, quantity, DEMAND_COLUMNS)
    if models is None and amounts is None and not count_rows and _is_sideways(table):
        return _read_sideways(table)
    if models is None:
        models = _guessed_column(table, amounts, figures=False)
    if amounts is None and not count_rows:
        amounts = _guessed_column(table, models, figures=True)
    if models == amounts:
        raise table.error("cannot hold both the models and their demand. Name another.", column=models)
    return _read_rows(table, models, amounts)


def _read_rows(table: Table, models: int, amounts: int | None) -> DemandTable:
    spell, rows = Spellings(), []
    for row in table.rows:
        name = spell(table.label(row, models))
        units = 1 if amounts is None else _units(table, row, amounts, name)
        cells = tuple(units if k == amounts else cell for k, cell in enumerate(row.cells))
        rows.append(DemandRow(name, units, cells))
    spell.report(table.note, table.source)
    warn_of_near_twins(table, table.claim(models, "the model"), (row.model for row in rows), "model")
    if amounts is not None:
        table.claim(amounts, "the demand")
        _tell_doubts(table, rows)
    warn_of_lines_and_dates(table, "level")
    count = counted(len({row.model for row in rows}), "model")
    table.account(f"the demand for {count}", "it is only carried into the plan")
    return DemandTable(rows, tuple(table.columns))


def _read_sideways(table: Table) -> DemandTable:
    """A model may be called Total, so a total must also be the sum of what stands before it."""
    table.tell("read the header as the models, and the row below it as their demand.")
    table.alike.update(range(table.width))
    spell, rows, since = Spellings(), list[DemandRow](), 0
    for k in range(table.width):
        name = spell(table.label(table.header, k))
        units, before = _units(table, table.rows[0], k, name), [row.units for row in rows]
        if mentions_total(name) and units in (sum(before), sum(before[since:])):
            table.pass_over(k, "it is a total")
            since = len(rows)
        else:
            table.claim(k, "a model")
            rows.append(DemandRow(name, units))
    _tell_doubts(table, rows)
    table.account("the demand")
    return DemandTable(rows)


def _units(table: Table, row: Row, column: int, model: str) -> int:
    with located(f"Demand for {model!r}"):
        return int(table.number(row, column, least=0, whole=True))


def _tell_doubts(table: Table, rows: list[DemandRow]) -> None:
    counts = Counter(row.model for row in rows)
    if repeated := [model for model, count in counts.items() if count > 1]:
        table.tell(f"added up the demand for {listed(repeated)}, listed more than once.")
    doubtful = [model for model in counts if mentions_total(model)]
    is_sum = 2 * rows[-1].units == sum(row.units for row in rows)
    if is_sum and len(rows) > 3:  # two add up to a third by chance
        doubtful = list(dict.fromkeys([*doubtful, rows[-1].model]))
    if doubtful:
        table.warn(f"read {listed(doubtful)} as a model. If it is a total, remove it.")


def _named_column(table: Table, chosen: str | None, usual: tuple[str, ...]) -> int | None:
    if chosen is not None:
        return table.column(chosen)
    found = [column for name in usual if (column := table.find(name)) is not None]
    if len(found) > 1:
        others = table.listing(found[1:])
        table.tell(f"took {table.columns[found[0]]!r} as the {usual[0]}, and not {others}.")
    return found[0] if found else None


def _guessed_column(table: Table, taken: int | None, *, figures: bool) -> int:
    """Only where a single column could be meant: by a name such as "Daily demand", or by its cells."""
    left = [k for k, name in enumerate(table.columns) if k != taken and (name or table.width <= 2)]
    phrase, what = (_DEMAND_PHRASE, "demand") if figures else (_MODEL_PHRASE, "model")
    named = [k for k in left if phrase.search(fold(table.columns[k]))]
    fitting = named or _by_cells(table, left, taken, figures)
    if len(fitting) != 1:
        mend = "--quantity, or give --count-rows if each row is one unit" if figures else "--model"
        raise table.error(f"has no column {what!r}. Its columns are {table.listing()}. Name one with {mend}.")
    table.tell(f"taken as the {what}.", None, fitting[0])
    return fitting[0]


def _by_cells(table: Table, left: list[int], taken: int | None, figures: bool) -> list[int]:
    if len(left) != 1:
        is_in_doubt = figures or (taken is None and len(left) > 2)
        return [] if is_in_doubt else [k for k in left if not _holds_figures(table, k)]
    is_no_demand = _ID.search(fold(table.columns[left[0]])) or not _holds_figures(table, left[0])
    return [] if figures and is_no_demand else left  # models may be numbers


def _holds_figures(grid: Grid, column: int) -> bool:
    """A column of models may mix numbers and text, and a column of figures may hold a slip."""

    def figures_in(k: int) -> float:
        return sum(is_figure(row.cells[k]) + 0.5 * is_error(row.cells[k]) for row in grid.rows)

    rival = figures_in(1 - column) if grid.width == 2 else 0
    return figures_in(column) >= max(rival, len(grid.rows) / 2 + 0.25)


def _is_sideways(table: Table) -> bool:
    """Models along the top, and their demand below."""
    return len(table.rows) == 1 and all(table.columns) and all(map(is_figure, table.rows[0].cells))


def _without_header(grid: Grid, count_rows: bool) -> Table | None:
    """A first row such as `A, 6` is no header, and nor is a model at the top of a list of units."""
    index = header_index(grid)
    first, below = grid.rows[index], grid.rows[index + 1 :]
    if count_rows:
        is_data = grid.width == 1 and any(fold(row.cells[0]) == fold(first.cells[0]) for row in below)
    else:
        is_numbered = list(map(fold, first.cells)) in (["0", "1"], ["", "0"])  # as pandas writes them
        has_figures_below = len(below) == 1 and all(map(is_figure, below[0].cells))
        is_sideways = has_figures_below and not is_figure(first.cells[-1])
        is_data = grid.width == 2 and any(map(is_figure, first.cells)) and not is_numbered and not is_sideways
    if not is_data:
        return None
    table = table_at(grid, index, has_header=False)
    is_demand = table.width == 2 and _holds_figures(table, 0) != _holds_figures(table, 1)
    if not count_rows and (not is_demand or _YEAR.fullmatch(grid.text(first, 1))):
        raise grid.error("could be a header or a demand. Head the columns model and demand.", first)
    grid.tell(f"found no header, and read row {first.number} as data.")
    return table
