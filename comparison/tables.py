"""The tables that people read, for the terminal, the page, Markdown and LaTeX alike."""

from collections.abc import Sequence
from dataclasses import dataclass

from rich.cells import cell_len

from shopbound.comparison.findings import NOTHING, p_value, percent, seconds
from shopbound.comparison.groups import Group
from shopbound.comparison.rows import BaselineRow, SummaryRow, sign_of
from shopbound.comparison.significance import Tests
from shopbound.core.wording import counted, show_bound, show_number

_FIGURES = ("Best gap %", "Mean gap %", "Worst gap %", "Excess %", "Optima", "Solved", "Time s")


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    alignments: str
    """For each column, l or r."""
    bold: frozenset[tuple[int, int]] = frozenset()
    """Cells, as (row, column)."""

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


def _figures(row: SummaryRow) -> list[str]:
    shares = (row.best_gap, row.mean_gap, row.worst_gap, row.mean_excess)
    return [
        *map(percent, shares),
        f"{row.optima}/{row.runs}",
        f"{row.solved}/{row.runs}",
        seconds(row.mean_seconds),
    ]


def _number(value: float | None) -> str:
    return NOTHING if value is None else show_number(value)


def _bound(row: BaselineRow) -> str:
    if row.bound is None or row.bound == row.best_known:
        return _number(row.bound)
    return show_bound(row.bound, sign_of(row))


def ranking(group: Group, brief: bool = False) -> Table:
    """The brief form fits a terminal."""
    title = f"{group.name} ({counted(len(group.instances), 'instance')})"
    rows = [[str(it.place), it.method, f"{it.mean_rank:.2f}", *_figures(it)] for it in group.summary]
    if brief:
        columns = ["#", "Method", "Best", "Mean", "Worst", *_FIGURES[3:]]
        rows = [[*row[:2], *row[3:]] for row in rows]
        return Table(f"Gap to the bound in %: {title}", columns, rows, "rl" + "r" * len(_FIGURES))
    bold = frozenset((k, 1) for k, row in enumerate(group.summary) if row.place == 1 and row.solved)
    return Table(
        f"Ranking: {title}", ["#", "Method", "Mean rank", *_FIGURES], rows, "rlr" + "r" * len(_FIGURES), bold
    )


def mean_gaps(group: Group) -> Table:
    """An instance to a row and a method to a column, as papers print it."""
    methods = [row.method for row in group.summary]
    cells = {(row.group, row.method): row for row in group.by_instance}

    def shown(row: SummaryRow) -> str:
        return percent(row.mean_gap) + ("†" if 0 < row.solved < row.runs else "")

    rows = [
        [
            it.instance,
            _bound(it),
            _number(it.best_known) + "*" * it.proved,
            *(shown(cells[it.instance, method]) for method in methods),
        ]
        for it in group.baselines
    ]
    bold = frozenset(
        (row, column)
        for row, instance in enumerate(group.instances)
        for column, method in enumerate(methods, 3)
        if len(methods) > 1 and cells[instance, method].place == 1 and cells[instance, method].solved
    )
    key = "* proved optimal" + (
        "; † some runs had no solution" if any(0 < it.solved < it.runs for it in cells.values()) else ""
    )
    columns = ["Instance", "Bound", "Best known", *methods]
    return Table(
        f"Mean gap in % by instance: {group.name} ({key})",
        columns,
        rows,
        "l" + "r" * (len(columns) - 1),
        bold,
    )


def by_instance(group: Group) -> Table:
    rows = [[it.group, it.method, _number(it.mean_objective), *_figures(it)] for it in group.by_instance]
    columns = ["Instance", "Method", "Mean objective", *_FIGURES]
    return Table("Each method on each instance", columns, rows, "llr" + "r" * len(_FIGURES))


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
    columns = ["Instance", "State", "Bound", "Best known", "Gap %", "Time s", "Bound from", "Best from"]
    return Table("What is proved of each instance", columns, lines, "llrrrrll")


def pairs(tests: Tests) -> Table:
    rows = [
        [
            it.first,
            it.second,
            *map(str, (it.wins, it.ties, it.losses)),
            p_value(it.p),
            p_value(it.adjusted_p),
            it.better or "not shown",
        ]
        for it in tests.pairs
    ]
    columns = ["Method", "Against", "Wins", "Ties", "Losses", "p", "Holm p", "Better"]
    bold = frozenset((k, 7) for k, pair in enumerate(tests.pairs) if pair.better)
    return Table(
        "Wilcoxon signed-rank tests on the mean gap of each instance", columns, rows, "llrrrrrl", bold
    )
