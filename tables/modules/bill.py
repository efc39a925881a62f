"""A bill of materials: a row for each product and component."""

from collections.abc import Sequence

from shopbound.core.wording import listed
from shopbound.data.cells import words_of
from shopbound.tables import Row, Table, fold
from shopbound.tables.lists import split_list
from shopbound.tables.modules.columns import SINGLE_COMPONENTS, SalesColumns, quantity_column
from shopbound.tables.names import warn_of_near_twins

_ORDER = frozenset({"order", "auftrag", "serial", "vin"})
_PRODUCT = frozenset(
    {"product", "model", "variant", "parent", "assembly", "sku", "item", "article", "produkt", "artikel"}
)
_NAME = frozenset({"id", "no", "nr", "number", "name", "code"})
_SALES = frozenset({"sold", "demand", "sales", "volume"})


def products_in(table: Table, column: int, named: SalesColumns) -> list[list[Row]] | None:
    """Each product's rows; or None, if `column` lists a whole product in each row."""
    if named.product is not None:
        keys = [table.column(named.product)]
    elif not _holds_single_names(table, column) or not (keys := _key_columns(table, column)):
        return None
    groups: dict[tuple[str, ...], list[Row]] = {}
    key: tuple[str, ...] = ()
    for row in table.rows:
        # A product is often named in its first row only.
        if not key or any(row.cells[k] is not None for k in keys):
            key = tuple(fold(table.label(row, k)) for k in keys)
        groups.setdefault(key, []).append(row)
    if len(groups) == len(table.rows) and named.product is None:
        return None
    for i, k in enumerate(keys):
        warn_of_near_twins(table, table.claim(k, "the product"), (key[i] for key in groups), "product")
    table.tell("is a bill of materials, so the rows of each product were joined.")
    return list(groups.values())


def demand_column(table: Table, products: Sequence[Sequence[Row]], named: SalesColumns) -> int | None:
    """A quantity that differs between a product's rows counts its components, and is not its sales."""

    def is_steady(k: int) -> bool:
        return all(len({fold(row.cells[k]) for row in rows} - {""}) <= 1 for rows in products)

    has_sales = any(_SALES.intersection(words_of(name)) for name in table.columns)

    def may_be(k: int) -> bool:
        if _SALES.intersection(words_of(table.columns[k])) or (is_steady(k) and not has_sales):
            return True
        is_one = all(fold(cell) == "1" for cell in table.sample(k))
        reason = "a module holds each component once, however many a product takes"
        table.pass_over(k, reason, matters=not is_one)
        return False

    return quantity_column(table, named, may_be)


def demand_of(table: Table, rows: Sequence[Row], column: int) -> float:
    given = {table.number(row, column, least=0): row for row in rows if row.cells[column] is not None}
    if len(given) > 1:
        figures = listed([table.text(row, column) for row in given.values()])
        mend = "Give a product's sales in one of its rows, or the same in all."
        raise table.error(f"one product has the quantities {figures}. {mend}", max(given.values()), column)
    return next(iter(given)) if given else table.number(rows[0], column)


def _holds_single_names(table: Table, column: int) -> bool:
    """Under a heading in the plural, "tow bar" is one name unless its words turn up in other cells."""
    texts = table.distinct(column)
    if set(words_of(table.columns[column])).intersection(SINGLE_COMPONENTS):
        return not any(len(parts := split_list(text)) > 1 and texts.intersection(parts) for text in texts)
    parts = [part for text in texts for part in split_list(text, "+/ ")]
    return all(len(split_list(text)) < 2 for text in texts) and len(parts) == len(set(parts))


def _key_columns(table: Table, column: int) -> list[int]:
    """An order and a product, where there are both; or else the first column, if it holds names."""
    others = [k for k in range(table.width) if k != column]
    keys = [
        found[0]
        for kind in (_ORDER, _PRODUCT)
        if (found := [k for k in others if (own := set(words_of(table.columns[k])) - _NAME) and own <= kind])
    ]
    is_text = column > 0 and not all(table.is_number(row, 0) or row.cells[0] is None for row in table.rows)
    return keys or [0] * (is_text or (column > 0 and set(words_of(table.columns[0])) <= _NAME))
