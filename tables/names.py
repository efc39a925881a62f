"""Names in cells, whatever their case or spacing."""

import re
from collections.abc import Callable, Iterable

from shopbound.core.records import did_you_mean
from shopbound.core.wording import Cell, first_of, listed
from shopbound.data.cells import fold
from shopbound.tables.grid import Grid, Row

_MOST_COMPARED = 2_000  # looking for a likely slip among more names takes seconds


class Names:
    """Known names of one kind. `home` is where the user can add one."""

    def __init__(self, kind: str, names: Iterable[str], home: str = "") -> None:
        self.names = list(names)
        self._kind, self._home = kind, home
        self._exact = set(self.names)
        self._folded = {fold(name): name for name in reversed(self.names)}

    def find(self, cell: Cell) -> str | None:
        return cell if isinstance(cell, str) and cell in self._exact else self._folded.get(fold(cell))

    def spelt(self, text: str) -> str:
        """An unknown name stays as it is, for the scorer to report."""
        return self.find(text) or text

    def read(self, grid: Grid, row: Row, column: int) -> str:
        text = grid.label(row, column)
        if (name := self.find(text)) is None:
            raise grid.error(self.not_found(text), row, column)
        return name

    def not_found(self, text: str) -> str:
        hint = did_you_mean(text, self.names[:_MOST_COMPARED])
        mend = f"Add it to {self._home}, or use" if self._home else "Use"
        return f"there is no {self._kind} {text!r}.{hint} {mend} one of {listed(self.names)}."


class Spellings:
    """Gives each label the spelling it was first met in."""

    def __init__(self) -> None:
        self._first: dict[str, str] = {}
        self._others: dict[str, str] = {}

    def __call__(self, label: str) -> str:
        first = self._first.setdefault(fold(label), label)
        if first != label:
            self._others[label] = first
        return first

    def report(self, note: Callable[[str], None], place: str) -> None:
        """Says which spellings were merged, if any."""
        if merged := [f"{other!r} as {first!r}" for other, first in self._others.items()]:
            note(f"{place}: read {first_of(merged, 4)}.")


def each_once(labels: Iterable[str]) -> list[str]:
    """In the order and the spelling in which they are first met."""
    return list(dict.fromkeys(map(Spellings(), dict.fromkeys(labels))))


def warn_of_near_twins(grid: Grid, column: int, names: Iterable[str], kind: str) -> None:
    """A stray full stop may be a slip or not, and 011 may or may not be 11. Such names are kept apart."""
    first: dict[str, str] = {}
    for name in names:
        plain = re.sub(r"^(\d+)[.,](\d*?)0*$", r"\1.\2", fold(name)[:200])  # 1,50 is like 1.5
        twin = first.setdefault(re.sub(r"^0+(?=\d)|[\s_-]+|\.$", "", plain), name)
        if twin != name:
            grid.warn(f"{twin!r} and {name!r} look alike, but count as two {kind}s.", None, column)
            return
