"""The trail bound for two unit stages: the LP of the dominating-trail model, with cuts.

Distinct batches cost (batches − 1) + (trails − 1) set-ups, where the trails share no edge of the
level graph, and touch every edge.
"""

import itertools
from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from shopbound.core.arrays import Floats, Ints
from shopbound.core.run import Run
from shopbound.core.steps import ROUNDING
from shopbound.data.changeover.network import Network
from shopbound.models.solvers.highs import new_highs, run_lp

Row = tuple[Sequence[int], Sequence[float], float]
"""Columns, their coefficients, and the least that they may sum to."""
_MOST_EDGES_FOR_PARITY = 4  # a vertex of d edges has 2^(d − 1) parity rows; larger ones are left to the cuts
_MOST_EDGES_AROUND_A_PAIR = 6  # with more ways in, the pair's row is seldom tight
_MOST_IDLE_ROUNDS, _LEAST_PROGRESS = 4, 0.01  # cuts tail off, and the bound counts only whole trails


def trail_bound(network: Network, run: Run) -> None:
    has_start = bool(network.instance.start)  # it counts as one more batch, at a trail's end
    levels = np.unique(network.level[: network.batches + has_start], axis=0)
    model, best, idle = _TrailLP(levels), -np.inf, 0
    rows = model.first_rows() + (model.end_beside(network.level[-1]) if has_start else [])
    while rows and idle < _MOST_IDLE_ROUNDS:
        model.add(rows)
        if not run_lp(model.highs, run):
            return
        value = model.highs.getObjectiveValue()
        best, idle = (value, 0) if value > best + _LEAST_PROGRESS else (best, idle + 1)
        trails = max(1.0, model.lone_edges + float(np.ceil(value - 1e-4)))
        closing = (1 + (trails > 1)) * network.instance.cyclic
        _prove(network, run, len(levels) - 2 + trails + closing)
        values = np.array(model.highs.getSolution().col_value)
        rows = model.connectivity_cuts(values) + model.parity_cuts(values)


def _prove(network: Network, run: Run, setups: float) -> None:
    """The least that so many set-ups can cost, however the stages share them."""
    first, second = weights = network.costs.weight
    if not network.by_stage:
        heavier = int(weights.argmax())
        cost = setups * weights.min() + abs(first - second) * network.level[:, heavier].max()
    elif network.caps[0] == np.inf:
        cost = setups * first * second / (first + second)
    else:
        cost = (setups * (1 - ROUNDING) - network.caps[0] / first) * second
    run.prove(cost, "trail LP")


