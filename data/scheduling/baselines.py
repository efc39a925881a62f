"""The schedules that a planner would make by hand, to measure a saving against."""

import math
from collections.abc import Iterable

import numpy as np

from shopbound.data.scheduling.instance import Schedule, Scheduling
from shopbound.data.scheduling.kept import kept_place


def as_listed(instance: Scheduling) -> Schedule:
    return _in_turn(instance, range(len(instance.jobs)))


def by_due_date(instance: Scheduling) -> Schedule:
    dates = [
        min((it for it in (job.due, job.deadline) if it is not None), default=math.inf)
        for job in instance.jobs
    ]
    return _in_turn(instance, sorted(range(len(dates)), key=dates.__getitem__))


def _in_turn(instance: Scheduling, jobs: Iterable[int]) -> Schedule:
    """Kept jobs first; then each goes to the line that ends it soonest. It may break a rule."""
    shop, lines = instance._shop, np.arange(len(instance.lines))
    is_kept = [kept_place(instance.stages, job.levels) is not None for job in instance.jobs]
    released = np.array([shop.open_time(k, shop.release) for k in range(shop.lines)])
    busy = np.array([shop.open_time(k, shop.available[k : k + 1])[0] for k in range(shop.lines)])
    closes, shut = np.full(shop.closed.shape[:2], np.inf), np.zeros(shop.closed.shape[:2])
    for k in range(shop.lines):
        begins, ends = shop.closed_spans(k).T
        closes[k, : len(begins)], shut[k, : len(begins)] = shop.open_time(k, begins), ends - begins
    state, orders = shop.start.copy(), [list[int]() for _ in lines]
    for j in [*(j for j, kept in enumerate(is_kept) if kept), *(j for j in jobs if not is_kept[j])]:
        change = shop.change[shop.table, state, shop.state[j]]
        done = np.maximum(busy + change, released[:, j]) + shop.duration[:, j]
        ends = done + (shut * (closes < done[:, None])).sum(axis=1)
        line = int(np.argmin(ends if ends.min() < np.inf else shop.duration[:, j]))
        orders[line].append(j)
        busy[line], state[line] = done[line], shop.state[j]
    return instance._schedule(orders)
