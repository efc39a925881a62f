"""Which column of a table holds what: keys, figures, and the periods, products or machines along its top."""

import difflib
import re
from collections import Counter
from dataclasses import dataclass, field

from shopbound.core.errors import InputError
from shopbound.data.cells import is_error, words_of
from shopbound.tables import Row, Table, fold
from shopbound.tables.dates import MONTHS, WEEKDAYS
from shopbound.tables.flow_shop.roles import BY_PATTERN, FIGURES, IGNORE, KEYS, Hints, is_general, spoken
from shopbound.tables.periods import period_kind
from shopbound.tables.totals import is_sum, mentions_total
from shopbound.tables.units import is_figure, unit_in

_LABELS = frozenset(
    {"setting", "settings", "parameter", "parameters", "figure", "measure", "metric", "variable"}
)
_INDEXES = frozenset({"order", "id", "no", "nr", "code"})
_LONGER = ("days", "weeks", "months", "quarters", "years")
_SUMMARY = re.compile(r"\b(ytd|h[12]|hy[12]|fy ?\d*|average|avg|mean|total\w*|sum)\b")
_SLIP = 0.8  # headings this alike differ by a slip of the finger, and not by a word


@dataclass
class Axis:
    """The columns along a table's top that name periods, products or machines."""

    key: str
    columns: list[int]
    figure: str | None


