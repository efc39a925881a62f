"""The last step of a proof: drop each arc that reduced costs rule out, and solve what is left."""

from dataclasses import dataclass

import numpy as np

from shopbound.data.arrays import Ints
from shopbound.data.changeover.network import Network
from shopbound.data.changeover.obstacles import NO_PLAIN_REASON
from shopbound.data.changeover.prices import arcs_within
from shopbound.data.clock import starting_up
from shopbound.data.run import Run
from shopbound.models.changeover.duals import Duals
import os

_MOST_ARCS = 60_000
_WORTH_A_RESTART = 0.6  # of the room between the bound and the best tour


@dataclass(frozen=True)
class Core:
    """Every tour that costs less than `floor` uses only these arcs."""

    arcs: Ints
    floor: float


def find_core(network: Network, run: Run, duals: Duals) -> Core | None:
    """None while too many arcs are left for an exact solve."""
    floor, step = min(run.cutoff, network.ceiling), run.ledger.step
    stepped = step is not None and run.solution is not None and run.ledger.slack(run.objective) == step / 2
    room = (run.objective - float(step or 0) if stepped else floor) - duals.bound
    found = arcs_within(duals.costs, duals.prices, room + 1e-9 * floor, _MOST_ARCS)
    return None if found is None else Core(found[0], floor)


def close_gap(network: Network, run: Run, duals: Duals, core: Core, effort: float = np.inf) -> bool:
    """Solves a core, until a better tour makes a smaller one worth starting on. False if CP-SAT failed.

    `effort` is in CP-SAT's deterministic seconds.
    """
    with starting_up():
        from shopbound.models.changeover.circuit import solve_core
    restart_below = duals.bound + _WORTH_A_RESTART * (core.floor - duals.bound)
    part = run.within(until=lambda: run.objective < restart_below)
    outcome = solve_core(
        network,
        part,
        core.arcs,
        core.floor,
        {"max_deterministic_time": effort, **eval(os.environ.get("CP", "{}"))},
    )
    if os.environ.get("V"):
        print("core", len(core.arcs), core.floor, duals.bound, outcome.status, run.bound, run.ledger.seconds)
    if outcome.status == "infeasible" and core.floor >= network.ceiling:
        run.prove_infeasible(NO_PLAIN_REASON)
    return outcome.status != "failed"
