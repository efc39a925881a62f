"""What precedence pairs imply: a cycle, the full order, and the arcs that no sequence can use."""

import graphlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Flags, Ints


class Precedence(NamedTuple):
    before: Flags
    """[a, b]: node a must run before node b, directly or not. Empty without precedence."""
    pairs: Ints
    """The pairs that no others imply, sorted."""
    first_pair: Ints
    """Node a's pairs are pairs[first_pair[a] : first_pair[a + 1]]."""


def find_cycle(pairs: Sequence[tuple[str, str]]) -> list[str] | None:
    """Batches that must each run before the next, with the first again at the end."""
    sorter: graphlib.TopologicalSorter[str] = graphlib.TopologicalSorter()
    for earlier, later in pairs:
        sorter.add(later, earlier)
    try:
        sorter.prepare()
    except graphlib.CycleError as error:
        return list(error.args[1])
    return None


def close_precedence(nodes: int, pairs: Sequence[tuple[int, int]]) -> Precedence:
    """Needs pairs without a cycle."""
    later: dict[int, list[int]] = {}
    for a, b in sorted(set(pairs)):
        later.setdefault(a, []).append(b)
    before = np.zeros((nodes, nodes) if pairs else (0, 0), dtype=bool)
    direct = []
    for a in graphlib.TopologicalSorter(later).static_order():
        if a in later:
            before[a] = before[later[a]].any(axis=0)
            direct += [(a, b) for b in later[a] if not before[a, b]]
            before[a, later[a]] = True
    kept = np.array(sorted(direct), dtype=np.int64).reshape(-1, 2)
    return Precedence(before, kept, np.searchsorted(kept[:, 0], np.arange(nodes + 1)))


def barred_arcs(precedence: Precedence, depot: int) -> Flags:
    """Arcs that go backwards, or skip a node that must come between their ends."""
    before, pairs = precedence.before, precedence.pairs
    barred = before | before.T
    barred[pairs[:, 0], pairs[:, 1]] = False
    barred[depot] = before.any(axis=0)
    barred[:, depot] = before.any(axis=1)
    return barred
