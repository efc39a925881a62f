"""Figures and findings in words."""

import math
from collections.abc import Sequence

from shopbound.comparison.groups import Group
from shopbound.comparison.rows import SummaryRow
from shopbound.comparison.significance import FEWEST_INSTANCES, LEVEL, Pair
from shopbound.core.ledger import TOLERANCE
from shopbound.core.wording import counted, joined

NOTHING = "–"

DEFINITIONS = (
    "Gap is |objective − bound| / |objective|, against the best bound proved for the instance. "
    "Excess is |objective − best known| / |best known|, as a mean, and proves nothing. "
    "Both cover the runs that have a solution (Solved). Optima counts the runs that meet the bound. "
    "Time is the mean of a run, and SD the sample standard deviation over the runs."
)


def percent(share: float | None) -> str:
    if share is None:
        return NOTHING
    return "<0.01" if TOLERANCE < share < 0.00005 else f"{100 * share:z,.2f}"


def seconds(value: float | None) -> str:
    return NOTHING if value is None else "<0.001" if value < 0.0005 else f"{value:,.3f}"


def p_value(p: float) -> str:
    """Rounded up, so that no result looks more significant than it is."""
    return "<0.001" if p < 0.001 else f"{math.ceil(1000 * p - 1e-9) / 1000:.3f}"


def _p_is(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p_value(p)}"


def on_one_line(name: str) -> str:
    return "".join(character if character.isprintable() else " " for character in name)


def _leaders(group: Group) -> list[str]:
    return [group.marked(row.method) for row in group.summary if row.place == 1 and row.solved]


def headline(groups: Sequence[Group]) -> str:
    if not groups:
        return "No method has a run on an instance that can be solved, so there is nothing to rank."
    if len(groups) == 1:
        return finding(groups[0])
    firsts = [f"{joined(_leaders(group) or ['no method'])} ({group.name})" for group in groups]
    return f"First in each of the {len(groups)} groups of instances: {'; '.join(firsts)}."


def finding(group: Group) -> str:
    """One sentence."""
    first, *others = group.summary
    leaders = _leaders(group)
    where = counted(len(group.instances), f"{group.baselines[0].problem} instance")
    if not leaders:
        return f"No run found a solution on {where}."
    if not others:
        hits = f"{first.optima:,} of {counted(first.runs, 'run')}"
        return f"{leaders[0]} has {_quality(first)} on {where}, and meets the bound in {hits}."
    if len(leaders) > 1:
        return f"{joined(leaders)} share first place on {where}, {_shared(group.summary[: len(leaders)])}."
    second = others[0]
    rival = f"{_quality(second, brief=True)} for {group.marked(second.method)}"
    against = f", against {rival}" if second.solved else ""
    place = f"ranks first of {len(group.methods)} methods on {where}"
    return f"{leaders[0]} {place}, with {_quality(first)}{against}{_certainty(group)}."


def _shared(tied: Sequence[SummaryRow]) -> str:
    """Equal ranks need not mean equal gaps."""
    first, last = tied[0], tied[-1]
    if len({_quality(row) for row in tied}) == 1:
        return f"each with {_quality(first)}"
    return f"from {first.method} with {_quality(first)} to {last.method} with {_quality(last, brief=True)}"


def _quality(row: SummaryRow, brief: bool = False) -> str:
    part = "" if row.solved == row.runs else f" (in the {row.solved:,} of {row.runs:,} runs with a solution)"
    if row.mean_gap is None:
        mean = row.mean_excess
        excess = "an infinite excess" if mean is None else f"a mean excess of {percent(mean)}%"
        return f"{excess} over the best known{part}"
    gap = f"{percent(row.mean_gap)}%"
    return (gap if brief else f"a mean gap of {gap} to the proven bound") + part


def _certainty(group: Group) -> str:
    """Names each rival, as a lead over one says nothing of the others."""
    if group.tests is None:
        return ""
    leader = group.summary[0].method
    pairs = [pair for pair in group.tests.pairs if pair.first == leader]

    def rivals(some: list[Pair]) -> str:
        return joined([group.marked(pair.second) for pair in some])

    def holm(some: list[Pair]) -> str:
        said = _p_is(max(pair.adjusted_p for pair in some))
        return f"(Holm's {said if len(some) == 1 else said.replace('=', '≤')})"

    won, undecided = ([it for it in pairs if it.better == better] for better in (leader, None))
    lost = [it for it in pairs if it.better == it.second]
    clauses = []
    if won:
        rest = f", but not over {rivals(undecided)}" if undecided else ""
        clauses.append(f"the lead is significant over {rivals(won)} {holm(won)}{rest}")
    elif undecided:
        clauses.append(f"the lead over {rivals(undecided)} is not statistically significant")
    if lost:  # ranks count instances, whereas the test weighs the gaps
        clauses.append(f"yet its gaps are significantly larger than those of {rivals(lost)} {holm(lost)}")
    return "".join(f"; {clause}" for clause in clauses)


def proofs(group: Group) -> str:
    count, proved = len(group.baselines), sum(row.proved for row in group.baselines)
    if proved == count:
        which = "The" if count == 1 else "Every"
        return f"{which} optimum is proved, so each gap is the true distance from it."
    unproved = [row.instance for row in group.baselines if not row.proved]
    names = joined(unproved if len(unproved) <= 4 else [*unproved[:3], f"{len(unproved) - 3:,} more"])
    return (
        f"The optimum is proved for {proved:,} of {counted(count, 'instance')}. "
        f"On {names}, a gap may be larger than the true distance from the optimum."
    )


def significance(group: Group) -> str:
    count = len(group.instances)
    if len(group.methods) < 2:
        return "With one method there is nothing to test."
    if group.partial:
        return "The tests wait until the campaign is complete."
    if (tests := group.tests) is None:
        return (
            f"The data is too little for tests: they need {FEWEST_INSTANCES} instances, and there "
            f"{'is' if count == 1 else 'are'} {count}. "
            "More seeds do not help, since an instance is one observation."
        )
    if tests.friedman is None:
        said = "Friedman's test needs three methods that do not tie everywhere."
    else:
        statistic, p = tests.friedman
        verdict = "the methods differ" if p < LEVEL else "no difference among the methods is shown"
        said = (
            f"Friedman's test on the ranks of {count:,} instances gives χ²({len(group.methods) - 1}) = "
            f"{statistic:.2f} and {_p_is(p)}, so {verdict} at the {LEVEL:.0%} level."
        )
    if not tests.can_separate:
        said += (
            f" The data is too little for {len(tests.pairs)} pairs: even a method that won on every "
            "instance would not pass Holm's correction."
        )
    return said