@dataclass
class Layout:
    table: Table
    hints: Hints
    kind: str | None
    """The template's name for its sheet, if it has one."""
    subject: str | None
    """The figure that its sheet's name, its title or its corner gives."""
    keys: dict[str, int] = field(default_factory=dict)
    figures: dict[str, int] = field(default_factory=dict)
    labels: int | None = None
    """The column that names each row's figure, as in a table of parameters."""
    axis: Axis | None = None
    is_read: bool = False

    def __post_init__(self) -> None:
        table = self.table
        self.labels = next(filter(self._holds_labels, range(table.width)), None)
        if self.labels is not None:
            table.claim(self.labels, "the name of the figure")
        roles = [(found, k) for k in self.free() if (found := self._role_of(k))]
        for (rank, role), k in sorted(roles):
            taken = self.keys if role in KEYS else self.figures
            if role == IGNORE:
                table.pass_over(k, "--column says so")
            elif role not in taken:
                taken[role] = k
            elif (rank, role) == self._role_of(taken[role]) and (role in FIGURES or rank < BY_PATTERN):
                both = f"both {table.columns[taken[role]]!r} and {table.columns[k]!r}"
                mend = f"Keep one, or name it with {flag(role, table.columns[k])}."
                raise table.error(f"{both} could be the {spoken(role)}. {mend}", table.header)
        if not self.keys.keys() & {"product", "machine"} and (named := table.find("name")) in self.free():
            assert named is not None
            self.keys["machine" if self.kind == "machines" else "product"] = named
        if self.is_of_machines and "capacity" not in self.figures:
            hours = self.figures.get("time")
            if hours is not None and len(words_of(table.columns[hours])) == 1:
                self.figures["capacity"] = self.figures.pop("time")  # a machine's "hours"

    @property
    def is_of_machines(self) -> bool:
        return "machine" in self.keys and "product" not in self.keys

    def free(self) -> list[int]:
        taken = {*self.keys.values(), *self.figures.values(), *self.table.unit_columns}
        return [k for k in self.table.unclaimed() if k not in taken]

    def holds_figures(self, column: int) -> bool:
        return any(is_figure(cell) or is_error(cell) for cell in self.table.sample(column))

    def row_figure(self, row: Row) -> str | None:
        return None if self.labels is None else self.hints.figure_of(row.cells[self.labels])

    def gives(self) -> set[str]:
        rows = self.table.rows if self.labels is not None else ()
        return {*self.figures, *filter(None, map(self.row_figure, rows))}

    def demand_rows(self) -> list[Row]:
        return [row for row in self.table.rows if self.row_figure(row) in (None, "demand")]

    def dated_columns(self) -> list[int]:
        return [k for k in self.free() if period_kind(self.table.columns[k])]

    def period_columns(self) -> list[int]:
        """Of a demand table: without subtotals, and without facts such as a pack size."""
        table, dated = self.table, self.dated_columns()
        first = min(self.keys.values(), default=-1)
        named = [k for k in self.free() if table.columns[k] and self.holds_figures(k)]
        numbered = [k for k in named if any(map(str.isdigit, table.columns[k]))]
        dated = dated or (numbered if 2 * len(numbered) > len(named) else [])
        candidates = dated or [k for k in named if k > first] or named
        kinds = Counter(period_kind(table.columns[k]) for k in candidates)
        usual = max(kinds, key=kinds.__getitem__, default=None)
        periods: list[int] = []
        for k in sorted({*candidates, *named}):
            heading, kind = table.columns[k], period_kind(table.columns[k])
            is_longer = kind in _LONGER[3:] and usual in (*_LONGER[: _LONGER.index(kind)], "numbered")
            is_summary = mentions_total(heading) or (k not in dated and _SUMMARY.search(fold(heading)))
            is_odd = kind != usual or (kind and _words(heading) != _words(table.columns[candidates[0]]))
            adds_up = is_odd and self._adds_up(k, periods, candidates)
            if is_summary or adds_up or (is_longer and self._overlaps(k, candidates)):
                table.pass_over(k, "it sums up other periods")
                table.tell(f"took {heading!r} for a subtotal, and not for a period.")
            elif k in candidates:
                periods.append(k)
            elif candidates[0] < k < candidates[-1]:
                mend = f"Name it like them, or pass it over with {flag(IGNORE, heading)}."
                fault = "stands among the periods, but does not look like one."
                raise table.error(f"{fault} {mend}", table.header, k)
        for k in self.free():
            if not table.columns[k] and k > first >= 0 and self.holds_figures(k):
                row = next(row for row in table.rows if row.cells[k] is not None)
                fault = "has a figure, but no period above it."
                raise table.error(f"{fault} Name the period, or clear it.", row, k)
        return periods

    def pass_over_the_rest(self) -> None:
        """An unknown column of figures may be a cost or a limit. One of words is a description."""
        table = self.table
        for k in table.unclaimed():
            heading = table.columns[k]
            is_index = not heading or bool(_INDEXES.intersection(words_of(heading)[-1:]))
            if self.holds_figures(k) and not is_index:
                self.check_slip(heading, table.header, k)
                table.pass_over(k, unknown(heading), matters=True)
            elif heading and self.hints.role_of(heading):
                reason = "another column has its role, or it has none here."
                table.pass_over(k, f"{reason} To use it, give {flag('ROLE', heading)}", matters=True)

    def lacks(self, *roles: str) -> InputError:
        flags = " or ".join(flag(role, "NAME") for role in roles)
        mend = f"Name one of {self.table.listing()} with {flags}."
        return self.table.error(f"has no column {roles[0]!r}. {mend}")

    def check_slip(self, heading: str, row: Row, column: int) -> None:
        given = self.gives()
        names = {name: role for role, it in FIGURES.items() if role not in given for name in it.headings}
        close = difflib.get_close_matches(fold(heading), names, 1, _SLIP)
        if not self.hints.role_of(heading) and close:
            mend = f"Rename it, or give {flag(names[close[0]], heading)} or {flag(IGNORE, heading)}."
            raise self.table.error(f"is not a known heading. Did you mean {close[0]!r}? {mend}", row, column)

    def _role_of(self, column: int) -> tuple[int, str] | None:
        heading = self.table.columns[column]
        found = self.hints.role_of(heading)
        if found and found.rank < 0:
            return found
        if is_general(heading) and self.subject and self.labels is None:
            is_same_kind = not found or found.role == "demand" or self.subject.endswith(found.role)
            is_alone = not any(self.hints.figure_of(it) for it in self.table.columns if it != heading)
            if is_same_kind and is_alone and self.subject != "demand":
                return BY_PATTERN, self.subject
        if not found or (self.labels is not None and is_general(heading)):
            return None
        cells = self.table.sample(column)
        is_corner = found.role == "period" and cells and self.dated_columns()
        if is_corner and not any(period_kind(fold(cell)) for cell in cells):
            return None  # the corner of a table with periods along its top
        if found.role in FIGURES and cells and not self.holds_figures(column):
            return found if found.rank < BY_PATTERN and column > 0 and not is_general(heading) else None
        if found.role == "cost" and unit_in(heading).is_rate and self.kind != "operations":
            return None  # a machine's cost an hour
        return found

    def _holds_labels(self, column: int) -> bool:
        heading, texts = self.table.columns[column], set(self.table.sample(column))
        found = self.hints.role_of(heading)
        if not texts or any(map(is_figure, texts)) or column in self.table.unit_columns:
            return False
        roles = [role for text in texts if (role := self.hints.figure_of(text))]
        if _LABELS.intersection(words_of(heading)) or (self.kind == "settings" and column == 0 and not found):
            return True
        return 3 * len(roles) >= len(texts) and (
            not found or found.role == "period" or ("demand" in roles and len(set(roles)) > 1)
        )

    def _adds_up(self, column: int, before: list[int], candidates: list[int]) -> bool:
        rows = [row for row in self.demand_rows() if row.cells[column] is not None]
        after = [k for k in candidates if k > column]
        runs = [before[start:] for start in range(len(before) - 1)]
        runs += [after[:end] for end in range(2, len(after) + 1)]
        return bool(rows) and any(
            all(is_sum(row.cells[column], [row.cells[k] for k in run]) for row in rows) for run in runs
        )

    def _overlaps(self, column: int, candidates: list[int]) -> bool:
        """Quarters after some months may extend them. A year, or a quarter among them, does not."""
        kinds = {k: period_kind(self.table.columns[k]) for k in candidates}
        if kinds[column] == "years" or any(k > column and kind != kinds[column] for k, kind in kinds.items()):
            return True
        quarter = re.search(r"q\D{0,7}([1-4])", fold(self.table.columns[column]))
        months = {MONTHS.get(word) for k in candidates for word in words_of(self.table.columns[k])}
        return quarter is not None and 3 * int(quarter[1]) - 2 in months


def flag(role: str, heading: str) -> str:
    return f'--column "{role}={heading}"'


def unknown(heading: str) -> str:
    return f"`plan` does not know it. If it should count, give its role with {flag('ROLE', heading)}"


def _words(heading: str) -> list[str]:
    """What is left of a period's name without what changes from one to the next."""
    return [word for word in words_of(heading) if word not in MONTHS and word not in WEEKDAYS]
