"""Summaries and ranks. Methods are only ever ranked on instances that all of them were run on."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean, stdev

from shopbound.comparison.rows import BaselineRow, RunRow, SummaryRow, sign_of
from shopbound.comparison.significance import Tests, tests_of
from shopbound.comparison.tasks import FAILURES
from shopbound.core.ledger import known_gap


@dataclass(frozen=True)
class Group:
    """Instances of one problem, or of one bundled suite, that had the same methods run on them."""

    name: str
    baselines: list[BaselineRow]
    methods: tuple[str, ...]
    cells: dict[tuple[str, str], list[RunRow]]
    """The runs of each (instance, method)."""
    partial: bool
    """An interrupted campaign is not tested, since its runs are not the ones that were planned."""

    @property
    def instances(self) -> list[str]:
        return [baseline.instance for baseline in self.baselines]

    def runs_of(self, method: str) -> list[RunRow]:
        return [run for instance in self.instances for run in self.cells[instance, method]]

    def marked(self, method: str, mark: str = " (a reconstruction)") -> str:
        """Our guess at a method must not pass for its authors' own."""
        return method + mark * self.cells[self.baselines[0].instance, method][0].reconstruction

    @cached_property
    def ranks(self) -> dict[tuple[str, str], float]:
        """On each instance: by the share of runs without a solution, then by the mean objective."""
        ranks = {}
        for instance in self.instances:
            scores = [_score(self.cells[instance, method]) for method in self.methods]
            for method, score in zip(self.methods, scores, strict=True):
                ranks[instance, method] = sum(it < score for it in scores) + (scores.count(score) + 1) / 2
        return ranks

    @cached_property
    def summary(self) -> list[SummaryRow]:
        return self._ranking(self.name, self.instances)

    @cached_property
    def by_instance(self) -> list[SummaryRow]:
        return [row for instance in self.instances for row in self._ranking(instance, [instance])]

    @cached_property
    def tests(self) -> Tests | None:
        methods = [row.method for row in self.summary]
        on_each = [_tested_gaps([self.cells[name, it] for it in methods]) for name in self.instances]
        gaps = {method: [row[k] for row in on_each] for k, method in enumerate(methods)}
        ranks = [[self.ranks[name, it] for name in self.instances] for it in methods]
        return None if self.partial else tests_of(gaps, ranks)

    def _ranking(self, name: str, instances: Sequence[str]) -> list[SummaryRow]:
        ranks = {method: fmean(self.ranks[it, method] for it in instances) for method in self.methods}
        rows = [
            _summed_up(
                name,
                [run for instance in instances for run in self.cells[instance, method]],
                place=1 + sum(other < rank for other in ranks.values()),
                rank=rank,
            )
            for method, rank in ranks.items()
        ]
        return sorted(rows, key=lambda row: (row.place, math.inf if row.mean_gap is None else row.mean_gap))


def grouped(baselines: Sequence[BaselineRow], runs: Sequence[RunRow], partial: bool = False) -> list[Group]:
    """An infeasible instance has no gaps, and is in no group."""
    cells: dict[tuple[str, str], list[RunRow]] = defaultdict(list)
    for run in runs:
        if run.status != "misfit":
            cells[run.instance, run.method].append(run)
    methods = list(dict.fromkeys(run.method for run in runs))
    members: dict[tuple[str, tuple[str, ...]], list[BaselineRow]] = defaultdict(list)
    for baseline in baselines:
        tried = tuple(method for method in methods if (baseline.instance, method) in cells)
        if tried and baseline.status != "infeasible":
            members[baseline.suite or baseline.problem, tried].append(baseline)

    def name(family: str, tried: tuple[str, ...]) -> str:
        elsewhere = {method for other, its in members if other == family for method in its}
        absent = [method for method in methods if method in elsewhere and method not in tried]
        return f"{family}, without {' and '.join(absent)}" if absent else family

    return [Group(name(*kind), rows, kind[1], cells, partial) for kind, rows in members.items()]


def _score(runs: list[RunRow]) -> tuple[float, float]:
    objectives = [sign_of(run) * run.objective for run in runs if run.objective is not None]
    # Rounded, so that the order of a sum does not break a tie.
    return -len(objectives) / len(runs), float(f"{fmean(objectives or [0]):.10g}")


def _tested_gaps(cells: list[list[RunRow]]) -> list[float]:
    """Each method's mean gap on one instance. A run without one counts as 100%, or the worst gap if more."""

    def gap(run: RunRow) -> float | None:
        if run.gap is not None or run.objective is None or run.best_known is None:
            return run.gap
        return known_gap(sign_of(run) * run.objective, sign_of(run) * run.best_known)

    gaps = [[gap(run) for run in runs] for runs in cells]
    worst = max(1.0, *(it or 0.0 for own in gaps for it in own))  # a maximum's gap can pass 100%
    return [fmean(worst if it is None else it for it in own) for own in gaps]


def _known(values: Iterable[float | None]) -> list[float]:
    return [value for value in values if value is not None]


def _sd(values: list[float]) -> float | None:
    return stdev(values) if len(values) > 1 else None


def _mean(values: Iterable[float | None]) -> float | None:
    listed = list(values)
    known = _known(listed)
    return fmean(known) if known and len(known) == len(listed) else None


def _summed_up(name: str, runs: list[RunRow], place: int, rank: float) -> SummaryRow:
    solved = [run for run in runs if run.objective is not None]
    mean_gap = _mean(run.gap for run in solved)
    gaps = [] if mean_gap is None else [run.gap or 0.0 for run in solved]
    seconds, to_target = _known(run.seconds for run in runs), _known(run.seconds_to_target for run in runs)
    return SummaryRow(
        group=name,
        method=runs[0].method,
        place=place,
        mean_rank=rank,
        instances=len({run.instance for run in runs}),
        runs=len(runs),
        solved=len(solved),
        failed=sum(run.status in FAILURES for run in runs),
        optima=sum(run.hit_optimum for run in runs),
        best_known_hits=sum(run.hit_best_known for run in runs),
        mean_objective=_mean(run.objective for run in solved),
        best_gap=min(gaps, default=None),
        mean_gap=mean_gap,
        worst_gap=max(gaps, default=None),
        mean_excess=_mean(run.excess for run in solved),
        mean_seconds=_mean(seconds),
        mean_iterations=_mean(run.iterations for run in solved),
        sd_objective=_sd(_known(run.objective for run in solved)),
        sd_gap=_sd(gaps),
        sd_seconds=_sd(seconds),
        sd_seconds_to_target=_sd(to_target),
        target_hits=len(to_target),
        mean_seconds_to_target=_mean(to_target),
        mean_excess_over_published=_mean(_known(run.excess_over_published for run in solved)),
        reconstruction=runs[0].reconstruction,
    )
