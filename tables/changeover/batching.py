"""Groups orders into batches."""

from shopbound.core.wording import counted
from shopbound.data.changeover.instance import MOST_BATCHES, Batch
from shopbound.tables import fold
from shopbound.tables.changeover.orders import OrderList


def batches_of(orders: OrderList, split: bool) -> tuple[Batch, ...]:
    """Orders with the same levels make batches b1, b2… One that must stand alone keeps its own id."""
    alone = set(orders.ids) if split else {name for pair in orders.precedence for name in pair}
    groups: dict[tuple[tuple[str, ...], str | None], list[str]] = {}
    for name, levels in zip(orders.ids, orders.levels, strict=True):
        groups.setdefault((levels, name if name in alone else None), []).append(name)
    if len(groups) > MOST_BATCHES:
        mend = "Leave out --split, or plan" if split else "Plan"
        raise orders.table.error(
            f"makes {len(groups):,} batches, and the limit is {MOST_BATCHES:,}. {mend} a shorter period."
        )
    if len(groups) < len(orders.ids):
        merged = f"{counted(len(orders.ids), 'order')} make {counted(len(groups), 'batch', 'batches')}"
        orders.table.note(f"{orders.table.source}: {merged}, as orders with the same levels run together.")
    prefix, taken = "b", set(map(fold, orders.ids))
    while any(f"{prefix}{k + 1}" in taken for k in range(len(groups))):
        prefix += "b"
    return tuple(
        Batch(id=own or f"{prefix}{k}", levels=levels, orders=tuple(names))
        for k, ((levels, own), names) in enumerate(groups.items(), 1)
    )
