"""Whether the methods differ by more than chance. An instance is one observation, however many seeds ran."""

from dataclasses import dataclass
from itertools import accumulate, combinations
from statistics import fmean
from typing import TYPE_CHECKING

from shopbound.comparison.rows import RunRow
from shopbound.core.ledger import known_gap

if TYPE_CHECKING:
    from shopbound.comparison.groups import Group

LEVEL = 0.05
FEWEST_INSTANCES = 6  # with fewer, no two-sided signed-rank test can reach the level


@dataclass(frozen=True, kw_only=True)
class Pair:
    """Two methods, the one with the better rank first."""

    first: str
    second: str
    wins: int
    ties: int
    losses: int
    p: float
    adjusted_p: float
    better: str | None
    """The method with the smaller gaps, where the difference is significant."""


@dataclass(frozen=True, kw_only=True)
class Tests:
    friedman: tuple[float, float] | None
    """Its statistic and p-value. It needs three methods that do not tie everywhere."""
    pairs: list[Pair]
    can_separate: bool
    """Whether a method that won on every instance would pass Holm's correction."""


def tests_of(group: "Group") -> Tests | None:
    """None where the data is too little."""
    if len(group.methods) < 2 or len(group.instances) < FEWEST_INSTANCES:
        return None
    methods = [row.method for row in group.summary]
    gaps = {it: [fmean(map(_loss, group.cells[name, it])) for name in group.instances] for it in methods}
    differences = {
        (first, second): [
            round(theirs - ours, 10) for ours, theirs in zip(gaps[first], gaps[second], strict=True)
        ]
        for first, second in combinations(methods, 2)
    }
    ranked = [_signed_rank(values) for values in differences.values()]
    pairs = [
        Pair(
            first=first,
            second=second,
            wins=sum(value > 0 for value in values),
            ties=values.count(0),
            losses=sum(value < 0 for value in values),
            p=p,
            adjusted_p=adjusted,
            better=None if adjusted >= LEVEL else first if first_ahead else second,
        )
        for ((first, second), values), (p, first_ahead), adjusted in zip(
            differences.items(), ranked, holm([p for p, _ in ranked]), strict=True
        )
    ]
    smallest_p = len(pairs) * 0.5 ** (len(group.instances) - 1)
    return Tests(friedman=_friedman(group), pairs=pairs, can_separate=smallest_p < LEVEL)


def holm(p_values: list[float]) -> list[float]:
    order = sorted(range(len(p_values)), key=p_values.__getitem__)
    raised = accumulate((min(1.0, p_values[k] * (len(order) - step)) for step, k in enumerate(order)), max)
    adjusted = dict(zip(order, raised, strict=True))
    return [adjusted[k] for k in range(len(order))]


def _loss(run: RunRow) -> float:
    """The gap, which is 100% for a run without a solution."""
    if run.objective is None or run.best_known is None:
        return 1.0
    gap = known_gap(run._sign * run.objective, run._sign * run.best_known) if run.gap is None else run.gap
    return 1.0 if gap is None else gap


def _signed_rank(differences: list[float]) -> tuple[float, bool]:
    """Wilcoxon's two-sided p-value, and whether the positive differences carry the more rank."""
    from scipy import stats

    unequal = [value for value in differences if value]
    if not unequal:
        return 1.0, False
    ranks = stats.rankdata([abs(value) for value in unequal])
    ahead = sum(rank if value > 0 else -rank for rank, value in zip(ranks, unequal, strict=True)) > 0
    return (1.0 if len(unequal) == 1 else float(stats.wilcoxon(unequal).pvalue)), bool(ahead)


def _friedman(group: "Group") -> tuple[float, float] | None:
    from scipy import stats

    ranks = [[group.ranks[instance, method] for instance in group.instances] for method in group.methods]
    if len(ranks) < 3 or all(row == ranks[0] for row in ranks):
        return None
    statistic, p = stats.friedmanchisquare(*ranks)
    return float(statistic), float(p)
