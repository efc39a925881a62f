"""The linear program of a tour in HiGHS, on the arcs and cuts that it has been given so far."""

from collections.abc import Sequence

import highspy
import numpy as np

from shopbound.core.arrays import Flags, Floats, Ints
from shopbound.core.run import Run
from shopbound.data.changeover.costs import arc_costs
from shopbound.data.changeover.network import Network
from shopbound.data.changeover.prices import Prices, Support, distinct
from shopbound.models.solvers.highs import new_highs, run_lp

_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4
_RULED_OUT = (highspy.HighsModelStatus.kInfeasible, highspy.HighsModelStatus.kObjectiveBound)


class TourLP:
    """Rows: leave each node once, enter each once, the stages' totals if needed, then the cuts.

    Columns: the busiest stage's total (idle unless the objective needs it), then the arcs.
    """

    def __init__(self, network: Network, origin: Prices) -> None:
        """Costs are counted from the node prices of `origin`, so that the simplex starts near its end."""
        self.network = network
        nodes = network.nodes
        self.tails = self.heads = np.zeros(0, np.int64)
        self.inside = self.excluded = np.zeros((0, nodes), bool)
        self.value, self.pivots, self.is_optimal, self.is_ruled_out = 0.0, 0, False, False
        self.used = self.tails
        """Which of the arcs make up the support."""
        self._lower = self._upper = np.zeros(0)
        self.support = Support(self.tails, self.heads, np.zeros(0))
        self.reduced = self._row_duals = self._row_values = np.zeros(0)
        self._stages = np.arange(len(network.caps) if network.by_stage else 0)
        self._first_cut = 2 * nodes + len(self._stages)
        self._origin = np.concatenate([origin.leave, origin.enter]) * (not network.by_stage)
        self.highs = new_highs()
        self.highs.setOptionValue("presolve", "off")
        self.highs.setOptionValue("simplex_scale_strategy", 0)
        self.highs.setOptionValue("simplex_dual_edge_weight_strategy", 1)
        caps = network.caps[self._stages]
        lower = np.concatenate([np.ones(2 * nodes), np.full(len(caps), -np.inf)])
        upper = np.concatenate([np.ones(2 * nodes), np.where(caps < np.inf, caps, 0.0)])
        self.highs.addRows(
            len(lower), lower, upper, 0, np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0)
        )
        counted = (2 * nodes + np.flatnonzero(caps == np.inf)).astype(np.int32)
        self.highs.addCol(1.0, 0.0, np.inf, len(counted), counted, -np.ones(len(counted)))

    def add_arcs(self, arcs: Ints) -> int:
        """Takes arcs as tail × nodes + head, and returns how many were new."""
        nodes, costs = self.network.nodes, self.network.search_costs
        tails, heads = np.divmod(np.setdiff1d(distinct(arcs), self.tails * nodes + self.heads, True), nodes)
        count, each = len(tails), np.arange(len(tails))
        cuts_around = zip(self.inside, self.excluded, strict=True)
        crossing = [np.flatnonzero(within[tails] & ~barred[heads]) for within, barred in cuts_around]
        entries = [
            (each, tails, np.ones(count)),
            (each, nodes + heads, np.ones(count)),
            *(
                (each, np.full(count, 2 * nodes + s), arc_costs(costs, tails, heads, int(s)))
                for s in self._stages
            ),
            *(
                (arcs, np.full(len(arcs), row), np.ones(len(arcs)))
                for row, arcs in enumerate(crossing, self._first_cut)
            ),
        ]
        cost = np.zeros(count) if self.network.by_stage else arc_costs(costs, tails, heads, -1)
        cost -= self._origin[tails] + self._origin[nodes + heads]
        packed = _packed(count, *map(np.concatenate, zip(*entries, strict=True)))
        self.highs.addCols(count, cost, np.zeros(count), np.full(count, np.inf), *packed)
        self.tails, self.heads = np.append(self.tails, tails), np.append(self.heads, heads)
        return count

    def on_arcs(self, arcs: Ints, origin: Prices) -> "TourLP":
        """A new LP with the same cuts, whose arcs stay as they are and may be restricted."""
        other = TourLP(self.network, origin)
        count = other.add_arcs(arcs)
        other._lower, other._upper = np.zeros(count), np.full(count, np.inf)
        if len(self.inside):
            other.add_cuts(list(zip(self.inside, self.excluded, strict=True)))
        return other

    def restrict(self, free: Flags, forced: Sequence[int]) -> None:
        lower, upper = np.zeros(len(free)), np.where(free, np.inf, 0.0)
        lower[list(forced)] = upper[list(forced)] = 1.0
        changed = np.flatnonzero((lower != self._lower) | (upper != self._upper)).astype(np.int32)
        self.highs.changeColsBounds(len(changed), 1 + changed, lower[changed], upper[changed])
        self._lower, self._upper = lower, upper

    def start_at(self, after: Ints) -> None:
        """Makes an assignment the first basis. Call it before any cut is added."""
        status, basis = highspy.HighsBasisStatus, highspy.HighsBasis()
        chosen = [False, *(after[self.tails] == self.heads).tolist()]
        basis.col_status = [status.kBasic if basic else status.kLower for basic in chosen]
        basis.row_status = [status.kLower] * self.network.nodes + [status.kBasic] * self.network.nodes
        self.highs.setBasis(basis)

    def add_cuts(self, cuts: list[tuple[Flags, Flags]]) -> None:
        inside, excluded = (np.array(sets) for sets in zip(*cuts, strict=True))
        crossing = [np.flatnonzero(within[self.tails] & ~barred[self.heads]) for within, barred in cuts]
        rows = np.repeat(np.arange(len(cuts)), [len(arcs) for arcs in crossing])
        packed = _packed(len(cuts), rows, np.concatenate(crossing) + 1, np.ones(len(rows)))
        self.highs.addRows(len(cuts), np.ones(len(cuts)), np.full(len(cuts), np.inf), *packed)
        self.inside, self.excluded = np.vstack([self.inside, inside]), np.vstack([self.excluded, excluded])

    def drop_slack_cuts(self) -> None:
        """Call it straight after a solve."""
        slack = self._row_values[self._first_cut :] > 1.001
        self.highs.deleteRows(int(slack.sum()), (self._first_cut + np.flatnonzero(slack)).astype(np.int32))
        self.inside, self.excluded = self.inside[~slack], self.excluded[~slack]

    def drop_dear_arcs(self, keep: int, spared: Ints) -> None:
        """Keeps about `keep` arcs, those of least reduced cost, and the tour whose successors are `spared`.

        Call it straight after a solve.
        """
        if len(self.tails) > keep:
            dear = self.reduced > max(1e-6, np.partition(self.reduced, keep)[keep])
            dear &= spared[self.tails] != self.heads
            self.highs.deleteCols(int(dear.sum()), (1 + np.flatnonzero(dear)).astype(np.int32))
            self.tails, self.heads = self.tails[~dear], self.heads[~dear]

    def solve(self, run: Run, *, primal: bool = False, limit: float = np.inf) -> bool:
        """False if the run stopped first or HiGHS found no optimum. None up to `limit` is `is_ruled_out`."""
        highs = self.highs
        highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX if primal else _DUAL_SIMPLEX)
        highs.setOptionValue("objective_bound", limit - self._origin.sum())
        self.is_optimal = run_lp(highs, run)
        # A stopped run may have left the status of the solve before.
        self.is_ruled_out = highs.getModelStatus() in _RULED_OUT and not run.should_stop()
        self.pivots += highs.getInfo().simplex_iteration_count
        if not self.is_optimal:
            return False
        solution = highs.getSolution()
        flow, self.reduced = np.array(solution.col_value[1:]), np.array(solution.col_dual[1:])
        self.used = used = np.flatnonzero(flow > 1e-6)
        self.support = Support(self.tails[used], self.heads[used], flow[used])
        self._row_values, self._row_duals = np.array(solution.row_value), np.array(solution.row_dual)
        self._row_duals[: len(self._origin)] += self._origin
        self.value = highs.getObjectiveValue() + self._origin.sum()
        return True

    def prices(self) -> Prices:
        nodes, duals = self.network.nodes, self._row_duals[self._first_cut :]
        binding = np.flatnonzero(duals > 1e-10)
        node, cuts_around = np.nonzero(self.inside[binding].T)
        cut, excluded = np.nonzero(self.excluded[binding])
        return Prices(
            *(self._row_duals[:nodes], self._row_duals[nodes : 2 * nodes], duals[binding]),
            *(np.searchsorted(node, np.arange(nodes + 1)), cuts_around.copy()),
            *(np.searchsorted(cut, np.arange(len(binding) + 1)), excluded.copy()),
        )

    def shares(self) -> Floats:
        """Each stage's weight in the prices. Those of the stages that count sum to at most 1."""
        if not self.network.by_stage:
            return np.ones(len(self.network.caps))
        shares = np.maximum(0.0, -self._row_duals[2 * self.network.nodes : self._first_cut])
        return np.asarray(shares / max(1.0, shares[self.network.caps == np.inf].sum()))


def _packed(count: int, major: Ints, minor: Ints, values: Floats) -> tuple[object, ...]:
    """Entries in the compressed form that HiGHS takes."""
    order = np.argsort(major, kind="stable")
    starts = np.searchsorted(major[order], np.arange(count))
    return len(order), starts.astype(np.int32), minor[order].astype(np.int32), values[order]
