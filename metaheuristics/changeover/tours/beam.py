"""A beam search for tours under scattered precedence, where nearly every local move breaks a rule.

A state is a path from the depot, with the best assignment of successors to the other nodes. That assignment
looks ahead all the way, and one search for shortest alternating paths prices every next step at once.
"""

import heapq
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import kernel, lean_kernel
from shopbound.data.changeover.costs import all_arcs
from shopbound.data.changeover.precedence import Precedence
from shopbound.metaheuristics.changeover.tours import tuning
from shopbound.metaheuristics.changeover.tours.search import RelaxedSolution, TourSearch

_VISITED, _FAR = -1, 1e300


class Graph(NamedTuple):
    reduced: Floats
    """[tail, head], at the assignment's duals."""
    tails: Ints
    """Each head's tails, the cheapest first."""
    key: Ints
    """A random number for each node. Their sum tells a set of nodes from others."""
    depot: int


class States(NamedTuple):
    """A row for each state of the beam. The duals are what it adds to the graph's."""

    after: Ints
    leave: Floats
    enter: Floats
    waiting: Ints
    """How many nodes each one still waits for, or _VISITED."""
    last: Ints
    key: Ints
    score: Floats
    """The reduced cost of the path and the assignment."""
    open_pairs: Ints
    """The precedence pairs whose first node has not run."""


class Paths(NamedTuple):
    """A head is freed, at the cost `length`, when its `tail` moves to the head `towards`."""

    length: Floats
    tail: Ints
    towards: Ints


