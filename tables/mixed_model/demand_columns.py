"""Finds the columns of models and of demand, also in a table that names them oddly or not at all."""

import re
from dataclasses import replace

from shopbound.core.wording import listed
from shopbound.tables import Table, fold

MODEL_COLUMNS = ("model", "product", "variant", "item", "sku", "article", "part", "name")
DEMAND_COLUMNS = ("demand", "quantity", "qty", "units", "count", "volume")
_ID = re.compile(r"\b(id|no|nr|number|order|position|row|serial|vin)\b|#")
_MODEL_PHRASE = re.compile(rf"^({'|'.join(MODEL_COLUMNS)})[ _-]?(name|code|id|no\.?|nr\.?|number|#)$")
_DEMAND_PHRASE = re.compile(r"(\b|_)(demand|quantity|qty)(\b|_)")
_YEAR = re.compile(r"20[0-9]{2}")


def named_column(table: Table, chosen: str | None, usual: tuple[str, ...]) -> int | None:
    if chosen is not None:
        return table.column(chosen)
    found = [column for name in usual if (column := table.find(name)) is not None]
    if len(found) > 1:
        others = listed([table.columns[column] for column in found[1:]])
        table.note(f"{table.source}: took {table.columns[found[0]]!r} as the {usual[0]}, and not {others}.")
    return found[0] if found else None


def guessed_column(table: Table, taken: int | None, *, figures: bool) -> int:
    """Only where a single column could be meant: by a name such as "Daily demand", or by its cells."""
    left = [k for k, name in enumerate(table.columns) if k != taken and (name or table.width <= 2)]
    phrase, what = (_DEMAND_PHRASE, "demand") if figures else (_MODEL_PHRASE, "model")
    by_name = [k for k in left if phrase.search(fold(table.columns[k]))]
    fitting = by_name or _by_cells(table, left, taken, figures)
    if len(fitting) != 1:
        mend = "--quantity, or give --count-rows if each row is one unit" if figures else "--model"
        present = listed([name for name in table.columns if name], 40)
        raise table.error(f"has no column {what!r}. Its columns are {present}. Name one with {mend}.")
    table.note(f"{table.place(column=fitting[0])}: taken as the {what}.")
    return fitting[0]


def _by_cells(table: Table, left: list[int], taken: int | None, figures: bool) -> list[int]:
    if len(left) != 1:
        is_in_doubt = figures or (taken is None and len(left) > 2)
        return [] if is_in_doubt else [k for k in left if not _holds_figures(table, k)]
    is_no_demand = _ID.search(fold(table.columns[left[0]])) or not _holds_figures(table, left[0])
    return [] if figures and is_no_demand else left  # models may be numbers


def _holds_figures(table: Table, column: int) -> bool:
    """A column of models may mix numbers and text, and a column of figures may hold a slip."""

    def figures_in(k: int) -> int:
        return sum(table.is_number(row, k) for row in table.rows)

    rival = figures_in(1 - column) if table.width == 2 else 0
    return figures_in(column) >= max(rival, len(table.rows) // 2 + 1)


def is_sideways(table: Table) -> bool:
    """Models along the top, and their demand below. Two rows of two numbers could be read either way."""
    if len(table.rows) != 1 or (table.width == 2 and table.is_number(table.header, 1)):
        return False
    return all(name and table.is_number(table.rows[0], k) for k, name in enumerate(table.columns))


def with_header_as_data(table: Table, count_rows: bool) -> Table:
    """A first row such as `A, 6` is no header, and nor is a model at the top of a list of units."""
    if not (_starts_with_unit(table) if count_rows else _starts_with_demand(table)):
        return table
    whole = replace(table, rows=[table.header, *table.rows], columns=[""] * table.width)
    if not count_rows and (
        _holds_figures(whole, 0) == _holds_figures(whole, 1) or _YEAR.fullmatch(table.columns[1])
    ):
        raise table.error("could be a header or a demand. Head the columns model and demand.", table.header)
    table.note(f"{table.source}: found no header, and read row {table.header.number} as data.")
    return whole


def _starts_with_unit(table: Table) -> bool:
    return table.width == 1 and any(fold(row.cells[0]) == fold(table.columns[0]) for row in table.rows)


def _starts_with_demand(table: Table) -> bool:
    if table.width != 2 or list(table.columns) in (["0", "1"], ["", "0"]):  # as pandas writes them
        return False
    return any(table.is_number(table.header, k) for k in range(2))
