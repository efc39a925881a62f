"""The bounded dynamic program. Held to a width it is a beam search, whose best discard is a bound."""

import math
from typing import NamedTuple

import numpy as np

from shopbound.core.run import Run
from shopbound.data.mixed_model.mix import Mix
from shopbound.models.mixed_model.lagrangian import CostsToGo
from shopbound.models.mixed_model.layers import ANY_SETUPS, SmallInts, find_moves, first_layer, make_moves

_MOST_LINKS = 60_000_000
_MOST_LAYER_CELLS = 6_000_000


class Findings(NamedTuple):
    orders: list[list[int]]
    """The best order found below the cutoff; with a limit on set-ups, the best for each number of them."""
    bound: float
    """Every order costs at least this, unless one of those is as good."""


def widest_beam(mix: Mix) -> int:
    """What fits in about a gigabyte."""
    return min(_MOST_LINKS // mix.units, _MOST_LAYER_CELLS // len(mix.names))


def search(costs: CostsToGo, width: int, cutoff: float, run: Run, most_setups: int = ANY_SETUPS) -> Findings:
    layer, history, bound = first_layer(len(costs.demand)), [], cutoff
    for filled in range(len(costs.table) - 1):
        moves, estimates = find_moves(layer, filled, costs, cutoff, most_setups)
        if not len(moves) or run.should_stop():
            return Findings([], min(bound, estimates.min(initial=math.inf)))
        if len(moves) > width:
            ranking = estimates.argpartition(width)
            bound = min(bound, estimates[ranking[width]])
            moves = moves.take(ranking[:width], axis=0)
        layer, links = make_moves(layer, filled, costs, moves, most_setups != ANY_SETUPS)
        history.append(links)
    ends = layer.state[np.arange(len(layer.state)), layer.cost.argmin(axis=1)]
    return Findings([_name_models(_slots_to(end, history), costs.demand.tolist()) for end in ends], bound)


def _slots_to(state: int, history: list[SmallInts]) -> list[int]:
    slots = []
    for links in reversed(history):
        state, slot = links[state].tolist()
        slots.append(slot)
    return slots[::-1]


def _name_models(slots: list[int], demand: list[int]) -> list[int]:
    """Of equal slots any may run, and the one that ran last saves a set-up."""
    model_in, made = list(range(len(demand))), [0] * len(demand)
    order: list[int] = []
    last = 0
    for slot in slots:
        if (demand[slot], made[slot]) == (demand[last], made[last]):
            model_in[slot], model_in[last] = model_in[last], model_in[slot]
        order.append(model_in[slot])
        made[slot] += 1
        last = slot
    return order
