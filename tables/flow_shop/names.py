"""What columns are called, and how a cell names a product, a machine or a period."""

from collections.abc import Iterable

from shopbound.core.records import did_you_mean
from shopbound.core.wording import listed
from shopbound.tables import Row, Table, fold

PRODUCT = ("product", "item", "sku", "article", "part", "material")
MACHINE = ("machine", "resource", "line", "work centre", "work center")
WORKSHOP = ("workshop", "stage", "department", "shop")
PERIOD = ("period", "week", "month", "day", "date", "due date", "due", "bucket")
QUANTITY = ("quantity", "demand", "qty", "units", "amount", "forecast")


class Names:
    """Known names, found whatever their case or spacing."""

    def __init__(self, kind: str, names: Iterable[str], home: str = "") -> None:
        self.names = list(names)
        self._kind, self._home = kind, home
        self._exact = set(self.names)
        self._folded = {fold(name): name for name in reversed(self.names)}

    def find(self, text: str) -> str | None:
        return text if text in self._exact else self._folded.get(fold(text))

    def read(self, table: Table, row: Row, column: int) -> str:
        text = table.label(row, column)
        if (name := self.find(text)) is None:
            hint = did_you_mean(text, self.names[:2000])
            mend = f"Add it to {self._home}, or use" if self._home else "Use"
            raise table.error(
                f"there is no {self._kind} {text!r}.{hint} {mend} one of {listed(self.names)}.", row, column
            )
        return name


def names_in(table: Table, column: int, kind: str) -> Names:
    """Each in the spelling that it first has."""
    first: dict[str, str] = {}
    for row in table.rows:
        label = table.label(row, column)
        first.setdefault(fold(label), label)
    return Names(kind, first.values(), f"{table.name!r}")
