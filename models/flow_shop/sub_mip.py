"""Solves a part of a program, with the other columns held. Its bound says nothing of the whole."""

import numpy as np

from shopbound.core.arrays import Flags, Floats
from shopbound.core.run import Run
from shopbound.models.solvers.backends import solve_program
from shopbound.models.solvers.program import Program

# A part is solved many times, and searches of its own parts would repeat that work.
_QUICK = {
    "mip_allow_restart": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_rins": False,
    "mip_detect_symmetry": False,
    "mip_pscost_minreliable": 1,
    # Cuts take most of the time, and serve a bound that nobody reads.
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pool_soft_limit": 1,
    "mip_lp_age_limit": 1,
}


def solve_sub_mip(
    program: Program, free: Flags, values: Floats, run: Run, *, nodes: int, gap: float, warm: bool = False
) -> Floats | None:
    """The best values found, for all columns. If `warm`, the values given are a solution to start from."""
    chosen, held = np.flatnonzero(free), np.where(free, 0.0, values)
    matrix, used = program.matrix[:, chosen], program.matrix @ held
    rows = np.flatnonzero(np.diff(matrix.indptr))
    part = Program(
        cost=program.cost[chosen],
        matrix=matrix[rows],
        row_lower=(program.row_lower - used)[rows],
        row_upper=(program.row_upper - used)[rows],
        lower=program.lower[chosen],
        upper=program.upper[chosen],
        integer=program.integer[chosen],
        start=values[chosen] if warm else None,
    )
    outcome = solve_program(part, run, options={**_QUICK, "mip_max_nodes": nodes, "mip_rel_gap": gap})
    if outcome.values is None:
        return None
    held[chosen] = np.where(part.integer, np.rint(outcome.values), outcome.values)
    return held
