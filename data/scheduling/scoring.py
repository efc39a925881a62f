"""The plain scorer: a schedule's times, the rules that it breaks, and its cost."""

import math
from bisect import bisect_right
from collections import Counter
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from shopbound.core.records import did_you_mean
from shopbound.core.steps import as_typed
from shopbound.core.wording import listed
from shopbound.data.scheduling.kept import kept_place, place_name
from shopbound.data.scheduling.shop import Shop

if TYPE_CHECKING:
    from shopbound.data.scheduling.instance import Line, Schedule, Scheduling


class Slot(NamedTuple):
    """A job and the changeover before it, in ticks. A line's last slot is its change to its end state."""

    job: int | None
    change: float
    change_begins: float
    change_ends: float
    begins: float
    ends: float


def slots(shop: Shop, line: int, order: list[int]) -> list[Slot]:
    """The times on a line that can run these jobs in this order. An idle line has no slot."""
    closed = shop.closed_spans(line).tolist()
    reopenings = [ends for _, ends in closed]

    def work(clock: float, amount: float) -> tuple[float, float]:
        """When work that may begin at `clock` does begin, and when it ends."""
        begins, span = clock, bisect_right(reopenings, clock)
        while amount and span < len(closed) and clock + amount > closed[span][0]:
            begins = closed[span][1] if closed[span][0] <= begins else begins
            amount -= max(0, closed[span][0] - clock)
            clock, span = closed[span][1], span + 1
        return begins, clock + amount

    states = [shop.start[line], *shop.state[order], shop.end[line]]
    changes = shop.change[shop.table[line], states[:-1], states[1:]].tolist()
    releases, durations = [*shop.release[order].tolist(), 0], [*shop.duration[line, order].tolist(), 0]
    clock, found = float(shop.available[line]), []
    for job, change, release, duration in zip([*order, None], changes, releases, durations, strict=True):
        change_begins, change_ends = work(clock, change)
        begins, clock = work(max(change_ends, release), duration)
        found.append(Slot(job, change, change_begins, change_ends, begins, clock))
    return found if order else []


def totals(instance: "Scheduling", schedule: "Schedule") -> dict[str, Fraction]:
    """Each kind of cost before it is priced. Penalties are added up exactly."""
    shop, tick = instance._shop, instance._clock.tick
    due, changeover, makespan = shop.due.tolist(), 0, 0
    tardiness: Counter[float] = Counter()
    late: Counter[float] = Counter()
    for line, order in enumerate(instance._orders(schedule)):
        for slot in slots(shop, line, order):
            changeover, makespan = changeover + int(slot.change), max(makespan, int(slot.ends))
            if slot.job is not None and slot.ends > due[slot.job]:
                tardiness[instance.jobs[slot.job].penalty] += int(slot.ends - due[slot.job])
                late[instance.jobs[slot.job].penalty] += 1
    return {
        "changeover": changeover * tick,
        "tardiness": sum(as_typed(penalty) * ticks for penalty, ticks in tardiness.items()) * tick,
        "late": sum((as_typed(penalty) * count for penalty, count in late.items()), Fraction(0)),
        "makespan": makespan * tick,
    }


def objective(instance: "Scheduling", schedule: "Schedule") -> float:
    found = totals(instance, schedule)
    return float(sum(as_typed(price) * found[kind] for kind, price in instance.costs.items()))


def violations(instance: "Scheduling", schedule: "Schedule") -> list[str]:
    lines, jobs = instance._line_number, instance._job_number
    runs = Counter(job for order in schedule.lines.values() for job in order)
    found = [f"there is no line {name!r}{_hint(name, lines)}" for name in schedule.lines if name not in lines]
    if unknown := [job for job in runs if job not in jobs]:
        found.append(f"there is no job {listed(unknown)}")
    found += [f"job {job!r} runs {count} times" for job, count in runs.items() if count > 1]
    if missing := [job for job in jobs if job not in runs]:
        found.append(f"no line runs {listed(missing)}")
    for name, order in schedule.lines.items():
        if name in lines and all(job in jobs for job in order):
            found += _broken_on(instance, lines[name], [jobs[job] for job in order])
    return found


def _hint(name: str, lines: dict[str, int]) -> str:
    return did_you_mean(name, lines) and f".{did_you_mean(name, lines)}"


def _broken_on(instance: "Scheduling", number: int, order: list[int]) -> list[str]:
    shop, line, jobs = instance._shop, instance.lines[number], instance.jobs
    moved = {
        j: f"job {jobs[j].id!r} is kept in {kept}, but runs in {place}"
        for position, j in enumerate(order, 1)
        if (kept := kept_place(instance.stages, jobs[j].levels))
        and kept != (place := place_name(line.name, position))
    }
    if unfit := [j for j in order if shop.duration[number, j] == math.inf]:
        return [moved.get(j, f"line {line.name!r} cannot run job {jobs[j].id!r}") for j in unfit]
    timed = slots(shop, number, order)
    if any(slot.change == math.inf for slot in timed):
        if moved:
            return list(moved.values())
        stops = [("its start", line.start), *((f"job {jobs[j].id!r}", jobs[j].levels) for j in order)]
        return [
            f"line {line.name!r} may not change from {before} to {after} "
            f"({forbidden(instance, line, old, new)})"
            for slot, ((before, old), (after, new)) in zip(
                timed, pairwise([*stops, ("its end", line.end)]), strict=True
            )
            if slot.change == math.inf and old and new
        ]
    return [
        f"job {jobs[slot.job].id!r} ends at {instance._wall_clock.show(instance._clock.time(slot.ends))}, "
        f"after its deadline of {instance._wall_clock.show(jobs[slot.job].deadline or 0, is_end=True)}"
        for slot in timed
        if slot.job is not None and slot.ends > shop.deadline[slot.job]
    ]


def forbidden(instance: "Scheduling", line: "Line", before: tuple[str, ...], after: tuple[str, ...]) -> str:
    """The first stage's change that is forbidden between these levels, in words."""
    for stage, old, new in zip(instance.stages, before, after, strict=True):
        matrix = (line.setups or {}).get(stage.name, stage.setup)
        if matrix is not None and matrix[stage._index[old]][stage._index[new]] is None:
            return f"{stage.name} {old!r} to {new!r}"
    return ""
