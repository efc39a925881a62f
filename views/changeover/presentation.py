"""A batch sequence as people see it."""

import math
from collections.abc import Sequence
from functools import partial

from shopbound.core.wording import Cell, counted, show_number
from shopbound.data.changeover.instance import Batch, BatchSequence, Changeover
from shopbound.data.changeover.line_up import LineUp
from shopbound.data.changeover.order_list import OrderList
from shopbound.views.changeover.plan_table import for_print, plan_table
from shopbound.views.changeover.plot import draw_line_ups
from shopbound.views.presentation import Presentation, Sheet

_MOST_ORDERS_SHOWN = 3  # so that a batch keeps to one line of a terminal


def present(instance: Changeover, solution: BatchSequence, orders: OrderList | None = None) -> Presentation:
    """With the list that the instance was made from, the record keeps its rows and columns."""
    batch_of = {batch.id: batch for batch in instance.batches}
    batches = [batch_of[name] for name in solution.sequence]
    planned = LineUp.of_batches(instance, batches)
    before = LineUp.of_batches(instance, instance.batches)
    if orders is not None:
        before = LineUp.of_orders(instance, orders.ids)
    record = plan_table(instance, batches, planned, orders)
    totals = _totals(instance, planned, before)
    return Presentation(
        title="Sequence" + (f" for {instance.name}" if instance.name else ""),
        facts=[
            *_setting(instance),
            *_saving(instance, planned, before, "Batches as listed" if orders is None else "As listed"),
        ],
        sheets=[_sequence(instance, batches, planned, orders is None or orders.has_ids), totals],
        record=record,
        handout=[totals, for_print(record, len(instance.stages))],
        draw=partial(draw_line_ups, instance, before, planned),
    )


def _sequence(instance: Changeover, batches: Sequence[Batch], planned: LineUp, has_ids: bool) -> Sheet:
    names = [stage.name for stage in instance.stages]
    columns: list[tuple[str, Sequence[Cell]]] = [("#", range(1, len(batches) + 1))]
    if any((batch.id,) != batch.levels for batch in batches):
        columns.append(("batch", [batch.id for batch in batches]))
    columns += [(name, [batch.levels[k] for batch in batches]) for k, name in enumerate(names)]
    columns.append(("changeover", planned.step_costs))
    if len(names) > 1:
        columns.append(("made up of", [_parts(names, costs) for costs in planned.costs]))
    if any(batch.orders not in (None, (batch.id,)) for batch in batches):
        columns.append(("orders" if has_ids else "rows", [_some(batch.orders or ()) for batch in batches]))
    rows = list(zip(*(cells for _, cells in columns), strict=True))
    return Sheet("Sequence", [name for name, _ in columns], rows, line="")


def _parts(names: Sequence[str], costs: Sequence[float | None]) -> str:
    return ", ".join(f"{name} {show_number(cost)}" for name, cost in zip(names, costs, strict=True) if cost)


def _some(orders: Sequence[str]) -> str:
    shown = _MOST_ORDERS_SHOWN if len(", ".join(orders[:_MOST_ORDERS_SHOWN])) <= 24 else 1
    return ", ".join(orders[:shown]) + (f" +{len(orders) - shown:,}" if len(orders) > shown else "")


def _totals(instance: Changeover, planned: LineUp, before: LineUp) -> Sheet:
    def figures(line_up: LineUp, stage: int) -> list[Cell]:
        total = line_up.stage_total(stage)
        return [line_up.changes(stage), "forbidden" if total is None else total]

    rows = [
        [stage.name, *figures(planned, k), *figures(before, k)] for k, stage in enumerate(instance.stages)
    ]
    return Sheet("Totals by stage", ["stage", "changes", "cost", "changes as listed", "cost as listed"], rows)


def _setting(instance: Changeover) -> list[tuple[str, Cell]]:
    size = f"{len(instance.batches):,}"
    if orders := sum(len(batch.orders or ()) for batch in instance.batches):
        size += f", from {counted(orders, 'order')}"
    facts: list[tuple[str, Cell]] = [("Batches", size)]
    if instance.start:
        pairs = zip(instance.stages, instance.start, strict=True)
        facts.append(("The line starts at", ", ".join(f"{stage.name} {level}" for stage, level in pairs)))
    if instance.cyclic:
        facts.append(("Wheel", "the first changeover is the one from the last batch"))
    if instance.objective == "max":
        facts.append(("Counted", "the cost of the busiest stage"))
    elif instance.combine == "max":
        facts.append(("Counted", "only the dearest of the stages that change at once"))
    return facts


def _saving(instance: Changeover, planned: LineUp, before: LineUp, label: str) -> list[tuple[str, Cell]]:
    """The listed order is scored on its own terms: it may split batches, and break rules."""
    old, new = before.objective, planned.objective
    if old is None or new is None:
        return [(label, "makes a forbidden change, so there is no saving to state")]
    place = {name: k for k, name in enumerate(before.batches)}
    broken = sum(place[earlier] >= place[later] for earlier, later in set(instance.precedence or ()))
    if broken:
        rules = counted(broken, "precedence rule")
        return [(label, f"{show_number(old)}, but breaks {rules}, so it cannot be run")]
    if math.isclose(old, new, rel_tol=1e-9):
        saving = "none"
    elif old > new:
        saving = f"{show_number(old - new)} ({math.floor(1000 * (old - new) / old + 1e-9) / 10:g}%)"
    else:
        splits = len(before.runs) > len(instance.batches)
        saving = f"none: the listed order costs {show_number(new - old)} less" + ". Try --split" * splits
    return [(label, old), ("Saving", saving)]
