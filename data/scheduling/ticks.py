"""The one definition of time: every figure becomes a whole number of ticks.

So "on time" and "done before closing" need no tolerance, and mean the same to every method.
"""

import math
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from shopbound.core.arrays import Floats
from shopbound.core.steps import common_step, divisor_of
from shopbound.data.scheduling.shop import Shop, padded_spans

if TYPE_CHECKING:
    from shopbound.data.scheduling.instance import Line, Scheduling

MOST_CHANGEOVERS = 60_000_000  # 480 MB of tables

_MOST_TICKS = 2**51  # a float then counts a time, and the sum of two, without error
_COARSEST_TICK = 1e-6  # of the median time, where times must be rounded
_NOISE = 4e-16  # the share by which a float may miss the decimal that was typed


class Clock(NamedTuple):
    tick: Fraction
    is_exact: bool
    """Whether every time is a multiple of the tick. If not, each is rounded in the schedule's favour."""
    horizon: float
    """No schedule runs this long."""

    def down(self, times: Any) -> Floats:
        counts = np.asarray(times, float) * float(self.tick.denominator) / float(self.tick.numerator)
        return np.asarray(np.rint(counts) if self.is_exact else np.floor(counts + _NOISE * np.abs(counts)))

    def up(self, times: Any) -> Floats:
        """For limits. One that no schedule reaches is infinite."""
        times = np.asarray(times, float)
        reached = times <= self.horizon
        return np.where(reached, 0.0 - self.down(-np.where(reached, times, 0)), np.inf)

    def time(self, ticks: float) -> float:
        return float(int(ticks) * self.tick)


def clock_of(instance: "Scheduling") -> Clock:
    """The times' common step, or else the finest power of ten in which the horizon can be counted."""
    durations, jobs, lines = _durations(instance), instance.jobs, instance.lines
    durations[durations == np.inf] = 0
    setups = [
        np.unique(it[it < np.inf]) for line in _tables(instance)[0] for it, _ in _setups(instance, line)
    ]
    moments = [*(job.release for job in jobs), *(line.available for line in lines)]
    longest_change = len(instance.stages) * max((it[-1] for it in setups), default=0)
    # Twice what is needed, so that rounding errors in this sum do not matter.
    work = 2 * float(durations.max(axis=0).sum() + (len(jobs) + 1) * longest_change)
    horizon = 2 * max(_past_closing(line, max(moments) + work) for line in lines)
    moments += [time for job in jobs for time in (job.due, job.deadline) if time is not None]
    moments += [time for line in lines for span in line.closed or () for time in span]
    lengths = np.concatenate([np.unique(durations), *setups])
    step = common_step(np.concatenate([lengths, [time for time in moments if time <= horizon]]))
    reach = horizon / 2 - min(moments) if min(moments) < 0 else horizon / 2
    if step is not None and reach / step <= _MOST_TICKS:
        return Clock(step, True, horizon)
    tick = Fraction(10) ** max(-300, math.ceil(math.log10(max(reach, 1e-280) / _MOST_TICKS)))
    if lengths.any() and tick > _COARSEST_TICK * (usual := float(np.median(lengths[lengths > 0]))):
        raise ValueError(
            f"its times differ too much in size to be added up: a usual one is {usual:g}, and a schedule may "
            f"span {reach:g}. Round the times, count them from the plan's beginning, and use null to forbid "
            "a change."
        )
    return Clock(tick, False, horizon)


def _past_closing(line: "Line", time: float) -> float:
    for begins, ends in sorted(line.closed or ()):
        if begins <= time:
            time += ends - begins
    return time


