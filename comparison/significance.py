"""Whether the methods differ by more than chance. An instance is one observation, however many seeds ran."""

from dataclasses import dataclass
from itertools import accumulate, combinations

LEVEL = 0.05  # the customary one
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


def tests_of(gaps: dict[str, list[float]], ranks: list[list[float]]) -> Tests | None:
    """From each method's gap and rank on each instance, the best method first. None with too little data."""
    count = len(ranks[0])
    if len(gaps) < 2 or count < FEWEST_INSTANCES:
        return None
    # Rounded, so that neither the order of a sum nor a bound's allowance for rounding breaks a tie.
    differences = {
        (first, second): [
            round(theirs - ours, 8) for ours, theirs in zip(gaps[first], gaps[second], strict=True)
        ]
        for first, second in combinations(gaps, 2)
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
    smallest_p = len(pairs) * 0.5 ** (count - 1)
    return Tests(friedman=_friedman(ranks), pairs=pairs, can_separate=smallest_p < LEVEL)


def holm(p_values: list[float]) -> list[float]:
    order = sorted(range(len(p_values)), key=p_values.__getitem__)
    raised = accumulate((min(1.0, p_values[k] * (len(order) - step)) for step, k in enumerate(order)), max)
    adjusted = dict(zip(order, raised, strict=True))
    return [adjusted[k] for k in range(len(order))]


def _signed_rank(differences: list[float]) -> tuple[float, bool]:
    """Wilcoxon's two-sided p-value, and whether the positive differences carry the more rank."""
    from scipy import stats

    unequal = [value for value in differences if value]
    if not unequal:
        return 1.0, False
    ranks = stats.rankdata([abs(value) for value in unequal])
    ahead = sum(rank if value > 0 else -rank for rank, value in zip(ranks, unequal, strict=True)) > 0
    return (1.0 if len(unequal) == 1 else float(stats.wilcoxon(unequal).pvalue)), bool(ahead)


def _friedman(ranks: list[list[float]]) -> tuple[float, float] | None:
    from scipy import stats

    if len(ranks) < 3 or all(row == ranks[0] for row in ranks):
        return None
    statistic, p = stats.friedmanchisquare(*ranks)
    return float(statistic), float(p)
