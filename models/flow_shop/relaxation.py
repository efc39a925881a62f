"""The linear relaxation, tightened by cuts where there are set-ups."""

import dataclasses
import math
from typing import Any

import numpy as np
from scipy import sparse

from shopbound.core.arrays import Floats
from shopbound.core.run import Run
from shopbound.models.flow_shop.cuts import violated_cuts
from shopbound.models.flow_shop.matrices import Matrices, with_rows
from shopbound.models.solvers.highs import Status, new_highs, run_lp
from shopbound.models.solvers.program import Program
from shopbound.models.solvers.watchdog import solver_seconds, watch

MOST_COLUMNS = 600_000
"""Beyond this, solving the whole LP takes gigabytes."""
_MOST_COLUMNS_FOR_SIMPLEX = 5_000  # a large LP goes far sooner by the interior-point method
_MOST_ROUNDS = 40  # each round of cuts makes the LP larger, and gains less than the last
_LEAST_GAIN = 2e-5  # of a round, as a share of the bound; less hardly shows in a gap
_FLOAT_ERROR = 2e-15  # of a short sum of products, as a share of their sizes


def loaded_lp(program: Program, cost_unit: float) -> Any:
    """A HiGHS that holds the program's relaxation, and keeps its basis. It counts costs in `cost_unit`."""
    highs = new_highs()
    highs.addVars(len(program.cost), program.lower, program.upper)
    highs.changeColsCost(
        len(program.cost), np.arange(len(program.cost), dtype=np.int32), program.cost / cost_unit
    )
    highs.changeObjectiveOffset(program.constant / cost_unit)
    _add_rows(highs, program.matrix, program.row_lower, program.row_upper)
    return highs


def solve_afresh(highs: Any, run: Run) -> bool:
    """As `run_lp`, for the first solve."""
    if highs.getNumCol() > _MOST_COLUMNS_FOR_SIMPLEX and not run.should_stop():
        highs.setOptionValue("solver", "ipm")
        highs.setOptionValue("time_limit", solver_seconds(run))
        highs.cbIpmInterrupt += lambda event: event.interrupt(run.should_stop())
        watch(run, highs.run, lambda: None)  # in a thread of its own, as in `run_lp`
        highs.setOptionValue("solver", "simplex")
        if (status := highs.getModelStatus()) in (Status.kOptimal, Status.kInfeasible):
            return bool(status == Status.kOptimal)
    return run_lp(highs, run)


def dual_bound(program: Program, duals: Floats) -> float:
    """The bound of Neumaier and Shcherbina, which holds for any duals, whatever the solver's tolerances."""
    sides = np.where(duals > 0, program.row_lower, program.row_upper)
    duals, sides = (np.where(np.isfinite(sides), it, 0.0) for it in (duals, sides))
    reduced = program.cost - program.matrix.T @ duals
    reduced -= _FLOAT_ERROR * (program.cost + abs(program.matrix).T @ np.abs(duals))
    terms = np.append(duals * sides, np.minimum(reduced, 0.0) * program.upper)  # every lower limit is 0
    return program.constant + math.fsum(terms) - _FLOAT_ERROR * float(np.abs(terms).sum())


def _add_rows(highs: Any, rows: sparse.csr_array, lower: Floats, upper: Floats) -> None:
    starts, columns = rows.indptr[:-1].astype(np.int32), rows.indices.astype(np.int32)
    highs.addRows(len(lower), lower, upper, rows.nnz, starts, columns, rows.data)


class Relaxation:
    def __init__(self, matrices: Matrices) -> None:
        self.matrices = matrices
        """With the cuts that bind."""
        self.values: Floats | None = None
        """The last optimum."""
        self._loaded = matrices.program
        is_small = len(self._loaded.cost) <= MOST_COLUMNS
        self._highs = loaded_lp(self._loaded, matrices.plant.cost_unit) if is_small else None

    def solve(self, run: Run, source: str = "LP") -> bool:
        """Proves the bound. False if the run stopped first, the LP is too large, or it has no optimum."""
        solve = solve_afresh if self.values is None else run_lp
        if self._highs is None or not solve(self._highs, run):
            return False
        solution = self._highs.getSolution()
        self.values = np.array(solution.col_value)
        duals = np.array(solution.row_dual) * self.matrices.plant.cost_unit
        run.prove(dual_bound(self._loaded, duals), source)
        return True

    @property
    def seems_infeasible(self) -> bool:
        return self._highs is not None and bool(self._highs.getModelStatus() == Status.kInfeasible)

    def tighten(self, run: Run) -> None:
        """Adds rounds of cuts until they gain little."""
        plain = self.matrices
        if self.values is None or not plain.program.integer.any():
            return
        cuts = sparse.csr_array((0, len(self.values)))
        for _ in range(_MOST_ROUNDS):
            before, new = plain.cost(self.values), violated_cuts(plain, self.values)
            if not new.shape[0]:
                break
            _add_rows(self._highs, new, np.full(new.shape[0], -np.inf), np.zeros(new.shape[0]))
            cuts = sparse.vstack([cuts, new], format="csr")
            self._loaded = with_rows(self._loaded, new, np.zeros(new.shape[0]))
            solved = self.solve(run, "LP with (l, S) cuts")
            if not solved or plain.cost(self.values) < before * (1 + _LEAST_GAIN):
                break
        binding = cuts[np.flatnonzero(cuts @ self.values > -1e-6)]
        program = with_rows(plain.program, binding, np.zeros(binding.shape[0]))
        self.matrices = dataclasses.replace(plain, program=program)
