"""A schedule as people see it."""

from functools import partial

from shopbound.core.records import plain_number
from shopbound.core.wording import Cell
from shopbound.data.scheduling import Schedule, Scheduling, scoring
from shopbound.data.scheduling.timetable import Entry, timetable
from shopbound.views.presentation import Presentation, Sheet
from shopbound.views.scheduling.gantt import draw_gantt
from shopbound.views.scheduling.planner import present_week

_OWN_COLUMNS = ("line", "position", "job", "changeover", "start", "end", "due", "deadline", "late by")


def present(instance: Scheduling, solution: Schedule) -> Presentation:
    if instance.unit or instance.begin:
        return present_week(instance, solution)
    lines, totals = timetable(instance, solution), scoring.totals(instance, solution)
    jobs = [entry for entries in lines.values() for entry in entries if entry.job]
    facts: list[tuple[str, Cell]] = [
        ("Jobs", len(jobs)),
        ("Changeover", plain_number(float(totals["changeover"]))),
    ]
    if any(job.due is not None for job in instance.jobs):
        facts.append(("Late jobs", sum(entry.late_by > 0 for entry in jobs)))
        facts.append(("Tardiness, times penalties", plain_number(float(totals["tardiness"]))))
    facts.append(("Makespan", plain_number(float(totals["makespan"]))))
    record = _record(instance, lines)
    return Presentation(
        title=instance.name or "Schedule",
        facts=facts,
        sheets=[record, _loads(instance, lines)],
        record=record,
        draw=partial(draw_gantt, instance, lines),
    )


def _record(instance: Scheduling, lines: dict[str, list[Entry]]) -> Sheet:
    """Columns for dates that no job has are left out."""
    has_due = any(job.due is not None for job in instance.jobs)
    has_deadline = any(job.deadline is not None for job in instance.jobs)
    stages = [f"{it.name} level" if it.name.lower() in _OWN_COLUMNS else it.name for it in instance.stages]
    columns = [*_OWN_COLUMNS[:3], *stages, *_OWN_COLUMNS[3:]]
    is_used = {"due": has_due, "late by": has_due, "deadline": has_deadline}
    shown = [k for k, name in enumerate(columns) if is_used.get(name, True)]
    rows: list[list[Cell]] = []
    for line, entries in lines.items():
        for position, it in enumerate(entries, 1):
            if job := it.job:
                times = (it.change, it.begins, it.ends, job.due, job.deadline, it.late_by or None)
                rows.append(
                    [line, position, job.id, *job.levels, *(time and plain_number(time) for time in times)]
                )
    return Sheet("Schedule", [columns[k] for k in shown], [[row[k] for k in shown] for row in rows])


def _loads(instance: Scheduling, lines: dict[str, list[Entry]]) -> Sheet:
    rows: list[list[Cell]] = []
    for line, entries in lines.items():
        running = sum(it.job.duration_on(line) or 0 for it in entries if it.job)
        times = (running, sum(it.change for it in entries), entries[-1].ends if entries else None)
        late = sum(it.late_by > 0 for it in entries)
        rows.append([line, max(0, len(entries) - 1), late, *(time and plain_number(time) for time in times)])
    return Sheet("Lines", ["line", "jobs", "late jobs", "running", "changeover", "done at"], rows)