def shop_of(instance: "Scheduling") -> Shop:
    clock, jobs, lines, states = instance._clock, instance.jobs, instance.lines, _states(instance)
    owners, table = _tables(instance)
    combined = np.add if instance.combine == "sum" else np.maximum
    change = np.zeros((len(owners), len(states) + 1, len(states) + 1))
    for own, line in zip(change[:, :-1, :-1], owners, strict=True):
        for setups, level in _setups(instance, line):
            for row, counts in zip(own, map(clock.down(setups).__getitem__, level), strict=True):
                combined(row, counts[level], out=row)
    spans = [np.reshape(line.closed or (), (-1, 2)) for line in lines]
    spans = [np.column_stack([clock.up(it[:, 0]), clock.down(it[:, 1])]) for it in spans]
    penalty, price = np.array([job.penalty for job in jobs], float), instance.costs.get
    return Shop(
        duration=clock.down(_durations(instance)),
        release=clock.down([job.release for job in jobs]),
        due=clock.up([np.inf if job.due is None else job.due for job in jobs]),
        deadline=clock.up([np.inf if job.deadline is None else job.deadline for job in jobs]),
        tardiness_price=penalty * price("tardiness", 0) * float(clock.tick),
        late_price=penalty * price("late", 0),
        state=np.array([states[job.levels] for job in jobs], np.int64),
        change=change,
        table=np.array(table, np.int64),
        start=np.array([states[line.start] if line.start else len(states) for line in lines], np.int64),
        end=np.array([states[line.end] if line.end else len(states) for line in lines], np.int64),
        available=clock.down([line.available for line in lines]),
        closed=padded_spans(spans),
        changeover_price=price("changeover", 0) * float(clock.tick),
        makespan_price=price("makespan", 0) * float(clock.tick),
    )


def cost_step(instance: "Scheduling") -> Fraction | None:
    shop, tick = instance._shop, instance._clock.tick if instance._clock.is_exact else None
    penalties = [job.penalty for job in instance.jobs if job.due is not None and job.penalty]
    penalty = common_step(penalties) if penalties else Fraction(0)
    changes = (
        int(np.gcd.reduce(row[row < np.inf].astype(np.int64))) for table in shop.change for row in table
    )
    factors = {
        "changeover": [tick, Fraction(math.gcd(*changes))],
        "tardiness": [tick, penalty],
        "late": [penalty],
        "makespan": [tick],
    }
    paid = [[common_step([price]), *factors[kind]] for kind, price in instance.costs.items() if price]
    paid = [own for own in paid if 0 not in own]
    if any(None in own for own in paid):
        return None
    return divisor_of(math.prod(filter(None, own), start=Fraction(1)) for own in paid) or Fraction(1)


def check_changeover_count(instance: "Scheduling") -> None:
    states, tables = len(_states(instance)), len(_tables(instance)[0])
    if tables * states**2 > MOST_CHANGEOVERS:
        raise ValueError(
            f"has {states:,} different sets of levels, so {tables * states**2:,} changeovers on its lines, "
            f"and the limit is {MOST_CHANGEOVERS:,}. Split the plan."
        )


def _durations(instance: "Scheduling") -> Floats:
    given = [[job.duration_on(line.name) for job in instance.jobs] for line in instance.lines]
    return np.asarray(np.nan_to_num(np.array(given, float), nan=np.inf))


def _states(instance: "Scheduling") -> dict[tuple[str, ...], int]:
    ends = (levels for line in instance.lines for levels in (line.start, line.end) if levels)
    distinct = dict.fromkeys([*(job.levels for job in instance.jobs), *ends])
    return {levels: number for number, levels in enumerate(distinct)}


def _tables(instance: "Scheduling") -> tuple[list["Line"], list[int]]:
    """A line for each different choice of set-ups, and each line's place in that list."""
    keys = [tuple(sorted((line.setups or {}).items())) for line in instance.lines]
    owners = dict(zip(keys, instance.lines, strict=True))
    number = {key: k for k, key in enumerate(owners)}
    return list(owners.values()), [number[key] for key in keys]


def _setups(instance: "Scheduling", line: "Line") -> list[tuple[Floats, Any]]:
    """For each stage, its weighted set-ups between the levels in use, and each state's row in them."""
    states, found = _states(instance), []
    for k, stage in enumerate(instance.stages):
        used, level = np.unique(np.array([levels[k] for levels in states], object), return_inverse=True)
        matrix = (line.setups or {}).get(stage.name, stage.setup)
        if matrix is None:
            setups = 1 - np.eye(len(used))
        else:
            rows = [stage._index[name] for name in used]
            setups = np.array(matrix, float)[np.ix_(rows, rows)]
        setups *= stage.weight
        found.append((np.nan_to_num(setups, copy=False, nan=np.inf), level))
    return found
