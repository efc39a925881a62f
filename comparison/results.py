"""What `compare` returns."""

from dataclasses import dataclass, field
from functools import cached_property

from shopbound.comparison.groups import Group, grouped
from shopbound.comparison.planning import Budget
from shopbound.comparison.rows import BaselineRow, RunRow, SummaryRow


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """Each list of rows goes straight into `pandas.DataFrame`."""

    runs: list[RunRow] = field(repr=False)
    baselines: list[BaselineRow] = field(repr=False)
    budget: Budget
    missing: int = 0
    """Runs that an interrupt left undone."""
    interrupted: bool = False

    @cached_property
    def _groups(self) -> list[Group]:
        return grouped(self.baselines, self.runs)

    @property
    def summary(self) -> list[SummaryRow]:
        """A row for each method, best first; once for each group of instances, where there are several."""
        return [row for group in self._groups for row in group.summary]

    @property
    def by_instance(self) -> list[SummaryRow]:
        """A row for each instance and method. Its `group` is the instance's name."""
        return [row for group in self._groups for row in group.by_instance]
