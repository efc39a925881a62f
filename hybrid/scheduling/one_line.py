"""One line on which only changeover costs is a changeover problem, and has that problem's stronger engine."""

import numpy as np

from shopbound.core.method import Parameters
from shopbound.core.run import Run
from shopbound.core.threads import Worker
from shopbound.data.changeover import Batch, Changeover
from shopbound.data.scheduling import Scheduling
from shopbound.hybrid.method_table import load
from shopbound.models.scheduling.clashes import explain

_FEWEST_JOBS = 11  # fewer are enumerated before the engine has loaded
_POLL_SECONDS = 0.05
_CLOSING = "end"  # the id of a batch that stands for the line's end; the others' are numbers


def is_changeover_problem(instance: Scheduling) -> bool:
    """A makespan may be priced too, where the line never waits."""
    shop = instance._shop
    if shop.lines > 1 or shop.jobs < _FEWEST_JOBS or not instance.stages or (shop.deadline < np.inf).any():
        return False
    if ((shop.due < np.inf) & (shop.tardiness_price + shop.late_price > 0)).any():
        return False
    waits = shop.release.max() > shop.available[0] or (shop.closed < np.inf).any()
    return not waits if shop.makespan_price else shop.changeover_price > 0


def as_changeover(instance: Scheduling) -> Changeover:
    line = instance.lines[0]
    own = line.setups or {}
    stages = tuple(it.replace(setup=own[it.name]) if it.name in own else it for it in instance.stages)
    batches = [Batch(id=str(k), levels=job.levels) for k, job in enumerate(instance.jobs)]
    rules: dict[str, object] = {"start": line.start or None}
    if line.end:
        before_it = tuple((batch.id, _CLOSING) for batch in batches)
        rules = {"cyclic": True} if line.end == line.start else rules | {"precedence": before_it}
        batches.append(Batch(id=_CLOSING, levels=line.end))
    return Changeover.from_dict({"stages": stages, "batches": batches, "combine": instance.combine, **rules})


def solve_as_changeover(instance: Scheduling, run: Run) -> None:
    """The engine works on a ledger of its own, whose news is passed on as it comes."""
    if run.should_stop():
        return
    shop, clock, changeover = instance._shop, instance._clock, as_changeover(instance)
    part, engine = run.apart(changeover), load("hybrid.changeover.auto:solve")
    if run.solution is not None:
        closing = [_CLOSING] if instance.lines[0].end else []
        part.offer({"sequence": [*map(str, instance._orders(run.solution)[0]), *closing]})
    fixed = shop.makespan_price * (shop.available[0] + shop.duration.sum())
    lost_by_rounding = 0 if clock.is_exact else len(instance.stages) * (shop.jobs + 1)
    worker, passed_on, is_done = Worker(lambda: engine(changeover, part, Parameters())), part.solution, False
    while not is_done:
        is_done = worker.done.wait(_POLL_SECONDS)
        bound, source, solution = part.bound, part.ledger.bound_source, part.solution
        if solution is not passed_on:
            ids, passed_on = solution.sequence, solution
            cut = ids.index(_CLOSING) if _CLOSING in ids else len(ids)
            run.offer(instance._schedule([[int(it) for it in ids[cut + 1 :] + ids[:cut]]]))
        if bound is not None and source is not None:
            ticks = bound / float(clock.tick) - lost_by_rounding
            run.prove(fixed + (shop.changeover_price + shop.makespan_price) * ticks, source)
    for warning in part.ledger.warnings:
        run.warn(warning)
    worker.finish()
    if part.ledger.why_infeasible is not None:
        run.prove_infeasible(explain(instance, run.apart(seconds=run.seconds_left / 2)))
