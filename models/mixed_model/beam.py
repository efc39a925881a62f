"""The bounded dynamic program. Held to a width it is a beam search, whose best discard is a bound.

A state is each model's output and the model that ran last. States with the same outputs share a node.
Models of equal demand can trade places, so their outputs are kept in falling order: a slot is a place
in that order, and only the first of several equal slots is ever used.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import kernel, lean_kernel
from shopbound.core.run import Run
from shopbound.data.mixed_model.mix import Mix
from shopbound.models.mixed_model.lagrangian import IDLE, RUNNING, CostsToGo

_MOST_STATES = 1_000_000_000  # width × positions: some minutes of work
_MOST_LAYER_CELLS = 12_000_000  # width × models: two layers and their moves take under a gigabyte
_MOST_NEW_LINKS = 10_000_000  # of 8 bytes each, before those that lead nowhere are dropped
SmallInts = NDArray[np.int32]

ANY_SETUPS = -1
_MIXER = 0x2545F4914F6CDD1D  # an odd constant that spreads a row's bits over its hash


class BeamResult(NamedTuple):
    orders: list[list[int]]
    """The best order found below the cutoff; with a limit on set-ups, the best for each number of them."""
    bound: float
    """Every order costs at least this, unless one of those is as good."""


def widest_beam(mix: Mix) -> int:
    return min(_MOST_STATES // mix.units, _MOST_LAYER_CELLS // len(mix.names))


def search(
    costs: CostsToGo, width: int, cutoff: float, run: Run, most_setups: int = ANY_SETUPS
) -> BeamResult:
    layer, history, bound = _first_layer(len(costs.demand)), [], cutoff
    new_links = 0
    for filled in range(len(costs.table) - 1):
        share = costs.share(filled + 1)
        moves, estimates = _find_moves(layer, filled, costs, share * cutoff, most_setups)
        if not len(moves) or run.should_stop():
            return BeamResult([], min(bound, estimates.min(initial=math.inf) / share))
        if len(moves) > width:
            ranking = estimates.argpartition(width)
            bound = min(bound, estimates[ranking[width]] / share)
            moves = moves.take(ranking[:width], axis=0)
        layer, links = _make_moves(layer, filled, costs, moves, most_setups != ANY_SETUPS)
        history.append(links)
        if (new_links := new_links + len(links)) > _MOST_NEW_LINKS:
            _drop_dead_ends(history)
            new_links = 0
    ends = layer.state[np.arange(len(layer.state)), layer.cost.argmin(axis=1)]
    return BeamResult([_name_models(_slots_to(end, history), costs.demand.tolist()) for end in ends], bound)


def _drop_dead_ends(history: list[SmallInts]) -> None:
    """Keeps the ancestors of the last layer. They are few, as paths soon merge when followed backwards."""
    for filled in range(len(history) - 1, 0, -1):
        parents, history[filled][:, 0] = np.unique(history[filled][:, 0], return_inverse=True)
        history[filled - 1] = history[filled - 1][parents]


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


class Layer(NamedTuple):
    """A row to a node, a column to a slot, and one more column."""

    made: SmallInts
    """Outputs. The last column holds the set-ups, where states are told apart by them."""
    cost: Floats
    """The cost so far, by the slot that ran last. The last column is for the empty sequence."""
    state: SmallInts
    """That state's number: its place among the moves that made this layer."""


@kernel
def _first_layer(slots: int) -> Layer:
    cost = np.full((1, slots + 1), np.inf)
    cost[0, slots] = 0.0
    return Layer(np.zeros((1, slots + 1), np.int32), cost, np.zeros((1, slots + 1), np.int32))


