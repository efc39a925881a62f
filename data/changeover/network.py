"""A changeover instance as a tour through nodes, which is how both sides see it."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.run import Run
from shopbound.data.changeover.capped import Capped
from shopbound.data.changeover.costs import Costs, all_arcs
from shopbound.data.changeover.instance import Batch, BatchSequence, Changeover
from shopbound.data.changeover.precedence import barred_arcs, close_precedence

_MOST_DENSE_NODES = 3_001  # 3,000 batches and the depot, whose table takes 72 MB
_FITS_IN_CACHE = 400  # past this many nodes, two small tables are quicker to look up than one large
_MOST_LEVELS_CHECKED = 400  # testing the triangle inequality takes the cube of the levels


class Network:
    """Node k is batch k. An open sequence has one more node, the depot, between its last and first."""

    def __init__(self, instance: Changeover, *, merge_twins: bool = False) -> None:
        """With `merge_twins`, batches that some optimum runs together share a node."""
        self.instance = instance
        self._groups = _grouped_twins(instance) if merge_twins else [[batch] for batch in instance.batches]
        self.batches = len(self._groups)
        self.depot = -1 if instance.cyclic else self.batches
        self.nodes = self.batches + (not instance.cyclic)
        self._node_of = {group[0].id: node for node, group in enumerate(self._groups)}
        pairs = [(self._node_of[a], self._node_of[b]) for a, b in instance.precedence or ()]
        self.precedence = close_precedence(self.nodes, pairs)
        self.level = np.zeros((self.nodes, len(instance.stages)), dtype=np.int64)
        self.matrices = [self._number_levels(stage) for stage in range(len(instance.stages))]
        """Each stage's weighted set-ups among the levels in use, or None for unit set-ups."""
        self.costs = self.reweighted(np.ones(len(instance.stages)))
        """For the exact side: forbidden arcs are infinite. Under the objective `max`, still the total."""
        self.by_stage = instance.objective == "max" and len(instance.stages) > 1
        """Whether the objective needs each stage's total, and so is no sum over arcs."""
        self.caps = np.array(
            [instance.cap, np.inf] if isinstance(instance, Capped) else [np.inf] * len(self.matrices)
        )
        """A limit on each stage's total. A stage that has one does not count towards the busiest."""

    def _number_levels(self, k: int) -> Floats | None:
        stage, start = self.instance.stages[k], self.instance.start
        names = [group[0].levels[k] for group in self._groups] + ([start[k]] if start else [])
        number = {name: i for i, name in enumerate(dict.fromkeys(names))}
        self.level[: len(names), k] = [number[name] for name in names]
        return None if stage.setup is None else stage._costs_among(list(number))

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
            side_by_side=instance._side_by_side,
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

    @property
    def ceiling(self) -> float:
        """More than any sequence that keeps the rules can cost."""
        return 1.001 * self.nodes * self.dearest_arc + 1.0

    @cached_property
    def search_costs(self) -> Costs:
        """For a search: one forbidden arc costs more than any tour without one."""
        return self.costs._replace(ceiling=self.ceiling)

    @property
    def even_shares(self) -> Floats:
        """Weights of the stages whose weighted total is at most the objective."""
        counted = self.caps == np.inf
        return np.asarray(counted / counted.sum()) if self.by_stage else np.ones(len(counted))

    def tour_along(self, after: Ints) -> Ints:
        """The cycle through the first node (the depot, if any), given each node's successor."""
        successor, tour = after.tolist(), [max(self.depot, 0)]
        while successor[tour[-1]] != tour[0] and len(tour) < self.nodes:
            tour.append(successor[tour[-1]])
        return np.array(tour, dtype=np.int64)

    def from_first_node(self, tour: Ints) -> Ints:
        """The same tour, turned to begin at the depot, or at node 0 of a cycle."""
        return np.roll(tour, -int(np.argmax(tour == max(self.depot, 0))))

    def any_tour(self) -> Ints:
        """A tour that keeps precedence, though it may make forbidden changes."""
        order = np.arange(self.batches)
        if self.instance.precedence:
            order = np.argsort(self.precedence.before.sum(axis=0)[: self.batches], kind="stable")
        return order if self.depot < 0 else np.append(self.depot, order)

    def in_precedence(self, tour: Ints) -> Ints:
        """The tour from its depot, with each node that comes too soon put off until it may run."""
        order = self.from_first_node(tour)
        turn = np.argsort(order)
        earlier, later = self.precedence.pairs.T
        while (too_soon := turn[later] < turn[earlier]).any():
            np.maximum.at(turn, later[too_soon], turn[earlier[too_soon]])
        return np.lexsort((self.precedence.before.sum(axis=0), turn))

    @property
    def has_few_precedences(self) -> bool:
        """Whether moves that ignore precedence still keep it often enough to be worth trying."""
        return len(self.precedence.pairs) < self.nodes / 2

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
        ids = (batch.id for node in order if node != self.depot for batch in self._groups[node])
        return BatchSequence.model_construct(sequence=tuple(ids))

    def offer_only_tour(self, run: Run) -> bool:
        """For fewer than three nodes. False if that tour breaks a rule."""
        solution = self.solution(self.any_tour())
        allowed = not self.instance._violations(solution)
        if allowed:
            run.offer(solution)
        return allowed

    def tour(self, solution: BatchSequence) -> Ints:
        """All nodes in order, the depot first."""
        depot = [self.depot] if self.depot >= 0 else []
        return np.array(depot + [self._node_of[b] for b in solution.sequence if b in self._node_of], np.int64)


def _grouped_twins(instance: Changeover) -> list[list[Batch]]:
    """Groups of batches that some optimal sequence runs together. Only a group's first has precedence."""
    named = {name for pair in instance.precedence or () for name in pair}
    groups: list[list[Batch]] = []
    host: dict[tuple[str, ...], list[Batch]] = {}
    for batch in sorted(instance.batches, key=lambda batch: batch.id not in named):
        if batch.id in named or batch.levels not in host:
            groups.append([batch])
            host.setdefault(batch.levels, groups[-1])
        else:
            host[batch.levels].append(batch)
    if len(groups) < len(instance.batches) and all(map(_no_detour_pays, _matrices_in_use(instance))):
        return groups
    return [[batch] for batch in instance.batches]


def _matrices_in_use(instance: Changeover) -> list[Floats]:
    matrices = []
    for k, stage in enumerate(instance.stages):
        if stage.setup is not None:
            levels = {batch.levels[k] for batch in instance.batches} | set((instance.start or ())[k : k + 1])
            used = [stage._index[level] for level in levels]
            matrices.append(np.nan_to_num(stage._matrix[np.ix_(used, used)], nan=np.inf))
    return matrices


def _no_detour_pays(matrix: Floats) -> bool:
    if len(matrix) > _MOST_LEVELS_CHECKED:
        return False
    return all((matrix <= matrix[:, [via]] + matrix[via]).all() for via in range(len(matrix)))
