"""The end of a proof: arcs are eliminated by reduced cost, and exact methods solve what is left.

No one exact method is best on all costs, so each is tried in turn, with a work budget that grows.

The core is the arcs that are left. Every tour still sought costs less than the `floor`, so the bound rises to
it if there is none. The `room` is what such a tour's reduced costs may sum to. No tour reaches the `ceiling`.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from shopbound.core.clock import starting_up
from shopbound.core.run import Run
from shopbound.data.changeover.network import Network
from shopbound.data.changeover.obstacles import NO_PLAIN_REASON
from shopbound.hybrid.changeover.relaxation import Relaxation
from shopbound.hybrid.changeover.tuning import TUNING
from shopbound.hybrid.threads import Scheduler
from shopbound.models.changeover.branch_and_cut import branch_and_cut, can_branch
from shopbound.models.changeover.duals import Core, Duals
from shopbound.models.changeover.dynamic_program import solve_by_prefixes


def eliminate_arcs_and_prove(network: Network, relaxation: Relaxation, scheduler: Scheduler[Any]) -> None:
    """Ends once CP-SAT has ruled out every better tour, even if rounding then falls short of a proof."""
    run, duals = scheduler.proof, relaxation.duals
    lp_solves = None if relaxation.lp is None else branch_and_cut(relaxation.lp, duals, run)
    first_work = network.nodes / TUNING.nodes_a_first_work_unit
    work, cp_sat_works = float(np.clip(first_work, TUNING.least_first_work, TUNING.most_first_work)), True
    while not run.should_stop():
        _try_dynamic_program(network, run, duals, work)
        core = duals.core_below(run, network.ceiling)
        if core is None:  # too many arcs are left, until there is a better tour
            scheduler.wait_for_search(TUNING.steps_a_wait)
            continue
        if lp_solves is not None and can_branch(run):
            is_favoured = _is_near(run) and network.nodes > TUNING.slow_lp_nodes
            _try_branch_and_cut(
                network, lp_solves, work * (TUNING.near_branching_share if is_favoured else 1)
            )
            if not _is_near(run):
                scheduler.give_turn(int(work / 2 * TUNING.steps_a_work_unit))
        bound_before = run.bound
        if cp_sat_works and not run.should_stop():
            status = _try_cp_sat(network, run, duals, core, work)
            cp_sat_works = status != "failed"
            if status in ("optimal", "infeasible") and not can_branch(run):
                return
        if not _is_near(run) or run.bound == bound_before:
            scheduler.give_turn(int(work * TUNING.steps_a_work_unit))
            work *= TUNING.work_growth


def _is_near(run: Run) -> bool:
    """Whether the gap is so few steps that they are best closed one at a time."""
    gap = run.objective - (run.bound or 0)
    return can_branch(run) and gap <= TUNING.near_gap_steps * float(run.ledger.step or 0)


def _try_dynamic_program(network: Network, run: Run, duals: Duals, work: float) -> None:
    """Only precedence leaves so few prefixes that they can be listed."""
    if not network.instance.precedence or network.by_stage or network.nodes > TUNING.most_prefix_nodes:
        return
    states = min(work * TUNING.prefix_states_a_work_unit, TUNING.most_prefix_states)
    width = int(states / max(TUNING.fewest_prefix_layers, network.nodes))
    if solve_by_prefixes(network, run, duals, width) and run.solution is None:
        run.prove_infeasible(NO_PLAIN_REASON)


def _try_branch_and_cut(network: Network, lp_solves: Iterator[int], work: float) -> None:
    cutting = TUNING.work_a_cut_round + TUNING.work_a_precedence_pair * len(network.precedence.pairs)
    rows = network.nodes + TUNING.pivot_overhead_rows
    for pivots in lp_solves:
        work -= cutting + pivots * rows / TUNING.pivot_rows_a_work_unit
        if work < 0:
            return


def _try_cp_sat(network: Network, run: Run, duals: Duals, core: Core, work: float) -> str:
    """Solves the core, until a better tour leaves far fewer arcs. Returns the status."""
    with starting_up():
        from shopbound.models.changeover.circuit import solve_core
    floor, room = duals.room_below(run, network.ceiling)
    bound, step = run.bound, run.ledger.step
    if network.nodes > TUNING.small_core_nodes and _is_near(run) and bound is not None and step is not None:
        # Asks only for a tour at the bound. The floor is short of the next step, and rounds up to it.
        floor, room = bound + 0.75 * step, bound - duals.bound + 1e-9 * floor
    restart_below = duals.bound + TUNING.restart_gap_share * (floor - duals.bound)
    part = run.within(until=lambda: run.objective < restart_below)
    share = TUNING.cp_sat_share_with_precedence if network.instance.precedence else TUNING.cp_sat_share
    outcome = solve_core(network, part, core.within(room), floor, {"max_deterministic_time": share * work})
    if outcome.status == "infeasible" and floor >= network.ceiling:
        run.prove_infeasible(NO_PLAIN_REASON)
    return outcome.status
