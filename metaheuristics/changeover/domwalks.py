"""DOMWALKS, reconstructed: a few edge-disjoint trails that touch every edge of the level graph."""

from typing import NamedTuple

import numpy as np

from shopbound.core.arrays import Flags, Ints
from shopbound.core.kernels import lean_kernel
from shopbound.core.method import Heuristic, Parameters
from shopbound.core.run import Run
from shopbound.data.changeover import BatchSequence, Changeover
from shopbound.data.changeover.level_graph import START, LevelGraph, Stop, why_no_level_graph


class Walks(NamedTuple):
    """The level graph, and what the trails so far have made of it."""

    first: Ints
    """Vertex v's links are those from first[v] up to first[v + 1]."""
    edge: Ints
    beyond: Ints
    """Each link's edge, and the vertex at its other end."""
    walked: Flags
    untouched: Ints
    """At each vertex, the edges that no trail touches yet. It is 0 once the vertex is visited."""


class Search(NamedTuple):
    """Scratch for a breadth-first search. An entry of the queue is a vertex and how it was reached."""

    vertex: Ints
    via: Ints
    parent: Ints
    queued: Flags


def solve(instance: Changeover, run: Run, _: Parameters) -> None:
    run.offer(domwalks(instance))


def domwalks(instance: Changeover) -> BatchSequence:
    graph = LevelGraph(instance)
    walks, search = _blank(graph)
    stops: list[Stop] = []
    if graph.has_start:  # its trail cannot grow backwards
        walks.walked[START] = True
        origin = max(graph.ends[START], key=lambda vertex: len(graph.edges_at[vertex]))
        stops += [Stop(-1, origin), *_walk_from(walks, search, origin)]
    while walks.untouched.any():
        origin = _hardest_to_reach(walks)
        onward, backward = _walk_from(walks, search, origin), _walk_from(walks, search, origin)
        vertices = [*(stop.vertex for stop in reversed(backward)), origin]
        stops += [*map(Stop, [-1, *(stop.via for stop in reversed(backward))], vertices), *onward]
    walked = walks.walked.tolist()
    return graph.solution(stops, [[edge for edge in edges if not walked[edge]] for edges in graph.edges_at])


def _blank(graph: LevelGraph) -> tuple[Walks, Search]:
    degrees = np.array([len(edges) for edges in graph.edges_at])
    links = [(edge, graph.across(edge, v)) for v, edges in enumerate(graph.edges_at) for edge in edges]
    edge, beyond = np.array(links).T.copy()
    walks = Walks(np.append(0, np.cumsum(degrees)), edge, beyond, np.zeros(len(graph.ends), bool), degrees)
    vertex, via, parent = np.zeros((3, len(degrees)), dtype=np.int64)
    return walks, Search(vertex, via, parent, np.zeros(len(degrees), bool))


def _walk_from(walks: Walks, search: Search, tip: int) -> list[Stop]:
    """Goes on to the nearest vertex with an untouched edge, for as long as unwalked edges lead to one."""
    _visit(walks, tip)
    stops: list[Stop] = []
    while entry := _nearest_untouched(walks, search, tip):
        path = []
        while entry:
            path.append(Stop(int(search.via[entry]), int(search.vertex[entry])))
            entry = search.parent[entry]
        for stop in reversed(path):
            walks.walked[stop.via] = True
            _visit(walks, stop.vertex)
            stops.append(stop)
        tip = stops[-1].vertex
    return stops


@lean_kernel
def _hardest_to_reach(walks: Walks) -> int:
    """The vertex with the fewest untouched edges; for a single edge, its other end, which touches more."""
    chosen = -1
    for vertex, count in enumerate(walks.untouched):
        if count and (chosen < 0 or count < walks.untouched[chosen]):
            chosen = vertex
    if walks.untouched[chosen] == 1:
        for link in range(walks.first[chosen], walks.first[chosen + 1]):
            if walks.untouched[walks.beyond[link]]:
                return int(walks.beyond[link])
    return chosen


@lean_kernel
def _visit(walks: Walks, vertex: int) -> None:
    if walks.untouched[vertex]:
        walks.untouched[vertex] = 0
        for link in range(walks.first[vertex], walks.first[vertex + 1]):
            walks.untouched[walks.beyond[link]] = max(0, walks.untouched[walks.beyond[link]] - 1)


@lean_kernel
def _nearest_untouched(walks: Walks, search: Search, tip: int) -> int:
    """Its entry in the queue, or 0. Of the nearest it takes the one with the fewest untouched edges."""
    search.vertex[0], search.queued[tip] = tip, True
    begin, end, found, fewest = 0, 1, 0, len(walks.walked) + 1
    while begin < end and not found:
        layer, begin = range(begin, end), end
        for entry in layer:
            for link in range(walks.first[search.vertex[entry]], walks.first[search.vertex[entry] + 1]):
                vertex = walks.beyond[link]
                if walks.walked[walks.edge[link]] or search.queued[vertex]:
                    continue
                search.vertex[end], search.via[end], search.parent[end] = vertex, walks.edge[link], entry
                search.queued[vertex] = True
                if 0 < walks.untouched[vertex] < fewest:
                    found, fewest = end, walks.untouched[vertex]
                end += 1
    for entry in range(end):
        search.queued[search.vertex[entry]] = False
    return found


METHOD = Heuristic(
    summary="Builds a few trails that touch every batch, for two stages without a matrix (a reconstruction).",
    parameters=Parameters,
    why_not_applicable=why_no_level_graph,
    solve=solve,
)
