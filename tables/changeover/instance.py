"""Puts an instance together from orders, changeover tables and the plant's rules."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, Literal, TypeVar

from shopbound.core.errors import InputError
from shopbound.core.records import LARGEST_FIGURE, did_you_mean
from shopbound.core.wording import listed
from shopbound.data.cells import label_of
from shopbound.data.changeover.instance import MOST_STAGES, Batch, Changeover
from shopbound.data.changeover.order_list import OrderList
from shopbound.data.changeover.stage import Stage
from shopbound.tables import TableReader, fold
from shopbound.tables.changeover.orders import batches_of, read_orders
from shopbound.tables.changeover.setup_table import SetupTable
from shopbound.tables.changeover.setups import setup_table
from shopbound.tables.changeover.stages import Missing, stage_from
from shopbound.tables.table import columns_named
from shopbound.tables.values import as_cell

Value = TypeVar("Value")
PerStage = Sequence[tuple[str | None, Value]]
"""Values with their stages' names. The name may be None where there is one stage."""


@dataclass(frozen=True, kw_only=True)
class Rules:
    weights: PerStage[float] = ()
    start: PerStage[object] = ()
    missing: Missing = None
    cyclic: bool = False
    objective: Literal["total", "max"] = "total"
    combine: Literal["sum", "max"] = "sum"

    def __post_init__(self) -> None:
        for _, weight in self.weights:
            if not _is_amount(weight):
                raise InputError(
                    f"--weight: should be a number from 0 to {LARGEST_FIGURE:g}, not {weight!r}."
                )
        if self.missing not in (None, "forbid") and not _is_amount(self.missing):
            raise InputError(f"--missing: should be forbid, or a cost of 0 or more, not {self.missing!r}.")
        if self.objective == self.combine == "max":
            raise InputError(
                "--combine max is for --objective total, as max counts each stage apart. Drop one."
            )

    def start_levels(self) -> list[str]:
        return [label_of(as_cell(level)) for _, level in self.start]


def per_stage(keyword: str, values: Mapping[str, Value] | None) -> PerStage[Value]:
    if values is not None and not isinstance(values, Mapping):
        raise InputError(f"{keyword}: should be a dict with a stage's name as each key.")
    return [(str(stage), value) for stage, value in (values or {}).items()]


def from_orders(
    orders: OrderList,
    changeovers: PerStage[object],
    rules: Rules,
    split: bool,
    reader: TableReader,
    name: str | None,
) -> Changeover:
    if len(orders.stages) > MOST_STAGES:
        raise InputError(f"--by: names {len(orders.stages):,} stages, and the limit is {MOST_STAGES}.")
    if rules.missing is not None and not changeovers:
        raise InputError(
            "--missing: there is no changeover table to lack anything. Give --changeovers, or drop it."
        )
    batches = batches_of(orders, split, reader)
    sources = _by_stage("--changeovers", changeovers, orders.stages)
    weights = _by_stage("--weight", rules.weights, orders.stages)
    used = [list(dict.fromkeys(levels)) for levels in zip(*orders.levels, strict=True)]
    start = _start(rules, orders.stages, used, reader)
    stages = []
    for k, (stage, levels) in enumerate(zip(orders.stages, used, strict=True)):
        if stage in sources:
            table = setup_table(sources[stage], stage, [*levels, *start[k : k + 1]], reader)
            stages.append(_stage(table, stage, weights, levels, start[k : k + 1], rules))
        else:
            stages.append(Stage(name=stage, weight=weights.get(stage, 1)))
    return _instance(name, stages, batches, rules, start, orders.precedence)


def from_table_alone(
    table: SetupTable, stage: str, rules: Rules, reader: TableReader, name: str | None
) -> Changeover:
    """Each level runs once, but for a start level that the table has no change to."""
    start = _start(rules, [stage], [table.levels], reader)
    levels = [level for level in table.levels if level not in start or fold(level) in table.entered]
    if not levels:
        raise table.grid.error("names no level to run. Name them in it, or give a list of orders too.")
    stages = [_stage(table, stage, _by_stage("--weight", rules.weights, [stage]), levels, start, rules)]
    return _instance(name, stages, [Batch(id=level, levels=(level,)) for level in levels], rules, start, ())


