"""Traces the trade-off front of any problem that has one."""

from typing import Any

from shopbound.core.errors import InputError
from shopbound.core.front import Archive, Front
from shopbound.core.instance import Instance
from shopbound.core.method import Tradeoff
from shopbound.core.run import Run
from shopbound.core.settings import Settings
from shopbound.hybrid.method_table import load, method_table_of
from shopbound.hybrid.supervisor import Progress, supervise


def front(instance: Instance, settings: Settings, progress: Progress | None = None) -> Front:
    entry = method_table_of(instance.problem).front
    if entry is None:
        raise InputError(f"A {instance.problem} instance has one objective, so no front. Use `solve`.")
    tradeoff: Tradeoff[Any] = load(entry)
    if why := tradeoff.why_not_applicable(instance):
        raise InputError(f"This instance has no front: {why}.")
    archive = Archive(lambda solution: tradeoff.measure(instance, solution))
    run = Run(instance, settings)
    supervise(run, lambda: tradeoff.trace(instance, run, archive), progress)
    complete = archive.complete or run.ledger.why_infeasible is not None
    return Front(
        problem=instance.problem,
        objectives=tradeoff.objectives(instance),
        complete=complete,
        stop_reason="finished" if complete else run.stop_reason() or "finished",
        seconds=round(run.ledger.seconds, 6),
        explanation=run.ledger.why_infeasible,
        points=archive.points,
    )
