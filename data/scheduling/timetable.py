"""The scorer's times, in the instance's own unit."""

from typing import NamedTuple

from shopbound.data.scheduling import scoring
from shopbound.data.scheduling.instance import Job, Schedule, Scheduling


class Entry(NamedTuple):
    """A job and the changeover before it. A line's last entry has no job: it is the change to its end."""

    job: Job | None
    change: float
    change_begins: float
    change_ends: float
    begins: float
    ends: float
    late_by: float


def timetable(instance: Scheduling, schedule: Schedule) -> dict[str, list[Entry]]:
    """By line, for a valid schedule. An idle line has no entry."""
    shop, time = instance._shop, instance._clock.time

    def entry(slot: scoring.Slot) -> Entry:
        late_by = 0 if slot.job is None else max(0, slot.ends - shop.due[slot.job])
        return Entry(None if slot.job is None else instance.jobs[slot.job], *map(time, (*slot[1:], late_by)))

    orders = enumerate(instance._orders(schedule))
    return {instance.lines[k].name: list(map(entry, scoring.slots(shop, k, order))) for k, order in orders}
