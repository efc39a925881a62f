"""Puts an instance together from orders, lines, changeovers and calendars."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from os import PathLike
from typing import Any

from shopbound.core.errors import InputError
from shopbound.core.wording import counted
from shopbound.data.cells import fold
from shopbound.data.changeover.stage import Matrix, Stage
from shopbound.data.scheduling import Job, Line, Scheduling
from shopbound.data.scheduling.instance import MOST_JOBS
from shopbound.data.scheduling.kept import LINE_START, NOT_KEPT, kept_stage
from shopbound.data.scheduling.order_rows import OrderRows
from shopbound.tables import TABLE_SUFFIXES, Names, Source, Table, TableReader
from shopbound.tables.changeover.instance import by_stage
from shopbound.tables.changeover.orders import ids_in, levels_in, order_table, stage_columns
from shopbound.tables.grid import rows_named
from shopbound.tables.reader import is_file
from shopbound.tables.scheduling.calendars import Calendars
from shopbound.tables.scheduling.columns import ROLES, added_columns, ask_for_flags, warn_of_unused
from shopbound.tables.scheduling.keeping import Kept, read_kept
from shopbound.tables.scheduling.line_times import columns_by_line
from shopbound.tables.scheduling.lines import Lines, read_lines, run_times
from shopbound.tables.scheduling.request import COLUMN_FLAGS, Request
from shopbound.tables.scheduling.setups import ANY_LEVEL, read_stage
from shopbound.tables.scheduling.template import from_template, with_own_columns
from shopbound.tables.scheduling.times import NONE, Times

Durations = list[dict[str, float]]


def from_orders(source: object, request: Request, reader: TableReader) -> tuple[Scheduling, OrderRows]:
    table, request = _orders(source, request, reader)
    stages = stage_columns(table, request.by)
    by_line = columns_by_line(table, request.columns.get("duration"))
    named = {flag: name for flag, name in request.columns.items() if not (by_line and flag == "duration")}
    columns = {flag: table.claim(table.column(name), ROLES[flag]) for flag, name in named.items()}
    stale = [k for k in added_columns(table).values() if k in table.unclaimed()]
    for k in stale:
        table.pass_over(k, "it is from an earlier schedule")
    _check_flags(table, request)
    times, ids = Times(request, reader), ids_in(table, columns.get("id"))
    lines = read_lines(table, columns.get("line"), by_line, request, reader)
    durations = run_times(table, columns, lines, times)
    if empty := [row for row, own in zip(table.rows, durations, strict=True) if not own]:
        if len(empty) == len(ids):
            raise table.error("has no order with a quantity above 0, so there is nothing to schedule.")
        table.warn(f"is 0 in {rows_named(empty)}, so nothing is scheduled for it.", None, columns["quantity"])
    kept = read_kept(table, columns["keep"], durations, lines.names, times) if "keep" in columns else Kept()
    durations = [{kept.line[k]: it[kept.line[k]]} if k in kept.line else it for k, it in enumerate(durations)]
    levels = {name: levels_in(table, column) for name, column in stages.items()}
    starts = _starts(lines, levels)
    read, setups = _stages(levels, starts, durations, lines, request, times, reader)
    if kept.first:
        stage, places = kept_stage({line: [ids[k] for k in own] for line, own in kept.first.items()})
        read.append(stage)
        levels[stage.name] = [places.get(name, NOT_KEPT) for name in ids]
        starts = {line: (*own, LINE_START) for line, own in starts.items()}
    dates = _dates(table, columns, kept, times)
    jobs = [
        Job(
            id=ids[k],
            levels=tuple(own[k] for own in levels.values()),
            duration=_on_any_line(durations[k], lines.names),
            **{flag: own[k] for flag, own in dates.items() if own[k] is not None},
        )
        for k in range(len(ids))
        if durations[k]
    ]
    plant = _lines(lines, jobs, read, starts, setups, request, times, reader)
    warn_of_unused(table, request)
    table.account(counted(len(ids), "order"), rest="it is only carried into the plan")
    instance = Scheduling.from_dict(
        {"name": request.name, "stages": read, "combine": request.combine or "sum", "lines": plant}
        | {"jobs": jobs, "unit": times.clock.unit, "begin": times.clock.begin}
        | ({"costs": request.costs} if request.costs else {})
    )
    own = [k for k in range(table.width) if k not in stale]
    shown = [lines.rates.product if lines.rates else None, columns.get("quantity")]
    return instance, OrderRows(
        columns=[table.columns[k] for k in own],
        rows={name: [row.cells[k] for k in own] for name, row in zip(ids, table.rows, strict=True)},
        has_ids="id" in columns,
        shown=[own.index(k) for k in shown if k in own and k not in (*stages.values(), columns.get("id"))],
    )


def from_rows(rows: object, **given: Any) -> Scheduling:
    """For `Scheduling.from_rows`, which takes dicts by stage."""
    for key in ("changeovers", "weights", "costs"):
        if given[key] is not None and not isinstance(given[key], Mapping):
            raise InputError(f"{key}: should be a dict, by stage or by kind of cost.")
    closed, by = given["closed"], given["by"]
    is_days = isinstance(closed, list | tuple) and all(isinstance(it, str | date | PathLike) for it in closed)
    columns = {flag: name for flag in COLUMN_FLAGS if (name := given.pop(flag)) is not None}
    given |= {key: list((given[key] or {}).items()) for key in ("changeovers", "weights")} | {
        "by": [by] if isinstance(by, str) else list(by),
        "costs": given["costs"] or {},
        "shifts": text_or_table(given["shifts"]),
        "closed": list(map(text_or_table, closed if is_days else [] if closed is None else [closed])),
    }
    return from_orders(rows, Request(columns=columns, **given), TableReader())[0]


def text_or_table(value: object) -> object:
    """Shifts and closed days may be written out, or be in a file."""
    is_table = isinstance(value, str) and Source.parse(value).path.suffix.lower() in TABLE_SUFFIXES
    return Source.parse(str(value)) if is_table else value


def _orders(source: Any, request: Request, reader: TableReader) -> tuple[Table, Request]:
    filled = from_template(Source.parse(source), request, reader) if is_file(source) else None
    request = filled or request
    wanted = [*request.by, *request.columns.values()]
    if filled:
        source, wanted = replace(Source.parse(source), sheet="Orders"), ["order", *wanted]
    table = order_table(source, wanted, reader, request.products)
    if len(table.rows) > MOST_JOBS:
        raise table.error(f"has {len(table.rows):,} orders, and the limit is {MOST_JOBS:,}. Split the plan.")
    return table, with_own_columns(table, request) if filled else request


def _check_flags(table: Table, request: Request) -> None:
    if "duration" not in request.columns and "quantity" not in request.columns:
        raise ask_for_flags(table, request)
    if (request.changeovers or request.weights) and not request.by:
        raise table.error(f"name the columns that need a changeover with --by. It has {table.listing()}.")
    has_tables, has_quantity = bool(request.changeovers), "quantity" in request.columns
    for flag, value, needed, is_there in (
        ("--missing", request.missing, "--changeovers", has_tables),
        ("--cost-column", request.cost_column, "--changeovers", has_tables),
        ("--rates", request.rates, "--quantity", has_quantity),
        ("--penalty", request.columns.get("penalty"), "--due", "due" in request.columns),
    ):
        if value is not None and not is_there:
            raise InputError(f"{flag}: has no effect without {needed}. Give that too, or drop it.")


def _on_any_line(durations: dict[str, float], lines: Names) -> float | dict[str, float]:
    is_alike = len(durations) == len(lines.names) and len(set(durations.values())) == 1
    return min(durations.values()) if is_alike else durations


def _dates(table: Table, columns: dict[str, int], kept: Kept, times: Times) -> dict[str, list[Any]]:
    """Each order's release, due date, deadline and penalty, or None."""
    found: dict[str, list[Any]] = {
        flag: times.column(table, columns[flag], ROLES[flag], is_end=flag != "release")
        if flag in columns
        else [None] * len(table.rows)
        for flag in ("release", "due", "deadline")
    }
    found["release"] = [max(0, time or 0) for time in found["release"]]
    past = {it: [table.rows[k] for k, time in enumerate(found[it]) if (time or 0) < 0] for it in found}
    if past["deadline"]:
        mend = "Move it, make it a due date with --due, or begin earlier with --begin."
        raise table.error(f"is before the plan begins. {mend}", past["deadline"][0], columns["deadline"])
    if past["due"]:
        fault = f"is before the plan begins in {rows_named(past['due'])}, which is late whatever is done."
        table.warn(f"{fault} If that is wrong, check --begin.", None, columns["due"])
    for k, (start, end) in kept.hours.items():
        found["release"][k] = max(found["release"][k], start)
        found["deadline"][k] = end if found["deadline"][k] is None else min(end, found["deadline"][k])
    if "penalty" in columns:
        found["penalty"] = [table.optional_number(row, columns["penalty"], least=0) for row in table.rows]
    return found


