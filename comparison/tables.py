"""The tables that people read, for the terminal, the page, Markdown and LaTeX alike."""

import json
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from rich.cells import cell_len

from shopbound.comparison.findings import NOTHING, p_value, percent, seconds
from shopbound.comparison.groups import Group
from shopbound.comparison.rows import BaselineRow, SummaryRow, sign_of
from shopbound.core.wording import counted, show_bound, show_number

_MARK = "‡"
_MARK_KEY = f"{_MARK} is or uses our reconstruction of a published method, not its authors' code."


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    alignments: str
    """For each column, l or r."""
    bold: frozenset[tuple[int, int]] = frozenset()
    """Cells, as (row, column)."""
    key: str = ""
    """Explains the table's signs."""
    stub: int = 1
    """The leading columns that name a row. Each part of a table that must be split repeats them."""

    def padded(self) -> tuple[list[str], list[list[str]]]:
        """The header and the rows, with figures pushed to the right for a fixed-width font."""
        lines = [self.columns, *self.rows]
        widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
        header, *rows = [
            [
                cell.rjust(width) if side == "r" else cell
                for cell, width, side in zip(line, widths, self.alignments, strict=True)
            ]
            for line in lines
        ]
        return header, rows


def _number(value: float | None) -> str:
    return NOTHING if value is None else show_number(value)


def _bound(row: BaselineRow) -> str:
    if row.bound is None or row.bound == row.best_known:
        return _number(row.bound)
    return show_bound(row.bound, sign_of(row))


def _rounded(value: float | None) -> str:
    """A mean or a deviation has no last digit of its own, so small ones keep four."""
    return NOTHING if value is None else f"{value:,.1f}" if abs(value) >= 100 else f"{value:.4g}"


# Each column that a table can show of a method's runs.
_FIGURES: dict[str, Callable[[SummaryRow], str]] = {
    "Mean rank": lambda row: f"{row.mean_rank:.2f}",
    "Mean objective": lambda row: _rounded(row.mean_objective),
    "SD objective": lambda row: _rounded(row.sd_objective),
    "Best gap %": lambda row: percent(row.best_gap),
    "Mean gap %": lambda row: percent(row.mean_gap),
    "SD gap %": lambda row: percent(row.sd_gap),
    "Worst gap %": lambda row: percent(row.worst_gap),
    "Excess %": lambda row: percent(row.mean_excess),
    "Optima": lambda row: f"{row.optima}/{row.runs}",
    "Solved": lambda row: f"{row.solved}/{row.runs}",
    "Time s": lambda row: seconds(row.mean_seconds),
    "SD time s": lambda row: seconds(row.sd_seconds),
    "Reached target": lambda row: f"{row.target_hits}/{row.runs}",
    "Time to target s": lambda row: seconds(row.mean_seconds_to_target),
    "SD to target s": lambda row: seconds(row.sd_seconds_to_target),
}


def _figures(row: SummaryRow, columns: Sequence[str]) -> list[str]:
    return [_FIGURES[column](row) for column in columns]


def _key(group: Group, *parts: str) -> str:
    return " ".join(filter(None, [*parts, _MARK_KEY * any(row.reconstruction for row in group.summary)]))


def ranking(group: Group, brief: bool = False) -> Table:
    """The brief form fits a terminal."""
    title = f"{group.name} ({counted(len(group.instances), 'instance')})"
    shown = ["Best gap %", "Mean gap %", "Worst gap %", "Excess %", "Optima", "Solved"]
    shown = [*shown, "Time s"] if brief else ["Mean rank", *shown[:2], "SD gap %", *shown[2:]]
    rows = [[str(it.place), group.marked(it.method, _MARK), *_figures(it, shown)] for it in group.summary]
    bold = frozenset((k, 1) for k, row in enumerate(group.summary) if row.place == 1 and row.solved)
    columns = ["#", "Method", *(it.removesuffix(" gap %") if brief else it for it in shown)]
    heading = "Gap to the bound in %" if brief else "Ranking"
    return Table(f"{heading}: {title}", columns, rows, "rl" + "r" * len(shown), bold, _key(group), stub=2)


def times(group: Group, target: float) -> Table:
    shown = ["Time s", "SD time s", "Reached target", "Time to target s", "SD to target s"]
    rows = [[group.marked(it.method, _MARK), *_figures(it, shown)] for it in group.summary]
    key = (
        f"The target is within {100 * target:g}% of the best value, found or published. "
        "The time to it is the mean of the runs that reached it."
    )
    return Table(f"Times: {group.name}", ["Method", *shown], rows, "lrrrrr", key=_key(group, key))