def _stage(
    table: SetupTable,
    name: str,
    weights: Mapping[str, float],
    levels: Sequence[str],
    start: Sequence[str],
    rules: Rules,
) -> Stage:
    return stage_from(table, name, weights.get(name, 1), levels, start[0] if start else None, rules.missing)


def _instance(
    name: str | None,
    stages: Sequence[Stage],
    batches: Sequence[Batch],
    rules: Rules,
    start: Sequence[str],
    precedence: Sequence[tuple[str, str]],
) -> Changeover:
    if rules.cyclic and (start or precedence):
        flag = "--start" if start else "--after"
        raise InputError(f"--cyclic makes a wheel, which has no first batch, so no {flag}. Drop one of them.")
    return Changeover(
        name=name,
        stages=tuple(stages),
        batches=tuple(batches),
        objective=rules.objective,
        combine=rules.combine,
        cyclic=rules.cyclic,
        start=tuple(start) or None,
        precedence=tuple(precedence) or None,
    )


def _by_stage(flag: str, values: PerStage[Value], stages: Sequence[str]) -> dict[str, Value]:
    found: dict[str, Value] = {}
    for name, value in values:
        matches = range(len(stages)) if name is None else columns_named(stages, name)
        if name is None and len(stages) > 1:
            raise InputError(
                f"{flag}: say which stage it is for, as in {stages[-1]}=... "
                f"The stages are {listed(stages, 20)}."
            )
        if len(matches) != 1:
            hint = did_you_mean(str(name), stages)
            raise InputError(
                f"{flag}: there is no stage {name!r}. The stages are {listed(stages, 20)}.{hint}"
            )
        if (stage := stages[matches[0]]) in found:
            raise InputError(f"{flag}: is given twice for {stage!r}. Give it once.")
        found[stage] = value
    return found


def _start(
    rules: Rules, stages: Sequence[str], used: Sequence[Sequence[str]], reader: TableReader
) -> list[str]:
    """A level for each stage, spelt as the orders spell it; or none."""
    given = {
        stage: label_of(as_cell(level)) for stage, level in _by_stage("--start", rules.start, stages).items()
    }
    if not given:
        return []
    if lacking := [stage for stage in stages if not given.get(stage)]:
        raise InputError(f"--start: needs a level for every stage. Add one for {listed(lacking, 20)}.")
    start = []
    for stage, levels in zip(stages, used, strict=True):
        level = next((level for level in levels if fold(level) == fold(given[stage])), given[stage])
        if level not in levels:
            reader.note(
                f"The line starts at {stage} {level!r}, which no batch has.{did_you_mean(level, levels)}"
            )
        start.append(level)
    return start


def _is_amount(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and 0 <= float(value) <= LARGEST_FIGURE


def from_rows(
    rows: object,
    by: str | Sequence[str],
    changeovers: Mapping[str, object] | None,
    weights: Mapping[str, float] | None,
    start: Mapping[str, object] | None,
    id_name: str | None,
    after: str | None,
    split: bool,
    name: str | None,
    **rules: Any,
) -> Changeover:
    """For `Changeover.from_rows`."""
    reader = TableReader(note=logging.getLogger("shopbound").info)
    given = Rules(weights=per_stage("weights", weights), start=per_stage("start", start), **rules)
    orders = read_orders(rows, [by] if isinstance(by, str) else list(by), id_name, after, reader)
    return from_orders(orders, per_stage("changeovers", changeovers), given, split, reader, name)


def from_matrix(
    matrix: object, levels: Sequence[object] | None, stage: str, start: object, name: str | None, **rules: Any
) -> Changeover:
    """For `Changeover.from_matrix`."""
    reader = TableReader(note=logging.getLogger("shopbound").info)
    given = Rules(start=[] if start is None else [(stage, start)], **rules)
    table = setup_table(matrix, stage, given.start_levels(), reader, None if levels is None else list(levels))
    return from_table_alone(table, stage, given, reader, name)