@kernel
def _find_moves(
    layer: Layer, filled: int, costs: CostsToGo, cutoff: float, most_setups: int
) -> tuple[SmallInts, Floats]:
    """Each (node, last slot, next slot) that may lead below the cutoff, and the least that it can lead to."""
    demand, slots, counting = costs.demand, len(costs.demand), most_setups != ANY_SETUPS
    room = len(layer.made) * slots * (1 + counting)
    moves, estimates, count = np.empty((room, 3), np.int32), np.empty(room), 0
    ahead, extra, centre = costs.table[filled + 1], np.empty(slots), np.empty(slots, np.int64)
    for slot in range(slots):
        centre[slot] = costs.reach[slot] - (filled + 1) * demand[slot] // (len(costs.table) - 1)
    for node in range(len(layer.made)):
        made, cost = layer.made[node], layer.cost[node]
        best, unfinished, all_idle = slots, 0, 0.0
        for slot in range(slots):
            first, top, column = (
                costs.first_column[slot],
                2 * costs.reach[slot] + 1,
                centre[slot] + made[slot],
            )
            idle = ahead[first + min(max(column, 0), top), IDLE]
            idle = idle if idle < np.inf else 0.0  # no time to idle: it is the only model left
            extra[slot] = ahead[first + min(max(column + 1, 0), top), RUNNING] - idle
            all_idle += idle
            unfinished += made[slot] < demand[slot]
            best = slot if cost[slot] < cost[best] else best
        switch = cost[best] + costs.setup_weight
        for slot in range(slots):
            if made[slot] == demand[slot] or _repeats(made, demand, slot):
                continue
            if counting:
                may_go_on = cost[slot] < np.inf
                may_switch = cost[slot] > cost[best] and made[slots] + unfinished <= most_setups
            else:
                may_go_on = cost[slot] <= switch
                may_switch = not may_go_on
            for allowed, last, so_far in ((may_go_on, slot, cost[slot]), (may_switch, best, switch)):
                if allowed and so_far + all_idle + extra[slot] < cutoff:
                    moves[count, 0], moves[count, 1], moves[count, 2] = node, last, slot
                    estimates[count] = so_far + all_idle + extra[slot]
                    count += 1
    return moves[:count], estimates[:count]


@kernel
def _make_moves(
    layer: Layer, filled: int, costs: CostsToGo, moves: SmallInts, counting: bool
) -> tuple[Layer, SmallInts]:
    """The next layer, and for each of its states the state before it and the slot that ran."""
    demand, slots = costs.demand, len(costs.demand)
    shape = (len(moves), slots + 1)
    made, cost, state = np.empty(shape, np.int32), np.empty(shape), np.empty(shape, np.int32)
    links, index = np.empty((len(moves), 2), np.int32), np.full(2 * len(moves) + 1, -1)
    share, nodes = (filled + 1) / (len(costs.table) - 1), 0
    for number in range(len(moves)):
        parent, last, slot = moves[number, 0], moves[number, 1], moves[number, 2]
        variation = 0.0
        for other in range(slots):
            made[nodes, other] = layer.made[parent, other] + (other == slot)
            cost[nodes, other] = np.inf
            variation += (made[nodes, other] - share * demand[other]) ** 2
        made[nodes, slots] = layer.made[parent, slots] + (counting and last != slot)
        cost[nodes, slots] = np.inf
        so_far = (
            layer.cost[parent, last]
            + costs.setup_weight * (last != slot)
            + costs.variation_weight * variation
        )
        links[number, 0], links[number, 1] = layer.state[parent, last], slot
        node = _find_or_add(made, nodes, index)
        nodes += node == nodes
        while _repeats(made[node], demand, slot):
            slot -= 1
        if so_far < cost[node, slot]:
            cost[node, slot], state[node, slot] = so_far, number
    return Layer(made[:nodes], cost[:nodes], state[:nodes]), links


@lean_kernel
def _repeats(made: SmallInts, demand: Ints, slot: int) -> bool:
    return bool(slot > 0 and made[slot] == made[slot - 1] and demand[slot] == demand[slot - 1])


@lean_kernel
def _find_or_add(rows: SmallInts, new: int, index: Ints) -> int:
    """The first row that equals the new one. Rows are compared in full, so no proof rests on a hash."""
    code = 0
    for value in rows[new]:
        code = (code + int(value)) * _MIXER & (2**63 - 1)  # Python, without the compiler, does not wrap
    place = (code >> 24) % len(index)
    while index[place] >= 0:
        differences = 0
        for column in range(rows.shape[1]):
            differences += rows[index[place], column] != rows[new, column]
        if not differences:
            return int(index[place])
        place = place + 1 if place + 1 < len(index) else 0
    index[place] = new
    return new
