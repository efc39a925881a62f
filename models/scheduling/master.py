"""Column generation's master LP: the cheapest mix of the paths met so far that runs each job once.

Slack columns keep its duals within a box round the best prices, as in Marsten's boxstep method. The duals
are only proposals, and no bound rests on them.
"""

from typing import NamedTuple

import highspy
import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.models.scheduling.lagrangian import Paths, Relaxation
from shopbound.models.solvers.highs import new_highs, run_in_our_thread

_MOST_PIVOTS = 2_000  # of one solve, which cannot be interrupted; an unfinished one still proposes prices
_PRIMAL_SIMPLEX = 4  # new columns and costs leave the last basis feasible


class Column(NamedTuple):
    line: int
    cost: float
    jobs: Ints
    tails: Ints
    heads: Ints


class Proposal(NamedTuple):
    prices: Floats
    promise: float
    """No prices in the box give a higher bound."""
    is_boxed_in: bool


class Master:
    def __init__(self, relaxation: Relaxation, columns: list[Column], unit: float) -> None:
        """For the relaxation's present cuts. Costs are counted in `unit`, to suit the solver's tolerances."""
        self._relaxation, self._unit, self.columns = relaxation, unit, list[Column]()
        lines, jobs, cuts = relaxation.shop.lines, relaxation.shop.jobs, len(relaxation.cuts)
        self._lp = lp = new_highs()
        lp.setOptionValue("presolve", "off")
        lp.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
        lp.setOptionValue("simplex_iteration_limit", _MOST_PIVOTS)
        upper = np.append(np.ones(lines + jobs), np.full(cuts, np.inf))
        lp.addRows(len(upper), np.ones(len(upper)), upper, 0, [0], [], [])
        self._slacks = count = 2 * (jobs + cuts)
        rows, signs = lines + np.arange(count) % (jobs + cuts), np.repeat([1.0, -1.0], jobs + cuts)
        zeros = np.zeros(count)
        lp.addCols(count, zeros, zeros, np.full(count, np.inf), count, np.arange(count), rows, signs)
        for column in columns:
            self._add(column)

    def add_paths(self, paths: Paths, prices: Floats) -> None:
        for line, value in enumerate(paths.values):
            own = paths.lines == line
            column = Column(line, 0.0, paths.jobs[own], paths.tails[own], paths.heads[own])
            self._add(column._replace(cost=value + (self._uses(column) * prices).sum()))

    def _uses(self, column: Column) -> Ints:
        """How often it runs each job, and then how often it enters each cut's set of states."""
        cuts, visits = self._relaxation.cuts, np.bincount(column.jobs, minlength=self._relaxation.shop.jobs)
        return np.append(visits, (cuts[:, column.heads] > cuts[:, column.tails]).sum(axis=1))

    def _add(self, column: Column) -> None:
        entries = np.append(np.arange(self._relaxation.shop.lines) == column.line, self._uses(column))
        rows = np.flatnonzero(entries)
        self._lp.addCol(0.0, 0.0, np.inf, len(rows), rows, entries[rows].astype(float))
        self.columns.append(column)

    def propose(self, centre: Floats, box: float) -> Proposal | None:
        """None if the solver gives no duals."""
        shop, lp = self._relaxation.shop, self._lp
        idling = shop.makespan_price / shop.lines * self._relaxation.least_finish  # may have risen since
        paths = np.maximum([column.cost for column in self.columns], idling)
        costs = np.concatenate([box + centre, box - centre, paths]) / self._unit
        lp.changeColsCost(len(costs), np.arange(len(costs)), costs)
        run_in_our_thread(lp)
        self._solution = solution = lp.getSolution()
        prices = self._unit * np.array(solution.row_dual[shop.lines :])
        if not (solution.dual_valid and np.isfinite(prices).all()):
            return None
        prices = prices.clip(centre - box, centre + box)
        prices[shop.jobs :] = prices[shop.jobs :].clip(0)
        is_solved = lp.getModelStatus() == highspy.HighsModelStatus.kOptimal
        promise = self._unit * lp.getObjectiveValue() if is_solved else np.inf
        return Proposal(prices, promise, max(solution.col_value[: self._slacks]) > 1e-6)

    def flow(self) -> Floats:
        """[from state, to state]: the changeovers of the last mix."""
        flow = np.zeros((self._relaxation.cuts.shape[1],) * 2)
        for column, share in zip(self.columns, self._solution.col_value[self._slacks :], strict=True):
            if share > 0:
                np.add.at(flow, (column.tails, column.heads), share)
        return flow

    def best_columns(self, count: int) -> list[Column]:
        return [self.columns[k] for k in np.argsort(self._solution.col_dual[self._slacks :])[:count]]
