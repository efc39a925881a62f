"""An exact solve with CP-SAT's circuit constraint, on the arcs that reduced costs cannot rule out."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from shopbound.data.arrays import Flags, Floats, Ints
from shopbound.data.changeover.costs import arc_costs
from shopbound.data.changeover.network import Network
from shopbound.data.errors import InvalidSolution
from shopbound.data.run import Run
from shopbound.models.solvers.backends import guarded
from shopbound.models.solvers.cp_sat import solve_model
from shopbound.models.solvers.program import Listener, Outcome
from shopbound.models.solvers.whole_numbers import whole_costs

SOURCE = "CP-SAT after reduced-cost elimination"
_NOISE = 1e-13


def solve_core(network: Network, run: Run, arcs: Ints, floor: float, options: Mapping[str, Any]) -> Outcome:
    """Looks for a tour on `arcs` that costs less than `floor`, as no tour with another arc may."""
    arcs = arcs[_affordable(network, *np.divmod(arcs, network.nodes), floor)]
    tails, heads = np.divmod(arcs, network.nodes)
    if min(len(np.unique(tails)), len(np.unique(heads))) < network.nodes:
        outcome = Outcome("infeasible")  # the circuit constraint would skip a node without arcs
    else:
        model = cp_model.CpModel()
        used = [model.new_bool_var("") for _ in arcs]
        model.add_circuit(list(zip(tails.tolist(), heads.tolist(), used, strict=True)))
        if network.instance.precedence:
            _keep_precedence(model, network, tails, heads, used)
        unit = _minimise(model, network, tails, heads, used, floor)

        def offer(values: Floats) -> None:
            chosen = values[: len(arcs)] > 0.5
            try:
                run.offer(network.solution(network.tour_along(heads[chosen])))
            except InvalidSolution:  # costs that were rounded down can slip under a cap
                return

        listener = Listener(offer, lambda bound: run.prove(min(floor, bound * unit), SOURCE))
        outcome = guarded("cp-sat", run, listener, lambda: solve_model(model, run, listener, options))
    if outcome.status == "infeasible":
        run.prove(floor, SOURCE)
    return outcome


def _affordable(network: Network, tails: Ints, heads: Ints, floor: float) -> Flags:
    """Arcs that alone pass neither the floor nor a cap. A far dearer one would coarsen the unit of cost."""
    stages = (
        enumerate(np.where(network.caps < np.inf, network.caps, floor)) if network.by_stage else [(-1, floor)]
    )
    fits = [arc_costs(network.costs, tails, heads, stage) <= limit * (1 + _NOISE) for stage, limit in stages]
    return np.asarray(np.all(fits, axis=0))


def _minimise(model: Any, network: Network, tails: Ints, heads: Ints, used: list[Any], floor: float) -> float:
    """Sets the objective, and returns the unit that it counts in. Each cap counts in a unit of its own."""
    for stage in np.flatnonzero(network.caps < np.inf).tolist():
        counts, unit = whole_costs(arc_costs(network.costs, tails, heads, stage))
        cap = int(min(network.caps[stage] / unit * (1 + _NOISE), 2**60))
        model.add(cp_model.LinearExpr.weighted_sum(used, counts.tolist()) <= cap)
    stages = np.flatnonzero(network.caps == np.inf).tolist() if network.by_stage else [-1]
    costs, unit = whole_costs(np.array([arc_costs(network.costs, tails, heads, stage) for stage in stages]))
    totals = [cp_model.LinearExpr.weighted_sum(used, row.tolist()) for row in costs]
    most = int(min(np.ceil(floor / unit * (1 - _NOISE)) - 1, network.nodes * int(costs.max())))
    if not network.by_stage:
        model.minimize(totals[0])
        model.proto.objective.domain.extend([min(0, most), most])
        return unit
    busiest = model.new_int_var(min(0, most), most, "")
    for total in totals:
        model.add(total <= busiest)
    model.minimize(busiest)
    return unit


def _keep_precedence(model: Any, network: Network, tails: Ints, heads: Ints, used: list[Any]) -> None:
    before = network.precedence.before
    earliest, latest = before.sum(axis=0).tolist(), (network.batches - 1 - before.sum(axis=1)).tolist()
    position = [model.new_int_var(earliest[node], latest[node], "") for node in range(network.batches)]
    for tail, head, arc in zip(tails.tolist(), heads.tolist(), used, strict=True):
        if head != network.depot:
            model.add(position[head] == (0 if tail == network.depot else position[tail] + 1)).only_enforce_if(
                arc
            )
    for earlier, later in network.precedence.pairs.tolist():
        model.add(position[earlier] < position[later])
