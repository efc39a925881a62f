"""A grid under a header: columns by name."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase

from shopbound.core.records import did_you_mean
from shopbound.core.wording import listed
from shopbound.data.cells import fold, fold_name
from shopbound.tables.grid import Grid, Row, column_letters

_LONGEST_SHOWN = 80
_UNIT = re.compile(r"\s*[(\[][^()\[\]]*[)\]]$")


@dataclass(frozen=True, kw_only=True, eq=False)
class Table(Grid):
    """Its rows are the data alone: no title, header, units or totals."""

    header: Row
    columns: Sequence[str]
    """The names as written; "" for a column without one."""

    def find(self, *names: str) -> int | None:
        """The column with the first of these names that is there, whatever its case, spacing or (unit)."""
        for name in names:
            found = columns_named(self.columns, name)
            if len(found) > 1:
                letters = " and ".join(column_letters(self.column_numbers[k]) for k in found[:2])
                raise self.error(f"columns {letters} are both called {name!r}. Rename one.", self.header)
            if found:
                return found[0]
        return None

    def column(self, *names: str) -> int:
        """As `find`, but refuses with the list of the columns that are there."""
        found = self.find(*names)
        if found is None:
            raise self.error(self._not_found(names))
        return found

    def matching(self, *patterns: str) -> list[int]:
        """The columns that fit these names, where * is any text and ? any letter. Each must fit one."""
        found: list[int] = []
        for pattern in patterns:
            named = self.find(pattern)
            fitting = columns_like(self.columns, pattern) if named is None else [named]
            if not fitting:
                raise self.error(self._not_found([pattern]))
            found += fitting
        return list(dict.fromkeys(found))

    def _not_found(self, names: Sequence[str]) -> str:
        present = [name[:_LONGEST_SHOWN] for name in self.columns if name]
        wanted = " or ".join(map(repr, names))
        return (
            f"has no column {wanted}. Its columns are {listed(present, 40)}.{did_you_mean(names[0], present)}"
        )

    def _column_name(self, column: int) -> str:
        letters = super()._column_name(column)
        return f"{letters} ({self.columns[column]!r})" if self.columns[column] else letters


def columns_named(columns: Sequence[str], name: str) -> list[int]:
    """The closest kind of match wins, so that "a_b" and "ab" can still be told apart."""
    for key in (str, fold, fold_name):
        wanted = key(name)
        if found := [k for k, column in enumerate(columns) if column and key(column) == wanted]:
            return found
    return [
        k for k, column in enumerate(columns) if column and fold_name(_UNIT.sub("", fold(column))) == wanted
    ]


def columns_like(columns: Sequence[str], pattern: str) -> list[int]:
    if "*" not in pattern and "?" not in pattern:
        return []
    wanted = fold(pattern).replace("[", "[[]")
    return [k for k, column in enumerate(columns) if column and fnmatchcase(fold(column), wanted)]
