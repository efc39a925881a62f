"""The trail-based search, for two unit stages. It counts set-ups, whatever their weights.

Batches that share a level can be linked into paths, and each path is a dominating trail. A move
links a path's end to a batch that shares a level with it. That joins two paths, or else frees a
new end (Pósa's rotation), so that ends wander until they meet.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import below, lean_kernel
from shopbound.core.run import Run
from shopbound.data.changeover.network import Network

_WORK_A_STEP = 200_000  # in links walked: about a millisecond
_WORK_A_MOVE = 8  # drawing a move takes as long as walking so many links
_TEMPERATURE = 0.15  # in set-ups: cold, so that the stages seldom drift from their balance
# Rotations alone can get stuck, so in some spells a link is now and then cut. No one rate suits all graphs.
_SPLIT_CHANCES = (0.0, 0.0, 1e-3, 1e-4, 1e-5)
_NODES_A_SPELL_STEP, _SHORTEST_SPELL = 50, 5  # a larger graph takes longer to mend its cuts


class Paths(NamedTuple):
    vertex: Ints
    """[batch, stage]: its level, numbered across both stages."""
    first_batch: Ints
    batches_at: Ints
    """The batches at vertex v are batches_at[first_batch[v] : first_batch[v + 1]]."""
    links: Ints
    """[batch, 2]: its neighbours on its path, or -1. The first link is used first."""
    ends: Ints
    """The batches with a free link come first. The last entry is their number."""
    place: Ints
    """Where each batch stands in `ends`."""
    changes: Floats
    """Each stage's number of set-ups."""
    caps: Floats
    """Each stage's limit, in set-ups. Empty where the objective is the total."""
    start: int
    """The depot if it holds start levels, else -1. It stands among the batches, and takes one link only."""


def trail_search(network: Network, run: Run) -> Iterator[None]:
    """Endless. Yields about once a millisecond."""
    paths, best = _unlinked(network), np.inf
    spell = max(_SHORTEST_SPELL, network.nodes // _NODES_A_SPELL_STEP)
    for step in itertools.count():
        split = _SPLIT_CHANCES[step // spell % len(_SPLIT_CHANCES)]
        found = _rotate(paths, run.rng, split, best)
        if found < best:
            best, solution = found, network.solution(_chained(paths, network.depot))
            if not network.instance._violations(solution):
                run.offer(solution)
        yield


def _unlinked(network: Network) -> Paths:
    count = network.batches + bool(network.instance.start)
    level = network.level[:count]
    vertex = level + np.array([0, level[:, 0].max() + 1])
    by_vertex = np.argsort(vertex.ravel(), kind="stable")
    return Paths(
        vertex=vertex,
        first_batch=np.searchsorted(vertex.ravel()[by_vertex], np.arange(vertex.max() + 2)),
        batches_at=by_vertex // 2,
        links=np.full((count, 2), -1),
        ends=np.arange(count + 1),
        place=np.arange(count),
        changes=np.full(2, count - 1.0),
        caps=network.caps / network.instance.stages[0].weight if network.by_stage else np.zeros(0),
        start=network.depot if network.instance.start else -1,
    )


def _chained(paths: Paths, depot: int) -> list[int]:
    links, order = paths.links.tolist(), [depot] if depot > paths.start else []
    placed = set()
    for batch in [paths.start, *paths.ends[: paths.ends[-1]].tolist()]:
        previous = -1
        while batch >= 0 and batch not in placed:
            order.append(batch)
            placed.add(batch)
            previous, batch = batch, sum(links[batch]) - previous
    return order


@lean_kernel
def _rotate(paths: Paths, rng: np.random.Generator, split: float, best: float) -> float:
    """Returns the objective after one step's work, or sooner where a new best could be lost."""
    links, work = paths.links, 0
    while work < _WORK_A_STEP:
        work += _WORK_A_MOVE
        if rng.random() < split:
            if _objective(paths) < best:
                break
            batch = below(rng, len(links))
            if links[batch, 0] >= 0:
                _relink(paths, batch, links[batch, 0], -1)
        end, stage = paths.ends[below(rng, paths.ends[-1])], below(rng, 2)
        vertex = paths.vertex[end, stage]
        first, last = paths.first_batch[vertex], paths.first_batch[vertex + 1]
        other = paths.batches_at[first + below(rng, last - first)]
        if other in (end, links[end, 0], paths.start) or (end == paths.start and links[end, 0] >= 0):
            continue
        freed, steps = _link_to_free(links, end, other, rng)
        work += steps
        if freed >= 0 and len(paths.caps) and _shared_stage(paths, other, freed) != stage:
            if _objective(paths) < best:
                break
            if _rejects_imbalance(paths, stage, rng):
                continue
        if freed >= 0:
            _relink(paths, other, freed, -1)
        _relink(paths, end, other, 1)
    return _objective(paths)


@lean_kernel
def _link_to_free(links: Ints, end: int, other: int, rng: np.random.Generator) -> tuple[int, int]:
    """The neighbour that `other` must let go of to take `end`, or -1; and the steps walked to find out."""
    previous, batch, steps = end, links[end, 0], 0
    while batch >= 0 and batch != other:
        previous, batch, steps = batch, links[batch, 0] + links[batch, 1] - previous, steps + 1
    if batch == other:
        return previous, steps
    return (int(links[other, below(rng, 2)]) if links[other, 1] >= 0 else -1), steps


@lean_kernel
def _relink(paths: Paths, a: int, b: int, sign: int) -> None:
    """Links two batches for a sign of 1, and parts them for -1."""
    links, ends, place = paths.links, paths.ends, paths.place
    paths.changes[_shared_stage(paths, a, b)] -= sign
    for batch, other in ((a, b), (b, a)):
        was_end = links[batch, 1] < 0
        if sign > 0:
            links[batch, int(links[batch, 0] >= 0)] = other
        else:
            links[batch, 0], links[batch, 1] = links[batch, 0] + links[batch, 1] - other, -1
        if was_end != (links[batch, 1] < 0):
            border = ends[-1] - was_end
            swapped = ends[border]
            ends[border], ends[place[batch]] = batch, swapped
            place[swapped], place[batch] = place[batch], border
            ends[-1] -= sign


@lean_kernel
def _shared_stage(paths: Paths, a: int, b: int) -> int:
    return int(paths.vertex[a, 0] != paths.vertex[b, 0])


@lean_kernel
def _rejects_imbalance(paths: Paths, relieved: int, rng: np.random.Generator) -> bool:
    """The Metropolis test of moving one set-up from the relieved stage to the other."""
    first, second = paths.changes[0], paths.changes[1]
    shift = -1.0 if relieved == 0 else 1.0
    rise = _imbalance(paths.caps, first + shift, second - shift) - _imbalance(paths.caps, first, second)
    return bool(rise > 0 and rng.random() >= np.exp(-rise / _TEMPERATURE))


@lean_kernel
def _imbalance(caps: Floats, first: float, second: float) -> float:
    """Least where the stages are even, or where the first is at its cap."""
    return abs(first - second) / 2 if caps[0] == np.inf else float(abs(first - np.floor(caps[0])))


@lean_kernel
def _objective(paths: Paths) -> float:
    first, second = float(paths.changes[0]), float(paths.changes[1])
    if not len(paths.caps):
        return first + second
    return max(first, second) if paths.caps[0] == np.inf else second if first <= paths.caps[0] else np.inf
