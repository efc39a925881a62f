"""A changeover instance as a tour through nodes, which is how both sides see it."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from shopbound.data.arrays import Floats, Ints
from shopbound.data.changeover.costs import Costs, all_arcs
from shopbound.data.changeover.instance import BatchSequence, Changeover
from shopbound.data.changeover.precedence import barred_arcs, close_precedence

_MOST_DENSE_NODES = 3_001
_FITS_IN_CACHE = 400  # past this many nodes, two small tables are quicker to look up than one large


class Network:
    """Node k is batch k. An open sequence has one more node, the depot, between its last and first."""

    def __init__(self, instance: Changeover) -> None:
        self.instance = instance
        self.batches = len(instance.batches)
        self.depot = -1 if instance.cyclic else self.batches
        self.nodes = self.batches + (not instance.cyclic)
        self._ids = [batch.id for batch in instance.batches]
        self._node_of = {name: node for node, name in enumerate(self._ids)}
        pairs = [(self._node_of[a], self._node_of[b]) for a, b in instance.precedence or ()]
        self.precedence = close_precedence(self.nodes, pairs)
        self.level = np.zeros((self.nodes, len(instance.stages)), dtype=np.int64)
        self.matrices = [self._number_levels(stage) for stage in range(len(instance.stages))]
        """Each stage's weighted set-ups among the levels in use, or None for unit set-ups."""
        self.costs = self.reweighted(np.ones(len(instance.stages)))
        """For the exact side: forbidden arcs are infinite. Under the objective `max`, still the total."""

    def _number_levels(self, k: int) -> Floats | None:
        stage, start = self.instance.stages[k], self.instance.start
        names = [batch.levels[k] for batch in self.instance.batches] + ([start[k]] if start else [])
        number = {name: i for i, name in enumerate(dict.fromkeys(names))}
        self.level[: len(names), k] = [number[name] for name in names]
        if stage.setup is None:
            return None
        used = [stage._index[name] for name in number]
        return np.nan_to_num(stage.weight * stage._matrix[np.ix_(used, used)], nan=np.inf, posinf=np.inf)

    def reweighted(self, shares: Floats) -> Costs:
        """The costs with each stage's multiplied by its share."""
        instance = self.instance
        tables = [
            np.zeros((0, 0))
            if matrix is None
            else np.multiply(matrix, share, out=matrix.copy(), where=matrix < np.inf)
            for matrix, share in zip(self.matrices, shares, strict=True)
        ]
        sizes = np.array([table.size for table in tables])
        costs = Costs(
            level=self.level,
            weight=np.array([stage.weight for stage in instance.stages], dtype=float) * shares,
            table=np.concatenate([table.ravel() for table in tables]),
            offset=np.where(sizes > 0, np.cumsum(sizes) - sizes, -1),
            width=np.array([len(table) for table in tables], dtype=np.int64),
            dense=np.zeros((0, 0)),
            depot=self.depot,
            has_start=bool(instance.start),
            side_by_side=instance.combine == "max" and instance.objective == "total",
            ceiling=np.inf,
        )
        pays = self.nodes <= _FITS_IN_CACHE or len(tables) != 2 or instance.precedence
        if not pays or self.nodes > _MOST_DENSE_NODES:
            return costs
        dense = all_arcs(costs)
        if instance.precedence:
            dense[barred_arcs(self.precedence, self.depot)] = np.inf
        if self.nodes == 1:
            dense[0, 0] = 0.0
        return costs._replace(dense=dense)

    @cached_property
    def dearest_arc(self) -> float:
        """No arc that is allowed costs more."""
        stages = zip(self.instance.stages, self.matrices, strict=True)
        return sum(stage.weight if m is None else float(m[m < np.inf].max()) for stage, m in stages)

    @cached_property
    def search_costs(self) -> Costs:
        """For a search: one forbidden arc costs more than any tour without one."""
        return self.costs._replace(ceiling=self.nodes * self.dearest_arc + 1.0)

    @cached_property
    def is_symmetric(self) -> bool:
        """Whether every tour may be run backwards, at the same cost."""
        mirrored = all(matrix is None or np.array_equal(matrix, matrix.T) for matrix in self.matrices)
        return mirrored and not self.instance.start and not self.instance.precedence

    def solution(self, tour: Ints | Sequence[int]) -> BatchSequence:
        """From a tour of all nodes, which may begin anywhere."""
        order = np.asarray(tour).tolist()
        first = order.index(max(self.depot, 0))
        order = order[first:] + order[:first]
        return BatchSequence.model_construct(sequence=tuple(self._ids[k] for k in order if k != self.depot))

    def tour(self, solution: BatchSequence) -> Ints:
        """All nodes in order, the depot first."""
        depot = [self.depot] if self.depot >= 0 else []
        return np.array(depot + [self._node_of[name] for name in solution.sequence], dtype=np.int64)
