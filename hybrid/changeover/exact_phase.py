"""The last step of a proof. No one way is best on all costs, so they take turns, with ever more effort.

An effort is counted in work done, and is about a second.
"""

from collections.abc import Iterator

import numpy as np

from shopbound.core.clock import starting_up
from shopbound.core.run import Run
from shopbound.data.changeover.network import Network
from shopbound.data.changeover.obstacles import NO_PLAIN_REASON
from shopbound.data.changeover.prices import arcs_within
from shopbound.hybrid.changeover.relaxation import Relaxation
from shopbound.models.changeover.branching import can_branch, rising_trees
from shopbound.models.changeover.duals import Duals
from shopbound.models.changeover.prefixes import solve_by_prefixes

_MOST_ARCS = 60_000
_GROWTH = 2.5
_FEW_STEPS = 16
_FEW_NODES = 200  # whose whole core is small anyway
_MOST_PREFIX_NODES = 400
_PREFIXES_AN_EFFORT, _MOST_PREFIXES = 20_000_000, 40_000_000
_WORTH_A_RESTART = 0.6  # of the room between the bound and the best tour


def attempts(network: Network, run: Run, relaxation: Relaxation) -> Iterator[float]:
    """Yields the effort of each attempt; 0 while too many arcs are left to try any.

    It ends once CP-SAT has ruled out every better tour, even if floating point then falls short of a proof.
    """
    duals, root = relaxation.duals, relaxation.lp
    trees = None if root is None else rising_trees(root, duals, run)
    effort, cp_sat_works = float(np.clip(network.nodes / 1200, 0.1, 2)), True
    cp_sat_share = 0.4 if network.instance.precedence else 2.0  # it has no precedence cuts
    while True:
        if network.instance.precedence and not network.by_stage and network.nodes <= _MOST_PREFIX_NODES:
            _try_prefixes(network, run, duals, effort)
        room = duals.room_below(run, network.ceiling)[1]
        if arcs_within(duals.costs, duals.prices, room, _MOST_ARCS) is None:
            yield 0
            continue
        if trees is not None and can_branch(run):
            _try_trees(network, trees, effort)
            if not _is_near(run):
                yield effort / 2
        bound_before = run.bound
        if cp_sat_works and not run.should_stop():
            status = _try_cp_sat(network, run, duals, cp_sat_share * effort)
            cp_sat_works = status != "failed"
            if status in ("optimal", "infeasible") and not can_branch(run):
                return
        if run.should_stop() or not _is_near(run) or run.bound == bound_before:
            yield effort
            effort *= _GROWTH


def _is_near(run: Run) -> bool:
    """Whether the gap is so few steps that they are best closed one at a time."""
    return can_branch(run) and run.objective - (run.bound or 0) <= _FEW_STEPS * float(run.ledger.step or 0)


def _try_prefixes(network: Network, run: Run, duals: Duals, effort: float) -> None:
    width = int(min(effort * _PREFIXES_AN_EFFORT, _MOST_PREFIXES) / max(20, network.nodes))
    if solve_by_prefixes(network, run, duals, width) and run.solution is None:
        run.prove_infeasible(NO_PLAIN_REASON)


def _try_trees(network: Network, trees: Iterator[int], effort: float) -> None:
    cutting = 5e-4 + 2e-5 * len(network.precedence.pairs)
    for pivots in trees:
        effort -= cutting + pivots * (network.nodes + 300) / 1.2e7
        if effort < 0:
            return


def _try_cp_sat(network: Network, run: Run, duals: Duals, effort: float) -> str:
    """Solves the arcs that reduced costs leave, until a better tour leaves far fewer. Returns the status."""
    with starting_up():
        from shopbound.models.changeover.circuit import solve_core
    floor, room = duals.room_below(run, network.ceiling)
    if network.nodes > _FEW_NODES and _is_near(run) and run.bound is not None and run.ledger.step is not None:
        floor, room = run.bound + 0.75 * run.ledger.step, run.bound - duals.bound + 1e-9 * floor
    core = arcs_within(duals.costs, duals.prices, room, _MOST_ARCS)
    assert core is not None
    restart_below = duals.bound + _WORTH_A_RESTART * (floor - duals.bound)
    part = run.within(until=lambda: run.objective < restart_below)
    outcome = solve_core(network, part, core[0], floor, {"max_deterministic_time": effort / 2})
    if outcome.status == "infeasible" and floor >= network.ceiling:
        run.prove_infeasible(NO_PLAIN_REASON)
    return outcome.status