def _starts(lines: Lines, levels: Mapping[str, Sequence[str]]) -> dict[str, tuple[str, ...]]:
    """The present levels of the lines that have any, spelt as the orders spell them."""
    if (table := lines.table) is None:
        return {}
    starts = {name: [ANY_LEVEL] * len(levels) for name in lines.names.names}
    for k, (stage, used) in enumerate(levels.items()):
        column = table.find(*(f"{word} {stage}".strip() for word in ("", "current", "present", "start")))
        known = Names("level", dict.fromkeys(used))
        for own, row in zip(starts.values(), table.rows, strict=True):
            if column is not None and fold(row.cells[table.claim(column, "its present level")]) not in NONE:
                own[k] = known.spelt(table.label(row, column))
    return {name: tuple(own) for name, own in starts.items() if set(own) - {ANY_LEVEL}}


def _stages(
    levels: Mapping[str, Sequence[str]],
    starts: Mapping[str, Sequence[str]],
    durations: Durations,
    lines: Lines,
    request: Request,
    times: Times,
    reader: TableReader,
) -> tuple[list[Stage], dict[str, dict[str, Matrix]]]:
    """The stages, and by line the matrices that are its own."""
    sources = by_stage("--changeovers", request.changeovers, list(levels))
    weights = by_stage("--weight", request.weights, list(levels))
    stages, setups = [], dict[str, dict[str, Matrix]]()
    for k, (name, own) in enumerate(levels.items()):
        if name not in sources and name not in weights:
            mend = "Give its times with --changeovers, or one time with --weight."
            reader.note(f"Each change of {name!r} takes 1 {times.clock.unit[:-1]}. {mend}")
        used = {
            line: list(dict.fromkeys(level for level, on in zip(own, durations, strict=True) if line in on))
            for line in lines.names.names
        }
        plain, start = Stage(name=name, weight=weights.get(name, 1)), {it: starts[it][k] for it in starts}
        stage, by_line = read_stage(plain, sources.get(name), used, start, request, times, reader)
        stages.append(stage)
        for line, matrix in by_line.items():
            setups.setdefault(line, {})[name] = matrix
    return stages, setups


