"""Scheduling from its definition, in fractions, and tiny instances that use every rule."""

import itertools
import random
from fractions import Fraction

from awkward import draw_figures, exact

KINDS = ("changeover", "tardiness", "late", "makespan")


def draw(seed, jobs=5, lines=None, unit=1):
    """Times are small multiples of `unit`, so that ends often fall on deadlines and on closing times."""
    rng = random.Random(f"scheduling/{seed}")
    names = [f"L{k}" for k in range(lines or rng.choice([1, 2, 2, 3]))]
    span = 9 * jobs // len(names)

    def time(low, high):
        return float(rng.randint(low, high) * Fraction(unit))

    def matrix():
        return [[None if rng.random() < 0.1 else time(0, 6) for _ in "abc"] for _ in "abc"]

    def levels():
        return [rng.choice("abc"), rng.choice("xy")]

    def some(**chances):
        return {key: value for key, (chance, value) in chances.items() if rng.random() < chance}

    def line(name):
        closed = [sorted([time(0, span), time(0, span)]) for _ in range(rng.randint(1, 2))]
        own = {"start": levels(), "end": levels(), "available": time(0, 9), "closed": closed}
        own["setups"] = {"color": matrix()}
        return {"name": name} | some(**{key: (0.4, value) for key, value in own.items()})

    def job(number):
        each = {name: time(0, 9) for name in rng.sample(names, rng.randint(1, len(names)))}
        dates = some(
            release=(0.3, time(0, span)), due=(0.7, time(-2, span)), deadline=(0.2, time(span // 3, 2 * span))
        )
        penalty = some(penalty=(0.5, rng.choice([0, 0.5, 2, 3])))
        return (
            {"id": f"j{number}", "levels": levels(), "duration": rng.choice([time(0, 7), each])}
            | dates
            | penalty
        )

    stages = [
        {"name": "color", "levels": list("abc"), "setup": matrix()},
        {"name": "pack", "weight": time(0, 3)},
    ]
    return {
        "problem": "scheduling",
        "stages": stages,
        "combine": rng.choice(["sum", "max"]),
        "lines": list(map(line, names)),
        "jobs": list(map(job, range(jobs))),
        "costs": {kind: rng.choice([1, 1, 0.5, 7]) for kind in rng.sample(KINDS, rng.choice([1, 1, 2, 3]))},
    }


def awkward(seed):
    """Decimal times at any scale, with awkward prices, or with awkward durations too."""
    rng = random.Random(f"awkward/{seed}")
    described = draw(
        seed, rng.choice([3, 4, 4]), unit=rng.choice(["1", "0.1", "0.07", "0.000013", "3000000.1"])
    )
    figure = draw_figures(rng)
    if rng.random() < 0.5:
        described["costs"] = {kind: figure() for kind in described["costs"]}
    if rng.random() < 0.3:
        for job in described["jobs"]:
            job["penalty"] = figure()
    if rng.random() < 0.2:
        for job in described["jobs"]:
            if isinstance(job["duration"], float):
                job["duration"] *= 1 + rng.random()
    return described


def _work(clock, amount, closed):
    for closes, opens in sorted(closed):
        if amount and opens > clock and clock + amount > closes:
            amount, clock = amount - max(0, closes - clock), opens
    return clock + amount


def _change(typed, line, before, after):
    costs = []
    for stage, old, new in zip(typed["stages"], before, after, strict=True) if before and after else ():
        matrix = line.get("setups", {}).get(stage["name"], stage.get("setup"))
        setup = old != new and (
            matrix[stage["levels"].index(old)][stage["levels"].index(new)] if matrix else 1
        )
        if setup is None:
            return None
        costs.append(stage.get("weight", 1) * setup)
    return max(costs, default=0) if typed.get("combine") == "max" else sum(costs)


def _line_totals(typed, line, jobs):
    totals, closed = dict.fromkeys(KINDS, 0), line.get("closed", [])
    clock, levels = line.get("available", 0), line.get("start")
    for job in [*jobs, {"levels": line.get("end"), "duration": 0}] if jobs else ():
        change = _change(typed, line, levels, job["levels"])
        duration = job["duration"].get(line["name"]) if isinstance(job["duration"], dict) else job["duration"]
        if change is None or duration is None:
            return None
        clock = _work(max(_work(clock, change, closed), job.get("release", 0)), duration, closed)
        if clock > job.get("deadline", clock):
            return None
        late_by, levels = max(0, clock - job.get("due", clock)), job["levels"]
        totals["changeover"] += change
        totals["tardiness"] += job.get("penalty", 1) * late_by
        totals["late"] += job.get("penalty", 1) * (late_by > 0)
        totals["makespan"] = clock
    return totals


def _score(typed, shares):
    own = [_line_totals(typed, line, jobs) for line, jobs in zip(typed["lines"], shares, strict=True)]
    if None in own:
        return None
    totals = {kind: (max if kind == "makespan" else sum)(it[kind] for it in own) for kind in KINDS}
    return sum(price * totals[kind] for kind, price in typed["costs"].items()), totals


def score(described, lines):
    """The cost and its four totals; None for a schedule that breaks a rule."""
    typed = exact(described)
    jobs = {job["id"]: job for job in typed["jobs"]}
    return _score(typed, [[jobs[it] for it in lines.get(line["name"], ())] for line in typed["lines"]])


def shares(jobs, lines):
    for order in itertools.permutations(jobs):
        for cuts in itertools.combinations_with_replacement(range(len(jobs) + 1), lines - 1):
            yield [order[a:b] for a, b in itertools.pairwise([0, *cuts, len(jobs)])]


def points(described):
    typed = exact(described)
    return filter(None, (_score(typed, it) for it in shares(typed["jobs"], len(typed["lines"]))))


def optimum(described):
    return min((float(cost) for cost, _ in points(described)), default=None)
