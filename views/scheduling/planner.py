"""A schedule in a planner's terms: their own rows, clock times, and a sheet for each line."""

from functools import partial

from shopbound.core.records import plain_number
from shopbound.core.wording import Cell
from shopbound.data.cells import text_of
from shopbound.data.changeover.order_list import PLAN_SHEET
from shopbound.data.scheduling import Job, Schedule, Scheduling
from shopbound.data.scheduling.kept import KEPT_STAGE
from shopbound.data.scheduling.order_rows import ADDED_COLUMNS, OrderRows
from shopbound.data.scheduling.timetable import Entry, timetable
from shopbound.views.changeover.plan_table import apart_from, as_figures
from shopbound.views.presentation import Presentation, Sheet
from shopbound.views.scheduling.findings import findings
from shopbound.views.scheduling.gantt import draw_gantt
from shopbound.views.scheduling.time_axis import close_ups

Runs = list[tuple[Job, Entry]]


def present_week(instance: Scheduling, solution: Schedule, orders: OrderRows | None = None) -> Presentation:
    lines = timetable(instance, solution)
    runs = {line: [(it.job, it) for it in own if it.job] for line, own in lines.items()}
    orders = orders or _rows_of(instance)
    by_line = [_line_sheet(instance, line, own, orders) for line, own in runs.items() if own]
    overview = [sheet for sheet in (_late_orders(instance, runs), _loads(instance, lines)) if sheet.rows]
    return Presentation(
        title=instance.name or "Schedule",
        facts=findings(instance, solution, lines),
        sheets=[*by_line, *overview],
        handout=[*overview, *by_line],
        record=_record(instance, runs, orders),
        draw=partial(draw_gantt, instance, lines),
        close_ups=[partial(draw_gantt, instance, lines, window=it) for it in close_ups(instance, lines)],
        is_landscape=True,
    )


def _stages(instance: Scheduling) -> list[str]:
    return [stage.name for stage in instance.stages if stage.name != KEPT_STAGE]


def _rows_of(instance: Scheduling) -> OrderRows:
    stages = _stages(instance)
    rows = {job.id: job.levels[: len(stages)] for job in instance.jobs}
    return OrderRows(columns=stages, rows=rows, has_ids=False, shown=())


def _record(instance: Scheduling, runs: dict[str, Runs], orders: OrderRows) -> Sheet:
    """Lengths are figures in the instance's unit, so that they add up. What is not run comes last."""
    clock = instance._wall_clock
    columns = [as_figures(list(cells)) for cells in zip(*orders.rows.values(), strict=True)]
    own = {
        name: [*([] if orders.has_ids else [name]), *(cells[k] for cells in columns)]
        for k, name in enumerate(orders.rows)
    }
    rows: list[list[Cell]] = []
    for line, jobs in runs.items():
        for job, it in jobs:
            change, late_by = (plain_number(round(time, 4)) or None for time in (it.change, it.late_by))
            rows.append([line, *own.pop(job.id), change, clock.cell(it.begins), clock.cell(it.ends), late_by])
    rows += [[None, *cells, None, None, None, None] for cells in own.values()]
    line, changeover, start, end, late = apart_from(ADDED_COLUMNS, orders.columns)
    ids = [] if orders.has_ids else apart_from(["job"], orders.columns)
    times = [f"{changeover} ({clock.unit})", start, end, f"{late} ({clock.unit})"]
    return Sheet(PLAN_SHEET, [line, *ids, *orders.columns, *times], rows)


def _line_sheet(instance: Scheduling, line: str, runs: Runs, orders: OrderRows) -> Sheet:
    clock, stages = instance._wall_clock, _stages(instance)
    has_due = any(job.due is not None for job in instance.jobs)
    columns = ["order" if orders.has_ids or not orders.shown else "row"]
    columns += [orders.columns[k] for k in orders.shown]
    columns += [*stages, "changeover", "start", "end", *(["due", "late by"] * has_due)]
    rows = [
        [
            job.id,
            *(text_of(orders.rows[job.id][k]) for k in orders.shown),
            *job.levels[: len(stages)],
            clock.length(it.change) if it.change else None,
            clock.show(it.begins),
            clock.show(it.ends, is_end=True),
            None if job.due is None else clock.show(job.due, is_end=True),
            clock.length(it.late_by) if it.late_by else None,
        ][: len(columns)]
        for job, it in runs
    ]
    return Sheet(f"Line {line}" if line.isdigit() else line, columns, rows, line)


def _late_orders(instance: Scheduling, runs: dict[str, Runs]) -> Sheet:
    clock, show = instance._wall_clock, partial(instance._wall_clock.show, is_end=True)
    late = [(line, job, it) for line, own in runs.items() for job, it in own if it.late_by]
    rows = [
        [job.id, line, show(job.due or 0), show(it.ends), clock.length(it.late_by)]
        for line, job, it in sorted(late, key=lambda run: -run[2].late_by)
    ]
    return Sheet("Late orders", ["order", "line", "due", "end", "late by"], rows)


def _loads(instance: Scheduling, lines: dict[str, list[Entry]]) -> Sheet:
    """The load is the share of a line's open hours, until the last line is done, in which it is busy."""
    clock, shop = instance._wall_clock, instance._shop
    last = max(it.ends for own in lines.values() for it in own)
    rows: list[list[Cell]] = []
    for k, (line, entries) in enumerate(lines.items()):
        running = sum(it.job.duration_on(line) or 0 for it in entries if it.job)
        changing = sum(it.change for it in entries)
        begins, ends = shop.open_time(k, instance._clock.down([instance.lines[k].available, last]))
        open_for = instance._clock.time(ends - begins)
        load = f"{(running + changing) / open_for:.0%}" if open_for > 0 else None
        done = clock.show(entries[-1].ends, is_end=True) if entries else None
        rows.append(
            [line, max(0, len(entries) - 1), clock.length(running), clock.length(changing), load, done]
        )
    return Sheet("Loads", ["line", "orders", "running", "changeover", "load", "done"], rows)
