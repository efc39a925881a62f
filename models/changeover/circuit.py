"""An exact solve with CP-SAT's circuit constraint, on the arcs that reduced costs cannot rule out."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from shopbound.core.arrays import Flags, Floats, Ints
from shopbound.core.errors import InvalidSolution
from shopbound.core.run import Run
from shopbound.core.steps import NOISE
from shopbound.data.changeover.costs import arc_costs
from shopbound.data.changeover.network import Network
from shopbound.models.solvers.backends import guarded
from shopbound.models.solvers.cp_sat import NO_PRESOLVE, SafeModel, solve_model
from shopbound.models.solvers.program import Listener, Outcome
from shopbound.models.solvers.whole_numbers import whole_counts

SOURCE = "CP-SAT after reduced-cost elimination"


def solve_core(network: Network, run: Run, arcs: Ints, floor: float, options: Mapping[str, Any]) -> Outcome:
    """Looks for a tour on `arcs` that costs less than `floor`, as no tour with another arc may."""
    arcs = arcs[_affordable(network, *np.divmod(arcs, network.nodes), floor)]
    tails, heads = np.divmod(arcs, network.nodes)
    if min(len(np.unique(tails)), len(np.unique(heads))) < network.nodes:
        outcome = Outcome("infeasible")  # the circuit constraint would skip a node without arcs
    else:
        model = SafeModel()
        used = [model.new_bool_var("") for _ in arcs]
        model.add_circuit(list(zip(tails.tolist(), heads.tolist(), used, strict=True)))
        if network.instance.precedence:
            _keep_precedence(model, network, tails, heads, used)
        # Where costs must be rounded, a whole tour loses less than a quarter of the proof's slack.
        unit = _minimise(model, network, tails, heads, used, floor, run.ledger.tolerance / 4 / network.nodes)

        def offer(values: Floats) -> None:
            chosen = values[: len(arcs)] > 0.5
            try:
                run.offer(network.solution(network.tour_along(heads[chosen])))
            except InvalidSolution:  # costs that were rounded down can slip under a cap
                return

        listener = Listener(offer, lambda bound: run.prove(min(floor, bound * unit), SOURCE))
        outcome = guarded("cp-sat", run, listener, lambda: solve_model(model, run, listener, options))
        if outcome.status == "infeasible" and run.solution is None:  # a verdict that no tour can check
            plain = {**options, **NO_PRESOLVE}
            outcome = guarded("cp-sat", run, listener, lambda: solve_model(model, run, listener, plain))
    if outcome.status == "infeasible":
        run.prove(floor, SOURCE)
    return outcome


def _affordable(network: Network, tails: Ints, heads: Ints, floor: float) -> Flags:
    """Arcs that alone pass neither the floor nor a cap. A far dearer one would coarsen the unit of cost."""
    stages = (
        enumerate(np.where(network.caps < np.inf, network.caps, floor)) if network.by_stage else [(-1, floor)]
    )
    fits = [arc_costs(network.costs, tails, heads, stage) <= limit * (1 + NOISE) for stage, limit in stages]
    return np.asarray(np.all(fits, axis=0))


def _minimise(
    model: SafeModel, network: Network, tails: Ints, heads: Ints, used: list[Any], floor: float, share: float
) -> float:
    """Sets the objective, and returns the unit that it counts in. Each cap counts in a unit of its own.

    A cost may be rounded down by `share` of the floor, or of its cap.
    """
    for stage in np.flatnonzero(network.caps < np.inf).tolist():
        cap = network.caps[stage]
        counts, unit = whole_counts(arc_costs(network.costs, tails, heads, stage), share * cap)
        model.add(model.total(used, counts.tolist()) <= int(min(cap / unit * (1 + NOISE), 2**60)))
    stages = np.flatnonzero(network.caps == np.inf).tolist() if network.by_stage else [-1]
    costs = np.array([arc_costs(network.costs, tails, heads, stage) for stage in stages])
    counts, unit = whole_counts(costs, share * min(floor, network.nodes * costs.max()))
    totals = [model.total(used, row.tolist()) for row in counts]
    most = int(min(np.floor(floor / unit * (1 + NOISE)), network.nodes * int(counts.max())))
    if len(totals) == 1:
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
