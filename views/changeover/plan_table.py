"""The plan as one table: a row for each order, in the new sequence."""

from collections.abc import Sequence

from shopbound.core.records import plain_number
from shopbound.core.wording import Cell
from shopbound.data.cells import fold_name, readings, text_of
from shopbound.data.changeover.instance import Batch, Changeover
from shopbound.data.changeover.line_up import LineUp
from shopbound.data.changeover.order_list import PLAN_SHEET, OrderList
from shopbound.views.presentation import Sheet


def plan_table(
    instance: Changeover, batches: Sequence[Batch], planned: LineUp, orders: OrderList | None
) -> Sheet:
    """A batch's changeover stands in its first row, so that the columns add up."""
    names = [stage.name for stage in instance.stages]
    by_stage = [f"changeover {name}" for name in names] if len(names) > 1 else []
    ours = ["position", "batch", *by_stage, "changeover"]
    if orders is not None:
        columns, cells_of = _own_cells(orders, ours)
        groups = [[cells_of[order] for order in batch.orders or ()] for batch in batches]
    elif all(batch.orders for batch in batches):
        columns = [*apart_from(["order"], names), *names]
        groups = [[[order, *batch.levels] for order in batch.orders or ()] for batch in batches]
    else:
        columns, groups = names, [[[*batch.levels]] for batch in batches]
    rows: list[list[Cell]] = []
    for batch, group, costs, total in zip(batches, groups, planned.costs, planned.step_costs, strict=True):
        paid: list[Cell] = [*costs[: len(by_stage)], total]
        for cells in group:
            rows.append([len(rows) + 1, batch.id, *cells, *paid])
            paid = [None] * len(paid)
    ours = apart_from(ours, columns)
    return Sheet(PLAN_SHEET, [*ours[:2], *columns, *ours[2:]], rows)


def for_print(plan: Sheet, stages: int) -> Sheet:
    """The user's figures as they were typed: order 24004 is not 24,004."""
    costs = 1 + stages * (stages > 1)
    rows = [[row[0], *map(text_of, row[1:-costs]), *row[-costs:]] for row in plan.rows]
    return Sheet(plan.title, plan.columns, rows)


def apart_from(ours: Sequence[str], theirs: Sequence[str]) -> list[str]:
    """The user's own "batch" column keeps its name, and ours becomes "plan batch"."""
    taken = set(map(fold_name, theirs))
    names = []
    for name in ours:
        while fold_name(name) in taken:
            name = f"plan {name}"
        names.append(name)
    return names


def _own_cells(orders: OrderList, ours: Sequence[str]) -> tuple[list[str], dict[str, list[Cell]]]:
    """The user's columns, and each order's cells. Where the list is an earlier plan, its stale columns go."""
    is_plan = set(ours) <= set(orders.columns)
    stale = {k for k, name in enumerate(orders.columns) if is_plan and name in ours} - orders.key_columns
    columns = {k: [row[k] for row in orders.rows] for k in range(len(orders.columns)) if k not in stale}
    typed = [cells if k in orders.key_columns else as_figures(cells) for k, cells in columns.items()]
    rows = map(list, zip(*typed, strict=True))
    return [orders.columns[k] for k in columns], dict(zip(orders.ids, rows, strict=True))


def as_figures(cells: list[Cell]) -> list[Cell]:
    """A text file's column becomes numbers only if each would be written as it was: not 0011, nor 1.10."""
    figures: dict[Cell, Cell] = {}
    for text in {cell for cell in cells if isinstance(cell, str)}:
        values = readings(text)
        if len(set(values.values())) != 1 or len(text) > 11 or text_of(values.get("point")) != text:
            return cells
        figures[text] = plain_number(values["point"])
    return [figures.get(cell, cell) for cell in cells]