def guiding(group: Group) -> Table | None:
    """The methods that differ in their guide alone. None if there are none."""
    alike: dict[str, list[tuple[str, SummaryRow]]] = defaultdict(list)
    for row in sorted(group.summary, key=lambda row: group.methods.index(row.method)):
        recipe = group.cells[group.instances[0], row.method][0].recipe
        if recipe.get("guide"):
            rest = {name: value for name, value in recipe.items() if not name.startswith("guide")}
            alike[json.dumps(rest, sort_keys=True)].append((recipe["guide"], row))
    shown, rows = ["Mean gap %", "SD gap %", "Optima", "Time s"], []
    for variants in alike.values():
        unguided = next((row.mean_seconds for guide, row in variants if guide == "none"), None)
        for guide, row in variants if len(variants) > 1 else ():
            ratio = f"{row.mean_seconds / unguided:.2f}" if unguided and row.mean_seconds else NOTHING
            rows.append([group.marked(row.method, _MARK), guide, *_figures(row, shown), ratio])
    key = (
        "none: no help. stop: a bound and an upper bound, which decide when to stop. "
        "seed: also the quick guide's solution to start from. The time ratio is to none."
    )
    title, columns = f"What guiding is worth: {group.name}", ["Method", "Guide", *shown, "Time ratio"]
    return Table(title, columns, rows, "llrrrrr", key=_key(group, key)) if rows else None


def mean_gaps(group: Group) -> Table:
    """An instance to a row and a method to a column, as papers print it."""
    methods = [row.method for row in group.summary]
    cells = {(row.group, row.method): row for row in group.by_instance}

    def shown(row: SummaryRow) -> str:
        return percent(row.mean_gap) + ("†" if 0 < row.solved < row.runs else "")

    rows = [
        [it.instance, _bound(it), _number(it.best_known) + "*" * it.proved]
        + [shown(cells[it.instance, method]) for method in methods]
        for it in group.baselines
    ]
    bold = frozenset(
        (row, column)
        for row, instance in enumerate(group.instances)
        for column, method in enumerate(methods, 3)
        if len(methods) > 1 and cells[instance, method].place == 1 and cells[instance, method].solved
    )
    unsolved = "† some runs had no solution." * any(0 < it.solved < it.runs for it in cells.values())
    columns = ["Instance", "Bound", "Best found", *(group.marked(it, _MARK) for it in methods)]
    title, key = f"Mean gap in % by instance: {group.name}", _key(group, "* proved optimal.", unsolved)
    return Table(title, columns, rows, "l" + "r" * (len(columns) - 1), bold, key)


def published(group: Group) -> Table | None:
    """None if no instance has a published value."""
    methods = [row.method for row in group.summary]
    excess = {(row.group, row.method): row.mean_excess_over_published for row in group.by_instance}
    known = [row for row in group.baselines if row.published is not None]
    rows = [
        [it.instance, _number(it.published), *(percent(excess[it.instance, method]) for method in methods)]
        for it in known
    ]
    sources = "; ".join(dict.fromkeys(str(row.published_source) for row in known))
    key = _key(group, f"Published values are quoted, and prove nothing. Sources: {sources}.")
    columns = ["Instance", "Published", *(group.marked(it, _MARK) for it in methods)]
    title = f"Mean excess in % over the published best-known value: {group.name}"
    return Table(title, columns, rows, "l" + "r" * (len(columns) - 1), key=key) if rows else None


def by_instance(group: Group, brief: bool = False) -> Table:
    """The brief form fits a printed page."""
    shown = ["Mean objective", "SD objective", "Mean gap %", "SD gap %"]
    shown += [] if brief else ["Best gap %", "Worst gap %", "Optima", "Solved", "Time s", "Time to target s"]
    rows = [[it.group, group.marked(it.method, _MARK), *_figures(it, shown)] for it in group.by_instance]
    title, columns = f"Each method on each instance: {group.name}", ["Instance", "Method", *shown]
    return Table(title, columns, rows, "ll" + "r" * len(shown), key=_key(group), stub=2)


def baselines(rows: Sequence[BaselineRow]) -> Table:
    states = {"optimal": "proved optimal", "feasible": "open", "unknown": "no solution known"}
    lines = [
        [
            it.instance,
            states.get(it.status, it.status),
            _bound(it),
            _number(it.best_known),
            percent(it.gap),
            seconds(it.seconds),
            it.bound_source or NOTHING,
            it.found_by or NOTHING,
        ]
        for it in rows
    ]
    columns = ["Instance", "State", "Bound", "Best found", "Gap %", "Time s", "Bound from", "Best from"]
    return Table("What is proved of each instance", columns, lines, "llrrrrll")


def pairs(group: Group) -> Table | None:
    if group.tests is None:
        return None
    rows = [
        [
            group.marked(it.first, _MARK),
            group.marked(it.second, _MARK),
            *map(str, (it.wins, it.ties, it.losses)),
            p_value(it.p),
            p_value(it.adjusted_p),
            {None: "not shown", it.first: "first", it.second: "second"}[it.better],
        ]
        for it in group.tests.pairs
    ]
    columns = ["First", "Second", "Wins", "Ties", "Losses", "p", "Holm p", "Better"]
    bold = frozenset((k, 7) for k, pair in enumerate(group.tests.pairs) if pair.better)
    key = (
        "Two-sided, with tied instances left out, and corrected by Holm's method over all pairs. "
        "A run without a solution counts as a gap of at least 100%."
    )
    title = f"Wilcoxon signed-rank tests on the mean gap of each instance: {group.name}"
    return Table(title, columns, rows, "llrrrrrl", bold, _key(group, key), stub=2)


def for_print(group: Group, target: float) -> list[Table]:
    made = (ranking(group), times(group, target), guiding(group), pairs(group), mean_gaps(group))
    return [table for table in (*made, published(group), by_instance(group, brief=True)) if table]
