"""`auto` against PyJobShop on CP-SAT, with the same time and threads, and the largest week's memory."""

import math
import time
from pathlib import Path

import numpy as np
import pyjobshop
from processes import solved_apart
from publishing import command_line, markdown_table, publish

import shopbound
from shopbound.core.wording import show_number

THREADS, SECONDS, PROOF_SECONDS, LARGE_SECONDS = 2, 10, 60, 60
WEEKS = [(3, 50), (5, 120), (10, 400)]
FILES = {
    "tardiness": ["wt_sds_1.*", "wt_sds_41.*", "wt_sds_81.*"],
    "parallel-lines": ["I_12_4_S_1-99_1.*", "I_50_10_S_1-99_1.*", "I_100_10_S_1-49_1.*"],
    "time-windows": ["rbg041a.*", "rbg086a.*", "rbg172a.*"],
}


def peer_model(instance: shopbound.Scheduling) -> pyjobshop.Model:
    """A task for each job, with a mode for each line. A line's start and end are tasks that take no time."""
    shop, model = instance._shop, pyjobshop.Model()
    assert instance._clock.tick == 1 and not shop.closed_spans(0).size, "its set-ups cannot pause"
    horizon = int(max(map(shop.open_horizon, range(shop.lines))))
    tasks = []
    for job in instance.jobs:
        deadline = horizon if job.deadline is None else min(horizon, int(job.deadline))
        due = None if job.due is None else int(job.due)
        own = model.add_job(int(job.penalty), int(job.release), deadline, due)
        tasks.append(model.add_task(own, earliest_start=int(job.release), latest_end=deadline))
    for k, line in enumerate(instance.lines):
        machine, jobs = model.add_machine(), np.flatnonzero(shop.duration[k] < np.inf)
        change = shop.change[shop.table[k]].astype(int)
        for j in jobs:
            model.add_mode(tasks[j], machine, int(shop.duration[k, j]))
        arcs = [(tasks[i], shop.state[i], tasks[j], shop.state[j]) for i in jobs for j in jobs if i != j]
        if line.start:
            start = model.add_task(earliest_start=int(line.available), latest_start=int(line.available))
            model.add_mode(start, machine, 0)
            arcs += [(start, shop.start[k], tasks[j], shop.state[j]) for j in jobs]
            for j in jobs:  # so that nothing goes before it
                model.add_setup_time(machine, tasks[j], start, 1)
        if line.end:
            end = model.add_task(earliest_start=2 * horizon, latest_start=2 * horizon)
            model.add_mode(end, machine, 0)
            arcs += [(tasks[j], shop.state[j], end, shop.end[k]) for j in jobs]
        for before, old, after, new in arcs:
            model.add_setup_time(machine, before, after, int(change[old, new]))
    price = {kind: int(value) for kind, value in instance.costs.items()}
    model.set_objective(
        weight_makespan=price.get("makespan", 0),
        weight_total_tardiness=price.get("tardiness", 0),
        weight_total_setup_time=price.get("changeover", 0),
    )
    return model


def peer(instance: shopbound.Scheduling, seconds: float) -> tuple[float | None, float | None, float]:
    """Its schedule's cost by our scorer, its bound, and the solver's seconds."""
    result = peer_model(instance).solve(time_limit=seconds, num_workers=THREADS, display=False)
    if result.objective == math.inf:
        return None, result.lower_bound or None, result.runtime
    orders: list[list[int]] = [[] for _ in instance.lines]
    for job, task in sorted(enumerate(result.best.tasks[: len(instance.jobs)]), key=lambda it: it[1].start):
        orders[task.resources[0]].append(job)
    return instance.score(instance._schedule(orders)), result.lower_bound, result.runtime


def row(instance: shopbound.Scheduling, seconds: float) -> list[object]:
    ours = shopbound.solve(instance, time_limit=seconds, threads=THREADS)
    cost, bound, took = peer(instance, seconds)
    figures = ["none" if it is None else show_number(it) for it in (ours.objective, cost, ours.bound, bound)]
    return [instance.name, *figures, f"{ours.seconds:.1f}", f"{took:.1f}"]


def week(lines: int, jobs: int) -> shopbound.Scheduling:
    return shopbound.generate("scheduling", lines=lines, jobs=jobs, seed=1)


def public(folder: Path, most: int) -> list[shopbound.Scheduling]:
    found = []
    for name, patterns in FILES.items():
        for pattern in patterns[:most]:
            if not (files := sorted((folder / name).glob(pattern))):
                raise SystemExit(f"{folder / name} has no file {pattern}.")
            found.append(shopbound.read(files[0]))
    return found


def largest(seconds: float) -> str:
    began = time.perf_counter()
    result, megabytes = solved_apart(week(20, 4000), seconds)
    return (
        f"With 4,000 jobs on 20 lines, `shopbound solve` had its first schedule after "
        f"{next(it[0] for it in result['trace'] if it[1] is not None):.1f} s. It ended after "
        f"{time.perf_counter() - began:.0f} s in {megabytes:.0f} MB, with a cost of "
        f"{result['objective']:,} and a bound of {result['bound']:,}. PyJobShop is not run there, as its "
        "model would have some 180 million arcs."
    )


if __name__ == "__main__":
    parser = command_line(__doc__, quick=True)
    parser.add_argument("folder", type=Path, help=f"holds the folders {', '.join(FILES)}")
    given = parser.parse_args()
    seconds, most = (1, 1) if given.quick else (SECONDS, len(WEEKS))
    instances = [week(*size) for size in WEEKS[:most]] + public(given.folder, most)
    solved_apart(week(2, 14), 2)  # compiles the kernels
    rows = [
        row(week(2, 20), seconds if given.quick else PROOF_SECONDS),
        *(row(it, seconds) for it in instances),
    ]
    columns = ["Instance", "Our cost", "Its cost", "Our bound", "Its bound", "Our seconds", "Its seconds"]
    limits = (
        f"Each had {THREADS} threads and {seconds} s, or {PROOF_SECONDS} s for the proof in the first row."
    )
    # The 60 s are for the whole command, with its start-up and its output.
    text = f"{markdown_table(columns, rows)}\n\n{limits} {largest(5 if given.quick else LARGE_SECONDS - 5)}"
    publish("scheduling.md", "scheduling", text, given.write)