def _lines(
    lines: Lines,
    jobs: Sequence[Job],
    stages: Sequence[Stage],
    starts: Mapping[str, tuple[str, ...]],
    setups: Mapping[str, dict[str, Matrix]],
    request: Request,
    times: Times,
    reader: TableReader,
) -> list[Line]:
    table, names = lines.table, lines.names.names
    calendars = Calendars(lines.names, table, request, times, reader)
    available: list[float | None] = [None] * len(names)
    if table is not None:
        if (column := table.find("available", "available from", "free from", "ready")) is not None:
            available = times.column(table, column, "when it is free", is_end=False)
        for k in table.unclaimed():
            if len(table.distinct(k)) > 1:
                reason = "a line has only available, shifts, closed, levels and (without --rates) a speed"
                table.pass_over(k, reason, matters=True)
        table.account(counted(len(names), "line"))
    found = []
    for name, time in zip(names, available, strict=True):
        line = Line(name=name, start=starts.get(name), available=max(0, time or 0), setups=setups.get(name))
        ready = max(line.available, *(job.release for job in jobs))
        found.append(line.replace(closed=calendars.closed(name, ready, _most_work(line, jobs, stages))))
    return found


def _most_work(line: Line, jobs: Sequence[Job], stages: Sequence[Stage]) -> float:
    """If the line ran every job that it can, each after the longest changeover."""
    change = 0.0
    for stage in stages:
        matrix = (line.setups or {}).get(stage.name, stage.setup) or [[1]]
        change += stage.weight * max(max(filter(None, row), default=0) for row in matrix)
    return sum(time + change for job in jobs if (time := job.duration_on(line.name)) is not None)