def beam_search(search: TourSearch, assignment: RelaxedSolution, width: int) -> Iterator[None]:
    network, prices, rng = search.network, assignment.prices, search.rng
    nodes, pairs = network.nodes, network.precedence.pairs
    assert assignment.support is not None
    reduced = (all_arcs(network.costs) - prices.leave[:, None] - prices.enter).clip(0, network.ceiling)
    tails = np.argsort(reduced.T, axis=1, kind="stable")
    graph = Graph(reduced, tails, rng.integers(2**40, size=nodes), network.depot)
    typical = np.median(reduced[tails[:, tuning.TAILS_A_HEAD], np.arange(nodes)])
    states, spare, count = _new_states(width, nodes), _new_states(width, nodes), 1
    states.after[0], states.last[0], states.open_pairs[0] = (
        assignment.support.heads,
        network.depot,
        len(pairs),
    )
    states.waiting[0] = np.bincount(pairs[:, 1], minlength=nodes)
    states.waiting[0, network.depot] = _VISITED
    steps = np.zeros((nodes, 2, width), np.int32)
    for level in range(1, nodes):
        # An open pair is dearer, the fewer nodes are left to settle it with.
        price = tuning.PAIR_PRICE * typical * (nodes / (nodes - level + tuning.LAST_NODES)) ** 0.5
        count = _extend(graph, network.precedence, states, count, price, spare, steps[level])
        states, spare = spare, states
        yield from [None] * (1 + width // tuning.STATES_A_STEP)
    tour, state = np.full(nodes, network.depot), int(np.argmin(states.score[:count]))
    for level in range(nodes - 1, 0, -1):
        state, tour[level] = steps[level, :, state]
    search.keep(tour)


def _new_states(width: int, nodes: int) -> States:
    tables = [np.zeros((width, nodes), kind) for kind in (np.int64, np.float32, np.float32, np.int16)]
    return States(*tables, *(np.zeros(width, kind) for kind in (np.int64, np.int64, float, np.int64)))


@kernel
def _extend(
    graph: Graph, precedence: Precedence, old: States, count: int, price: float, new: States, steps: Ints
) -> int:
    """Fills `new` with the best states that are one node longer, and returns how many there are."""
    width, nodes = old.after.shape
    paths = Paths(np.empty(nodes), np.empty(nodes, np.int64), np.empty(nodes, np.int64))
    best = [(-np.inf, -1, -1) for _ in range(width + width // 4)]  # a heap, the worst on top; some are twins
    base = old.score + price * old.open_pairs
    reward = price * (precedence.first_pair[1:] - precedence.first_pair[:-1])
    for state in range(count):  # the assignment's own steps are free, and so cut the searches below short
        head = old.after[state, old.last[state]]
        if old.waiting[state, head] == 0:
            heapq.heappushpop(best, (reward[head] - base[state], state, head))
    for state in range(count):
        for head in _shortest_paths(graph, old, state, price - best[0][0] - base[state], -1, paths)[1:]:
            if old.waiting[state, head] == 0:
                score = base[state] + _arc(graph, old, state, old.last[state], head) + paths.length[head]
                heapq.heappushpop(best, (reward[head] - score, state, head))
    ranked = [heapq.heappop(best) for _ in range(len(best))]
    seen, size = {-1}, 0
    for _, state, head in ranked[::-1]:
        key = old.key[state] + graph.key[head]
        if state >= 0 and size < width and key * nodes + head not in seen:
            seen.add(key * nodes + head)
            _copy(old, state, new, size)
            _step(graph, precedence, new, size, head, paths)
            new.key[size], steps[0, size], steps[1, size] = key, state, head
            size += 1
    return size


@lean_kernel
def _copy(old: States, state: int, new: States, place: int) -> None:
    for k in range(old.after.shape[1]):
        new.after[place, k], new.waiting[place, k] = old.after[state, k], old.waiting[state, k]
        new.leave[place, k], new.enter[place, k] = old.leave[state, k], old.enter[state, k]
    new.last[place], new.score[place] = old.last[state], old.score[state]
    new.open_pairs[place] = old.open_pairs[state]


@kernel
def _step(graph: Graph, precedence: Precedence, states: States, state: int, node: int, paths: Paths) -> None:
    """Adds a node to the state's path, and mends its assignment and duals as the Hungarian method would."""
    settled = _shortest_paths(graph, states, state, _FAR, node, paths)
    if paths.length[node] == np.inf:
        settled = _shortest_paths(graph, states, state, np.inf, node, paths)
    states.score[state] += _arc(graph, states, state, states.last[state], node) + paths.length[node]
    for head in settled:
        states.enter[state, head] += paths.length[node] - paths.length[head]
        states.leave[state, paths.tail[head]] -= paths.length[node] - paths.length[head]
    head = node
    while head != settled[0]:
        states.after[state, paths.tail[head]] = paths.towards[head]
        head = paths.towards[head]
    states.last[state], states.waiting[state, node] = node, _VISITED
    for pair in range(precedence.first_pair[node], precedence.first_pair[node + 1]):
        states.waiting[state, precedence.pairs[pair, 1]] -= 1
        states.open_pairs[state] -= 1


@lean_kernel
def _arc(graph: Graph, states: States, state: int, tail: int, head: int) -> float:
    return float(max(0.0, graph.reduced[tail, head] - states.leave[state, tail] - states.enter[state, head]))


@kernel
def _shortest_paths(
    graph: Graph, states: States, state: int, reach: float, goal: int, paths: Paths
) -> list[int]:
    """Dijkstra's search from the head that the path's end gives up. Returns the heads within `reach`.

    An infinite reach tries every tail of that first head, so that no head is out of reach.
    """
    first = states.after[state, states.last[state]]
    queue, settled = [(0.0, first)], [first for _ in range(0)]
    paths.length[:] = np.inf
    paths.length[first], paths.tail[first] = 0.0, states.last[state]
    while queue:
        length, head = heapq.heappop(queue)
        if length > paths.length[head]:
            continue
        settled.append(head)
        if head == goal:
            break
        tries = len(graph.tails) if head == first and reach == np.inf else tuning.TAILS_A_HEAD
        for tail in graph.tails[head]:
            if states.waiting[state, tail] != _VISITED:
                freed, through = states.after[state, tail], length + _arc(graph, states, state, tail, head)
                if through < min(paths.length[freed], reach):
                    paths.length[freed], paths.tail[freed], paths.towards[freed] = through, tail, head
                    heapq.heappush(queue, (through, freed))
                tries -= 1
                if tries == 0:
                    break
    return settled