class _TrailLP:
    """Columns: each inner edge is walked; each vertex is visited; the trail ends at each vertex.

    An edge to a leaf is never walked. It is hung on its other end, which must be visited.
    """

    def __init__(self, level: Ints) -> None:
        self._first_vertex = np.array([0, level[:, 0].max() + 1])
        edges = level + self._first_vertex
        self._degree = degree = np.bincount(edges.ravel())
        at_leaf = degree[edges] == 1
        self.lone_edges = int(at_leaf.all(axis=1).sum())
        self.edges, self.vertices = edges[~at_leaf.any(axis=1)], len(degree)
        self.needed = np.zeros(self.vertices, bool)
        self.needed[edges[at_leaf[:, ::-1] & ~at_leaf]] = True
        self.visited, self.ends = len(self.edges), len(self.edges) + self.vertices
        cost, lower, upper = np.zeros((3, self.ends + self.vertices))
        cost[self.ends :], lower[self.visited : self.ends] = 0.5, self.needed
        upper[: self.ends], upper[self.ends :] = 1, 2
        self.highs = new_highs()
        self.highs.addCols(len(cost), cost, lower, upper, 0, *np.zeros((2, 0), np.int32), np.zeros(0))

    def add(self, rows: list[Row]) -> None:
        starts = np.cumsum([0, *(len(columns) for columns, _, _ in rows)], dtype=np.int32)
        columns = np.array([column for row in rows for column in row[0]], np.int32)
        values = np.array([value for row in rows for value in row[1]], float)
        least = np.array([row[2] for row in rows], float)
        self.highs.addRows(
            len(rows), least, np.full(len(rows), np.inf), len(values), starts[:-1], columns, values
        )

    def first_rows(self) -> list[Row]:
        edges_at: list[list[int]] = [[] for _ in range(self.vertices)]
        rows: list[Row] = []
        for edge, (u, v) in enumerate(self.edges.tolist()):
            edges_at[u].append(edge)
            edges_at[v].append(edge)
            if not (self.needed[u] or self.needed[v]):
                rows.append(([self.visited + u, self.visited + v], [1, 1], 1))
        for edge, (u, v) in enumerate(self.edges.tolist()):
            # A trail reaches one end of each edge, so it enters and leaves the pair, or ends in it.
            if len(edges_at[u]) + len(edges_at[v]) - 2 <= _MOST_EDGES_AROUND_A_PAIR:
                columns = [*({*edges_at[u], *edges_at[v]} - {edge}), self.ends + u, self.ends + v]
                rows.append((columns, [1] * len(columns), 2))
        for vertex, edges in enumerate(edges_at):
            columns = [*edges, self.ends + vertex]
            rows.append(([*columns, self.visited + vertex], [1] * len(columns) + [-2], 0))
            # If an odd set of edges is walked here and no other, a trail ends here.
            for signs in itertools.product(
                (1, -1), repeat=len(edges) * (len(edges) <= _MOST_EDGES_FOR_PARITY)
            ):
                if signs.count(-1) % 2:
                    rows.append((columns, [*signs, 1], 1 - signs.count(-1)))
        return rows + self._cuts_around(self._components(self.edges), np.zeros(self.ends + self.vertices))

    def end_beside(self, levels: Ints) -> list[Row]:
        columns = [self.ends + vertex for vertex in levels + self._first_vertex if self._degree[vertex] > 1]
        return [(columns, [1] * len(columns), 1)] if columns else []

    def connectivity_cuts(self, values: Floats) -> list[Row]:
        walked = values[: self.visited]
        parts = [self._components(self.edges[walked > least]) for least in (1e-6, 0.5)]
        return [row for part in parts for row in self._cuts_around(part, values)]

    def parity_cuts(self, values: Floats) -> list[Row]:
        """If an odd set of the edges around a part is walked, and no other, a trail ends in it."""
        walked = values[: self.visited]
        part = self._components(self.edges[np.minimum(walked, 1 - walked) > 1e-6])
        sides, count = part[self.edges], int(part.max()) + 1
        crossing = sides[:, 0] != sides[:, 1]
        is_odd = np.bincount(sides[crossing & (walked > 0.5)].ravel(), minlength=count) % 2 == 1
        rows: list[Row] = []
        for odd in np.flatnonzero(is_odd & (np.bincount(part, values[self.ends :], count) < 0.99)):
            border, ends = self._ways_out(part, sides, int(odd))
            signs = np.where(walked[border] > 0.5, -1, 1)
            rows.append(([*border, *ends], [*signs, *[1] * len(ends)], 1 - int((signs < 0).sum())))
        return rows

    def _ways_out(self, part: Ints, sides: Ints, which: int) -> tuple[Ints, Ints]:
        """The columns of the edges across one part's border, and of the trail ends inside it."""
        border = np.flatnonzero((sides[:, 0] == which) != (sides[:, 1] == which))
        return border, self.ends + np.flatnonzero(part == which)

    def _components(self, edges: Ints) -> Ints:
        graph = sparse.coo_array((np.ones(len(edges)), edges.T), shape=(self.vertices, self.vertices))
        return np.asarray(connected_components(graph, directed=False)[1])

    def _cuts_around(self, part: Ints, values: Floats) -> list[Row]:
        """A part that holds an edge is visited, so a trail enters and leaves it, or ends in it."""
        sides, count = part[self.edges], int(part.max()) + 1
        crossing = sides[:, 0] != sides[:, 1]
        ways = np.bincount(part, values[self.ends :], count)
        ways += np.bincount(sides[crossing].ravel(), np.repeat(values[: self.visited][crossing], 2), count)
        rows: list[Row] = []
        for short in np.flatnonzero((ways < 1.999) & (np.bincount(sides[~crossing, 0], minlength=count) > 0)):
            border, ends = self._ways_out(part, sides, int(short))
            rows.append(([*border, *ends], [1] * (len(border) + len(ends)), 2))
        return rows
