"""Two stages as a bipartite graph: levels are vertices, and batches are edges between them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from shopbound.core.wording import counted
from shopbound.data.changeover.instance import BatchSequence, Changeover

START = 0
"""The edge that stands for the start levels, where an instance has them."""


class Stop(NamedTuple):
    """A trail's visit to a vertex."""

    via: int
    """The edge that leads there; -1 where a trail begins."""
    vertex: int


def why_not_unit(instance: Changeover) -> str | None:
    for stage in instance.stages:
        if stage.setup is not None:
            return f"it counts set-ups, and the stage {stage.name!r} has a matrix"
    return None


def why_no_level_graph(instance: Changeover) -> str | None:
    """Why trails through the graph cannot stand for an instance's sequences."""
    if len(instance.stages) != 2:
        return f"it needs two stages, and this instance has {counted(len(instance.stages), 'stage')}"
    return why_not_unit(instance) or ("it cannot keep precedence" if instance.precedence else None)


class LevelGraph:
    """Batches with the same levels share an edge: with unit set-ups, parting them saves no stage anything."""

    def __init__(self, instance: Changeover) -> None:
        batches: dict[tuple[str, ...], list[str]] = {instance.start: []} if instance.start else {}
        for batch in instance.batches:
            batches.setdefault(batch.levels, []).append(batch.id)
        self.has_start = bool(instance.start)
        self.batches = list(batches.values())
        """The ids on each edge."""
        number: dict[tuple[int, str], int] = {}
        self.ends = [[number.setdefault(level, len(number)) for level in enumerate(pair)] for pair in batches]
        """Each edge's vertex in the first stage and in the second."""
        self.stage_of = [stage for stage, _ in number]
        self.edges_at: list[list[int]] = [[] for _ in number]
        for edge, ends in enumerate(self.ends):
            for vertex in ends:
                self.edges_at[vertex].append(edge)

    def across(self, edge: int, vertex: int) -> int:
        return sum(self.ends[edge]) - vertex

    def edge_order(self, solution: BatchSequence) -> list[int]:
        """The edges, each where its first batch runs."""
        edge_of = {batch: edge for edge, batches in enumerate(self.batches) for batch in batches}
        return list(dict.fromkeys([START] * self.has_start + [edge_of[batch] for batch in solution.sequence]))

    def solution(self, stops: Iterable[Stop], hung: Sequence[list[int]]) -> BatchSequence:
        """Runs the trails' edges in turn, and at the first visit to a vertex the edges hung on it."""
        order = dict.fromkeys([START] * self.has_start)
        seen = set()
        for via, vertex in stops:
            if via >= 0:
                order[via] = None
            if vertex not in seen:
                seen.add(vertex)
                order |= dict.fromkeys(hung[vertex])
        return BatchSequence(sequence=tuple(batch for edge in order for batch in self.batches[edge]))
