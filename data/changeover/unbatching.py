"""The instance that `sequence --split` would have made."""

from shopbound.data.changeover.instance import MOST_BATCHES, Batch, Changeover


def unbatched(instance: Changeover) -> Changeover | None:
    """Each order as a batch of its own. None where that changes nothing, or makes no instance."""
    orders = {batch.id: batch.orders or (batch.id,) for batch in instance.batches}
    ids = [order for own in orders.values() for order in own]
    if not len(orders) < len(ids) <= MOST_BATCHES or len(set(ids)) < len(ids):
        return None
    batches = [
        Batch(id=order, levels=batch.levels, orders=(order,))
        for batch in instance.batches
        for order in orders[batch.id]
    ]
    pairs = [(a, b) for first, then in instance.precedence or () for a in orders[first] for b in orders[then]]
    return instance.replace(batches=batches, precedence=pairs or None)
