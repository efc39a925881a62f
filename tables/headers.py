"""Finds the header of a table, under whatever stands above it, and tells a header from a row of data."""

import re
from collections.abc import Sequence

from shopbound.core.wording import Cell
from shopbound.data.cells import fold, is_error, text_of, words_of
from shopbound.tables.dates import is_date
from shopbound.tables.grid import Grid, Row
from shopbound.tables.table import Expected, columns_found
from shopbound.tables.units import is_figure

DEEPEST_HEADER = 50
"""No title block is this tall, and looking further costs time on every sheet."""

_PLACEHOLDERS = frozenset(
    {"-", "--", "?", "x", "n/a", "na", "tbd", "tba", "tbc", "none", "open", "asap", "forbidden", "inf"}
)
# Common headings, in the languages that a second header is most often in.
_HEADINGS = frozenset(
    re.findall(
        r"\w+",
        """order product item article model color colour shape quantity qty demand name description supplier
        customer machine date code hours auftrag
        artikel produkt modell farbe form menge anzahl bedarf bezeichnung
        commande produit modèle couleur forme quantité pedido orden producto modelo cantidad unidades ordine
        prodotto colore quantità cor quantidade kleur aantal kolor ilość barva množství färg antal заказ цвет
        количество 订单 产品 型号 颜色 数量 注文 製品 色 品番 주문 제품 색상 수량""",
    )
)


def best_fit(grid: Grid, expected: Expected) -> int:
    """The most of the expected columns that any row near the top holds."""
    return max((len(columns_found(row, expected)) for row in grid.rows[:DEEPEST_HEADER]), default=0)


def header_index(grid: Grid, expected: Expected = ()) -> int:
    """The first row with most of the expected names. Failing that, the first that is not a title."""
    top = grid.rows[:DEEPEST_HEADER]
    found = [len(columns_found(row, expected)) for row in top]
    candidates = [k for k, count in enumerate(found) if count == max(found)]
    widths = sorted(len(row.filled) for row in top)
    usual, widest = widths[2 * len(widths) // 3], widths[-1]
    # A title may repeat a column's name. A header is about as wide as the rows below it.
    needed = min(2, usual) if max(found) else max(min(2, usual), 0.6 * usual, 0.4 * widest)
    return next(
        (k for k in candidates if len(top[k].filled) >= needed and not is_comment(top[k])), candidates[0]
    )


def is_comment(row: Row) -> bool:
    return text_of(row.cells[0]).startswith("# ") and None in row.cells


class Profile:
    """What each column of some data holds, to hold another row against."""

    def __init__(self, rows: Sequence[Row]) -> None:
        columns = [set(column) - {None} for column in zip(*(row.cells for row in rows), strict=True)]
        known = [[it for it in own if fold(it) not in _PLACEHOLDERS and not is_error(it)] for own in columns]
        self.figures = [
            k for k, own in enumerate(known) if own and all(is_figure(it) or is_date(it) for it in own)
        ]
        self._dates = {k for k in self.figures if any(map(is_date, known[k]))}
        self._codes = [k for k, own in enumerate(known) if len(own) > 1 and all(map(_has_digit, own))]
        self._seen = [set(map(fold, own)) for own in columns]

    def heading_signs(self, row: Row) -> int:
        """The signs of a header: words over figures or codes, and common headings. 0 if any cell is data."""
        filled = [k for k, cell in enumerate(row.cells) if cell is not None]
        keys = {fold(row.cells[k]) for k in filled}
        if len(keys) < max(2, len(filled)) or keys & _PLACEHOLDERS or any(map(is_error, row.cells)):
            return 0
        signs = 0
        for k in filled:
            cell = row.cells[k]
            if is_figure(cell) or fold(cell) in self._seen[k] or (k in self._dates and is_date(cell)):
                return 0
            is_word = not _has_digit(cell)
            signs += k in self.figures or (k in self._codes and is_word)
            signs += is_word and not _HEADINGS.isdisjoint(words_of(cell))
        return signs


def _has_digit(cell: Cell) -> bool:
    return any(map(str.isdigit, text_of(cell)))
