"""Seeded weeks of a filling plant, in minutes."""

import random

from shopbound.core.checks import check_whole
from shopbound.data.changeover import Stage, generator
from shopbound.data.scheduling.instance import MOST_JOBS, MOST_LINES, Job, Line, Scheduling

_TWO_SHIFTS, _DAY = 960, 1440
_MINUTES_A_JOB = 110  # a job takes 90 on average, so its changeover must be short if it is to be on time
_PACKS = ("small", "medium", "large")


def generate(*, lines: int = 3, jobs: int = 50, nights: bool = False, seed: int = 0) -> Scheduling:
    """Lines of unequal speed, each able to run about three jobs in four. Jobs are due at the days' ends."""
    check_whole("lines", lines, 1, MOST_LINES)
    check_whole("jobs", jobs, 1, MOST_JOBS)
    rng = random.Random(seed)
    paints = generator.generate(family="paint", levels=min(30, 6 + jobs // 6), batches=1, seed=seed).stages[1]
    colors = paints.levels or ()
    speed = {f"L{k + 1}": rng.uniform(0.7, 1.3) for k in range(lines)}
    days = max(2, round(jobs * _MINUTES_A_JOB / lines / _TWO_SHIFTS))
    day = _DAY if nights else _TWO_SHIFTS

    def job(number: int) -> Job:
        minutes, due_day = rng.randint(30, 150), rng.randrange(days)
        able = [name for name in speed if rng.random() < 0.75] or rng.sample(list(speed), 1)
        return Job(
            id=f"o{number}",
            levels=(rng.choice(colors), rng.choice(_PACKS)),
            duration={name: round(minutes / speed[name]) for name in able},
            release=day * max(0, due_day - rng.randrange(6)),
            due=day * due_day + _TWO_SHIFTS,
            penalty=rng.choice([1, 1, 2, 5]),
        )

    closed = tuple((k * day + _TWO_SHIFTS, (k + 1) * day) for k in range(2 * days)) if nights else None
    return Scheduling(
        name=f"week-{lines}x{jobs}{'-nights' * nights}-seed{seed}",
        stages=(paints, Stage(name="pack", weight=20)),
        lines=tuple(Line(name=name, start=(rng.choice(colors), _PACKS[0]), closed=closed) for name in speed),
        jobs=tuple(job(k + 1) for k in range(jobs)),
    )
