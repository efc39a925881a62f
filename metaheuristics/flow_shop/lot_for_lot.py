"""Lot for lot: each period's net demand is met in that period. It needs no solver and no compiled code."""

from collections.abc import Iterator

import numpy as np

from shopbound.data.flow_shop.plant import Plant
from shopbound.data.flow_shop.scoring import Quantities


def lot_for_lot(plant: Plant) -> Iterator[Quantities]:
    """What cannot be bought or lost goes to each workshop's quickest machine, which it may overload.

    The first plan takes the machine that is quickest by the unit, and the second by the whole lot.
    """
    unbought = np.where(plant.for_sale, plant.net_demand % 1 * plant.whole_units, plant.net_demand)
    short = np.minimum(unbought, plant.most_lost)
    rest = plant.net_demand - short
    if plant.parts > 1:
        rest = np.diff(np.ceil(plant.on_grid(rest.cumsum(axis=1))), axis=1, prepend=0.0)
    buy = np.where(plant.for_sale, rest, 0.0)
    units = (rest - buy)[plant.product]
    lot_time = plant.time * units + plant.setup_time
    for time in (plant.time, lot_time):
        time = np.where(lot_time <= plant.most_load[plant.machine], time, np.inf)
        by_time = np.lexsort((time, np.broadcast_to(plant.stage[:, None], time.shape)), axis=0)
        is_quickest = np.zeros(time.shape, dtype=bool)
        np.put_along_axis(is_quickest, by_time[plant.first_operation[:-1]], True, axis=0)
        yield Quantities(units * is_quickest, buy, short)
