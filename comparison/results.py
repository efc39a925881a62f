"""What `compare` returns."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from shopbound.comparison.design import Budget
from shopbound.comparison.findings import headline
from shopbound.comparison.groups import Group, grouped
from shopbound.comparison.rows import BaselineRow, RunRow, SummaryRow, plain_fields
from shopbound.comparison.tables import ranking
from shopbound.core.instance import FORMAT
from shopbound.views.notebook import html_table, html_text


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """Each list of rows goes straight into `pandas.DataFrame`."""

    runs: list[RunRow] = field(repr=False)
    """A row for each instance, method and seed."""
    baselines: list[BaselineRow] = field(repr=False)
    """A row for each instance, with its best bound and its best solution."""
    budget: Budget
    """The seeds and the limits that every run had."""
    missing: int = 0
    """Runs that an interrupt left undone."""
    interrupted: bool = False
    """Whether Ctrl-C ended the comparison early."""

    @cached_property
    def _groups(self) -> list[Group]:
        return grouped(self.baselines, self.runs, self.interrupted)

    @property
    def finding(self) -> str:
        """The outcome in a sentence."""
        return ("So far: " if self.interrupted else "") + headline(self._groups)

    def __str__(self) -> str:
        return self.finding

    def _repr_html_(self) -> str:
        rankings = (ranking(group) for group in self._groups)
        return html_text(self.finding) + "".join(
            html_table(it.columns, it.rows, f"{it.title}. {it.key}".rstrip(". ")) for it in rankings
        )

    @property
    def summary(self) -> list[SummaryRow]:
        """A row for each method, best first; once for each group of instances, where there are several."""
        return [row for group in self._groups for row in group.summary]

    @property
    def by_instance(self) -> list[SummaryRow]:
        """A row for each instance and method. Its `group` is the instance's name."""
        return [row for group in self._groups for row in group.by_instance]

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, without solutions and traces."""
        values = {name: getattr(self, name) for name in ("finding", "interrupted", "missing")}
        for table in ("summary", "baselines", "runs"):
            rows = getattr(self, table)
            values[table] = [{name: getattr(row, name) for name in plain_fields(type(row))} for row in rows]
        return {"format": FORMAT} | values
