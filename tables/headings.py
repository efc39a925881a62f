"""Columns that a command has no use for, though the planner may think that it heeds them."""

import re

from shopbound.data.cells import words_of
from shopbound.tables.dates import is_date
from shopbound.tables.table import Table

ALL_LINES = ("", "*", "all")

_LINE = re.compile(
    r"\b(lines?|machines?|resources?|work ?cent(er|re)|wc|equipment"
    r"|press|booth|oven|plant|site|linie|\w*maschine"
    r"|anlage|arbeitsplatz|ligne|línea|linea|linha|máquina|maquina|macchina|lijn|linje|maskin)\b"
)
_DATE = re.compile(
    r"\b(due|deadline|date|ship(ping|ment)? (by|day|week)|deliver(y"
    r"|ed)?( by| day| week)?$|(need|required) by|needed"
    r"|promised?|release|earliest|latest|\w*termin|\w*datum|fällig\w*|échéance|livraison|fecha|entrega|scadenza)\b"
)


def names_lines(heading: str) -> bool:
    """Not an order's line number."""
    words = " ".join(words_of(heading))
    return bool(_LINE.search(words)) and not re.search(r"\b(order|item|product|speed|time|hours)\b", words)


def warn_of_lines_and_dates(table: Table, command: str, pointer: str = "") -> None:
    """A column with one value throughout tells no rows apart, and so cannot change the answer."""
    for k in table.unclaimed():
        words = " ".join(words_of(table.columns[k]))
        is_dated = _DATE.search(words) or all(map(is_date, table.sample(k) or [""]))
        if (is_dated or names_lines(table.columns[k])) and len(table.distinct(k)) > 1:
            reason = "takes no notice of dates" if is_dated else "puts all rows on one line"
            table.pass_over(k, f"`{command}` {reason}{pointer}", matters=True)
