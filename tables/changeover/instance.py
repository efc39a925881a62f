"""Puts an instance together from orders, changeover tables and the plant's rules."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, Literal, TypeVar

from shopbound.core.errors import InputError
from shopbound.core.records import LARGEST_FIGURE, did_you_mean
from shopbound.core.wording import listed
from shopbound.data.cells import label_of
from shopbound.data.changeover.instance import Batch, Changeover
from shopbound.data.changeover.order_list import OrderList
from shopbound.data.changeover.stage import Stage
from shopbound.tables import Names, TableReader, fold
from shopbound.tables.changeover.orders import batches_of, read_orders
from shopbound.tables.changeover.setups import setup_table
from shopbound.tables.changeover.stages import Missing, StageTable, read_stages
from shopbound.tables.table import columns_named
from shopbound.tables.values import as_cell

Value = TypeVar("Value")
PerStage = Sequence[tuple[str | None, Value]]
"""Values with their stages' names. The name may be None where there is one stage."""


@dataclass(frozen=True, kw_only=True)
class Rules:
    """What `sequence` is told, besides its files."""

    name: str | None = None
    id: str | None = None
    after: str | None = None
    products: object = None
    split: bool = False
    weights: PerStage[float] = ()
    start: PerStage[object] = ()
    missing: Missing = None
    cost_column: str | None = None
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


def from_orders(
    source: object, by: Sequence[str], changeovers: PerStage[object], rules: Rules, reader: TableReader
) -> tuple[Changeover, OrderList]:
    orders = read_orders(source, by, rules.id, rules.after, reader, rules.products)
    for flag, value in (("--missing", rules.missing), ("--cost-column", rules.cost_column)):
        if value is not None and not changeovers:
            raise InputError(f"{flag}: there is no changeover table for it. Give --changeovers, or drop it.")
    batches = batches_of(orders, rules.split, reader)
    sources = by_stage("--changeovers", changeovers, orders.stages)
    weights = by_stage("--weight", rules.weights, orders.stages)
    used = [list(dict.fromkeys(levels)) for levels in zip(*(batch.levels for batch in batches), strict=True)]
    start = _start(rules, orders.stages, used, reader)
    priced = []
    for k, (name, levels) in enumerate(zip(orders.stages, used, strict=True)):
        if name in sources:
            table = setup_table(sources[name], name, [*levels, *start[k : k + 1]], reader, rules.cost_column)
            priced.append(StageTable(name, table, levels, start[k : k + 1], weights.get(name, 1)))
    read = read_stages(priced, rules.missing)
    stages = [read.get(name) or Stage(name=name, weight=weights.get(name, 1)) for name in orders.stages]
    return _instance(stages, batches, rules, start, orders.precedence), orders


def from_table_alone(
    source: object, stage: str, rules: Rules, reader: TableReader, labels: Sequence[object] | None = None
) -> Changeover:
    """Each level runs once, but for a start level that the table has no change to."""
    given = [label_of(as_cell(level)) for _, level in rules.start]
    table = setup_table(source, stage, given, reader, rules.cost_column, labels)
    start = _start(rules, [stage], [table.levels], reader)
    levels = [level for level in table.levels if level not in start or fold(level) in table.entered]
    if not levels:
        raise table.grid.error("names no level to run. Name them in it, or give a list of orders too.")
    weight = by_stage("--weight", rules.weights, [stage]).get(stage, 1)
    stages = read_stages([StageTable(stage, table, levels, start, weight)], rules.missing)
    batches = [Batch(id=level, levels=(level,)) for level in levels]
    return _instance([stages[stage]], batches, rules, start, ())


def from_rows(rows: object, by: str | Sequence[str], **given: Any) -> Changeover:
    """For `Changeover.from_rows`, which takes dicts by stage."""
    for key in ("changeovers", "weights", "start"):
        if given[key] is not None and not isinstance(given[key], Mapping):
            raise InputError(f"{key}: should be a dict with a stage's name as each key.")
        given[key] = [(str(stage), value) for stage, value in (given[key] or {}).items()]
    stages, changeovers = [by] if isinstance(by, str) else list(by), given.pop("changeovers")
    return from_orders(rows, stages, changeovers, Rules(**given), TableReader())[0]


def from_matrix(
    matrix: object, levels: Sequence[object] | None, stage: str, start: object, **given: Any
) -> Changeover:
    """For `Changeover.from_matrix`."""
    rules = Rules(start=[] if start is None else [(stage, start)], **given)
    return from_table_alone(matrix, stage, rules, TableReader(), None if levels is None else list(levels))


def by_stage(flag: str, values: PerStage[Value], stages: Sequence[str]) -> dict[str, Value]:
    found: dict[str, Value] = {}
    known = f"The stages are {listed(stages, 20)}."
    for name, value in values:
        matches = range(len(stages)) if name is None else columns_named(stages, name)
        if name is None and len(stages) > 1:
            raise InputError(f"{flag}: say which stage it is for, as in {stages[-1]}=... {known}")
        if len(matches) != 1:
            raise InputError(f"{flag}: there is no stage {name!r}. {known}{did_you_mean(str(name), stages)}")
        if (stage := stages[matches[0]]) in found:
            raise InputError(f"{flag}: is given twice for {stage!r}. Give it once.")
        found[stage] = value
    return found


def _start(
    rules: Rules, stages: Sequence[str], used: Sequence[Sequence[str]], reader: TableReader
) -> list[str]:
    """A level for each stage, spelt as the orders spell it; or none."""
    given = {it: label_of(as_cell(level)) for it, level in by_stage("--start", rules.start, stages).items()}
    if not given:
        return []
    if lacking := [stage for stage in stages if not given.get(stage)]:
        raise InputError(f"--start: needs a level for every stage. Add one for {listed(lacking, 20)}.")
    start = []
    for stage, levels in zip(stages, used, strict=True):
        start.append(level := Names("level", levels).spelt(given[stage]))
        if level not in levels:
            hint = did_you_mean(level, levels)
            reader.note(f"The line starts at {stage} {level!r}, which no batch has.{hint}")
    return start


def _instance(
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
        name=rules.name,
        stages=tuple(stages),
        batches=tuple(batches),
        objective=rules.objective,
        combine=rules.combine,
        cyclic=rules.cyclic,
        start=tuple(start) or None,
        precedence=tuple(precedence) or None,
    )


def _is_amount(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and 0 <= float(value) <= LARGEST_FIGURE
