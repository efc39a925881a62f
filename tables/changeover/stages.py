"""Stages from changeover tables: the costs that the orders need, all in one unit."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Literal

from shopbound.core.errors import InputError
from shopbound.core.records import did_you_mean, plain_number
from shopbound.core.wording import Cell, counted, listed, show_number
from shopbound.data.cells import Share
from shopbound.data.changeover.stage import MOST_MATRIX_LEVELS, Stage
from shopbound.tables import Names, fold
from shopbound.tables.changeover.setup_table import BLANK, FORBIDDEN, SetupTable, Spot, Spots, is_cost
from shopbound.tables.units import NO_UNIT, Measure, Unit, common_minutes, time_name

Missing = Literal["forbid"] | float | None

_FORBIDDEN, _LACKING = -1, -2


@dataclass(frozen=True)
class StageTable:
    """A stage, and the table that prices it."""

    name: str
    table: SetupTable
    levels: Sequence[str]
    """Those that the orders use."""
    starts: Sequence[str] = ()
    """Those that a line may start at. If no order has one, nothing changes to it."""
    weight: float = 1

    @property
    def sources(self) -> list[str]:
        return list(dict.fromkeys([*self.levels, *self.starts]))


@dataclass
class _Costs:
    measures: list[tuple[Measure, Spot]] = field(default_factory=list)
    """Each distinct cost, and where it first stands."""
    entries: list[list[int]] = field(default_factory=list)
    """For each change an index into `measures`, or _FORBIDDEN, or _LACKING."""


def read_stages(
    stages: Sequence[StageTable], missing: Missing, *, minutes: float | None = None, line: str | None = None
) -> dict[str, Stage]:
    """Times come out in a unit that is `minutes` long, if given, and plain figures are then in it already.

    With `line`, a list that has a column of lines gives that line's costs. Without, they must all agree.
    """
    costs = [_look_up(stage, line) for stage in stages]
    for stage, own in zip(stages, costs, strict=True):
        _check_units(stage, own, plain_is_known=minutes is not None)
    unit = minutes or common_minutes(measure for own in costs for measure, _ in own.measures)
    is_converted = any(it.unit.minutes not in (None, unit) for own in costs for it, _ in own.measures)
    read = {}
    for stage, own in zip(stages, costs, strict=True):
        is_timed = any(it.unit.minutes for it, _ in own.measures)
        what = f"the changeovers of {stage.name!r}" + (f" on {line!r}" if line and stage.table.lines else "")
        stage.table.account(what + (f", in {time_name(unit)}" if unit and is_timed else ""))
        if unit and is_converted and not minutes and (not is_timed or stage.weight != 1):
            untimed = "these costs, which are no times, are added as they are"
            fault = "its weight multiplies those" if is_timed else untimed
            stage.table.grid.warn(f"times were converted to {time_name(unit)}, and {fault}.")
        read[stage.name] = _stage(stage, own, missing, unit or 1)
    return read


def _look_up(stage: StageTable, line: str | None) -> _Costs:
    table, keys = stage.table, [fold(level) for level in stage.sources]
    if len(keys) > MOST_MATRIX_LEVELS:
        limit = f"a matrix takes {MOST_MATRIX_LEVELS:,} at most. Split the plan, or sequence by a family."
        raise table.grid.error(f"{stage.name!r} has {len(keys):,} levels, and {limit}")
    spots = table.spot
    if table.lines and line is None:
        _check_lines_agree(stage, keys)
    elif table.lines:
        spots = table.lines.get(Names("line", table.lines).find(line) or "", table.other_lines or spots)
    costs = _Costs()
    known: dict[tuple[Cell, Unit], int] = {}
    for i, source in enumerate(keys):
        entries = [_FORBIDDEN] * len(keys)
        for j, target in enumerate(keys[: len(stage.levels)]):
            if i == j:
                continue
            if (spot := spots(source, target)) is None:
                entries[j] = _LACKING
                continue
            key = spot[0].cells[spot[1]], table.unit(*spot)
            if key not in known:
                known[key] = _entry(table, spot, costs)
            entries[j] = known[key]
        costs.entries.append(entries)
    _warn_of_diagonal(stage, spots)
    return costs


def _entry(table: SetupTable, spot: Spot, costs: _Costs) -> int:
    cell = spot[0].cells[spot[1]]
    if fold(cell) in BLANK or fold(cell) in FORBIDDEN:
        return _LACKING if fold(cell) in BLANK else _FORBIDDEN
    measure = table.grid.measure(*spot, table.unit(*spot))
    if measure is None or isinstance(cell, Share) or not (measure.unit == NO_UNIT or measure.unit.is_cost):
        measure = Measure(table.grid.number(*spot, least=0))
    costs.measures.append((measure, spot))
    return len(costs.measures) - 1


def _check_units(stage: StageTable, costs: _Costs, plain_is_known: bool) -> None:
    """Beside "1 h", a plain 2 could be hours or minutes. A 0 is the same in any unit."""
    kinds: dict[str, Spot] = {}
    for measure, spot in costs.measures:
        if measure.value:
            kinds.setdefault(measure.unit.top.kind, spot)
    sizes = {None if it.is_duration else it.unit.top.size for it, _ in costs.measures if it.unit.top.kind}
    if plain_is_known or (len(sizes) == 1 and (None not in sizes)):
        kinds.pop("", None)
    if len(kinds) > 1:
        grid, (spot, other, *_) = stage.table.grid, (kinds[kind] for kind in sorted(kinds))
        fault = "has no unit" if "" in kinds else "cannot be converted"
        mend = "Give it the same kind of unit, or name one in the header or the corner."
        beside = f"beside {grid.text(*other)!r} in row {other[0].number}"
        raise grid.error(f"{grid.text(*spot)!r} {fault}, {beside}. {mend}", *spot)


def _check_lines_agree(stage: StageTable, keys: Sequence[str]) -> None:
    table = stage.table
    for source, target in product(keys, keys[: len(stage.levels)]):
        spots = {name: spot for name, own in table.lines.items() if (spot := own(source, target))}
        first = {(fold(row.cells[k]), table.unit(row, k)): name for name, (row, k) in spots.items()}
        if len(first) > 1 and source != target:
            one, other, *_ = first.values()
            fault = f"differs by line, between {one!r} and {other!r}."
            mend = "`sequence` plans one line: keep only its rows, or use `shopbound schedule`."
            raise table.grid.error(f"the change from {source!r} to {target!r} {fault} {mend}", *spots[other])
    if len(table.lines) > 1:
        lines = listed(list(table.lines))
        table.grid.warn(f"has rows for the lines {lines}. They do not clash, so all were used.")


def _warn_of_diagonal(stage: StageTable, spots: Spots) -> None:
    """A * row covers the diagonal without meaning to, so a row counts only if it names the level twice."""
    table = stage.table
    for level in stage.levels:
        if spot := spots(fold(level), fold(level)):
            row, cell = spot[0], spot[0].cells[spot[1]]
            is_zero = not any(digit in fold(cell) for digit in "123456789")
            is_wild = any(fold(other) == "*" for other in row.cells)
            if is_cost(cell) and not is_zero and not is_wild:
                fault = f"the diagonal has costs, such as {table.grid.text(*spot)} for {level!r}."
                reason = "They are not counted: orders of one level follow each other for nothing."
                table.grid.warn(f"{fault} {reason}", *spot)
                return


def _stage(stage: StageTable, costs: _Costs, missing: Missing, minutes: float) -> Stage:
    table, sources = stage.table, stage.sources
    gappy = [(i, row) for i, row in enumerate(costs.entries) if _LACKING in row]
    lacking = [(i, j) for i, row in gappy for j, entry in enumerate(row) if entry == _LACKING]
    named = set(map(fold, table.levels))
    unnamed = [level for level in sources if fold(level) not in named]
    if lacking and unnamed and not table.is_labelled:
        raise table.grid.error(
            f"has no labels to say which row is {stage.name} {unnamed[0]!r}. Label its rows and columns."
        )
    if lacking and missing is None:
        raise _lack(stage, lacking, unnamed)
    if lacking:
        meaning = f"costing {show_number(missing)}" if isinstance(missing, int | float) else "forbidden"
        table.grid.tell(f"took {counted(len(lacking), 'change')} that it lacks as {meaning}.")
    if unnamed and table.levels and len(sources) > 1:
        rule = "only * rows or --missing apply" if lacking else "only its * rows apply"
        hint = did_you_mean(unnamed[0], table.levels)
        table.grid.tell(f"does not name {listed(unnamed)}, so {rule}.{hint}")
    values: list[float | None] = [plain_number(it.time_in(minutes)) for it, _ in costs.measures]
    values += [None if isinstance(missing, str) else missing, None]  # at _LACKING and _FORBIDDEN
    setup = tuple(tuple([values[entry] for entry in row]) for row in costs.entries)
    return Stage(name=stage.name, weight=stage.weight, levels=tuple(sources), setup=setup)


def _lack(stage: StageTable, lacking: Sequence[tuple[int, int]], unnamed: Sequence[str]) -> InputError:
    table, (before, after) = stage.table, (stage.sources[k] for k in lacking[0])
    more = f", nor for {counted(len(lacking) - 1, 'other change')}" if len(lacking) > 1 else ""
    fault = f"has no cost for the change of {stage.name} from {before!r} to {after!r}{more}."
    if unnamed:
        fault += f" It does not name {listed(unnamed)}.{did_you_mean(unnamed[0], table.levels)}"
    elif fold(after) not in table.entered:
        entered = [level for level in table.levels if fold(level) in table.entered]
        fault += f" It has no change to {after!r} at all.{did_you_mean(after, entered)}"
    mend = "Add what is lacking, or say what a gap means with --missing forbid or --missing NUMBER."
    return table.grid.error(f"{fault} {mend}", *(table.spot(fold(before), fold(after)) or ()))
