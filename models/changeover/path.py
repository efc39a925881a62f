"""`path`: a Hamiltonian path through the batches, closed into a tour by a depot.

One unit of flow goes from the first node to each other, which rules out subtours in a compact model.
"""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from shopbound.core.method import Formulation, Model, Parameters, numbered
from shopbound.data.changeover import BatchSequence, Changeover
from shopbound.data.changeover.costs import all_arcs, arc_costs
from shopbound.data.changeover.network import Network
from shopbound.data.changeover.obstacles import NO_PLAIN_REASON, obstacle
from shopbound.data.changeover.precedence import find_cycle
from shopbound.models.solvers.bridge import declare_cost, declare_grid

MOST_BATCHES = 450  # two variables for each pair of batches, each built in Python


def why_not_applicable(instance: Changeover) -> str | None:
    if (count := len(instance.batches)) > MOST_BATCHES:
        size = f"{2 * count**2:,} variables; the limit is {MOST_BATCHES} batches"
        return f"{count:,} batches make it too large to build ({size})"
    return None


def formulate(instance: Changeover, _: Parameters) -> Model:
    model = pyo.ConcreteModel(name="path")
    # Precedence in a circle has no closure to bar arcs with. Its rows alone make the model infeasible.
    circular = find_cycle(instance.precedence or ())
    model.network = network = Network(instance.replace(precedence=None) if circular else instance)
    _add_variables(model, network)
    _enter_and_leave_once(model)
    _connect_by_flow(model, network)
    _forbid_pairs_and_closed_levels(model, network)
    _keep_precedence(model, instance, network)
    _minimise(model, network)
    return model


def _add_variables(model: Model, network: Network) -> None:
    allowed = all_arcs(network.costs) < np.inf
    allowed[0, 0] = network.nodes == 1
    model.depot = None if network.depot < 0 else network.depot
    model.nodes = pyo.RangeSet(0, network.nodes - 1)
    model.arcs = pyo.Set(dimen=2, initialize=list(map(tuple, np.argwhere(allowed).tolist())))
    model.heads_of = [np.flatnonzero(row).tolist() for row in allowed]
    model.tails_of = [np.flatnonzero(column).tolist() for column in allowed.T]
    model.follows = pyo.Var(model.arcs, domain=pyo.Binary)
    model.flow = pyo.Var(model.arcs, bounds=(0, network.nodes - 1))  # the nodes still to come
    for variable in model.flow.values():
        declare_grid(model, variable)
    model.one = pyo.Var(bounds=(1, 1), domain=pyo.Integers)  # keeps a row without arcs a row


def _enter_and_leave_once(model: Model) -> None:
    model.leave = pyo.Constraint(
        model.nodes, rule=lambda m, i: _equals(sum(m.follows[i, j] for j in m.heads_of[i]), m)
    )
    model.enter = pyo.Constraint(
        model.nodes, rule=lambda m, j: _equals(sum(m.follows[i, j] for i in m.tails_of[j]), m)
    )


def _equals(total: Any, model: Model) -> Any:
    """total = 1. Pyomo refuses a row without variables, so a node without arcs gets `one` = 0."""
    return model.one == 0 if isinstance(total, int) else total == 1


def _inflow(model: Model, node: int) -> Any:
    return sum(model.flow[tail, node] for tail in model.tails_of[node])


def _connect_by_flow(model: Model, network: Network) -> None:
    first = max(network.depot, 0)

    def capacity(m: Model, i: int, j: int) -> Any:
        most = 0 if j == first else network.nodes - 1 - (i != first)
        return m.flow[i, j] <= most * m.follows[i, j]

    def keeps_a_unit(m: Model, node: int) -> Any:
        return _equals(_inflow(m, node) - sum(m.flow[node, head] for head in m.heads_of[node]), m)

    model.capacity = pyo.Constraint(model.arcs, rule=capacity)
    model.keeps_a_unit = pyo.Constraint([node for node in model.nodes if node != first], rule=keeps_a_unit)


def _forbid_pairs_and_closed_levels(model: Model, network: Network) -> None:
    """The subtour cuts that matter most, which flows alone hardly enforce."""
    pairs = [(i, j) for i, j in model.arcs if i < j and (j, i) in model.arcs and network.nodes > 2]
    model.no_pair = pyo.Constraint(pairs, rule=lambda m, i, j: m.follows[i, j] + m.follows[j, i] <= 1)
    model.level_is_left = pyo.ConstraintList()
    for levels in network.level[: network.batches].T:
        for level in np.flatnonzero(np.bincount(levels) > 2):
            inside = set(np.flatnonzero(levels == level).tolist())
            ways_out = [model.follows[i, j] for i in inside for j in model.heads_of[i] if j not in inside]
            if ways_out:
                model.level_is_left.add(sum(ways_out) >= 1)


def _keep_precedence(model: Model, instance: Changeover, network: Network) -> None:
    """More flow enters a batch that runs earlier."""
    node = {batch.id: k for k, batch in enumerate(instance.batches)}
    stated = sorted({(node[a], node[b]) for a, b in instance.precedence or ()})
    pairs = list(map(tuple, network.precedence.pairs.tolist())) or stated
    model.precedes = pyo.Constraint(pairs, rule=lambda m, a, b: _inflow(m, a) >= _inflow(m, b) + m.one)


def _minimise(model: Model, network: Network) -> None:
    tails, heads = np.array(list(model.arcs), dtype=np.int64).reshape(-1, 2).T.copy()

    def total(costs: Any) -> Any:
        return sum(cost * arc for cost, arc in zip(costs.tolist(), model.follows.values(), strict=True))

    stages = range(len(network.caps)) if network.by_stage else [-1]
    costs = np.array([arc_costs(network.costs, tails, heads, stage) for stage in stages])
    if not network.by_stage:
        model.cost = pyo.Objective(expr=total(costs[0]) + 0 * model.one)
        return
    model.stage_total = pyo.Expression(stages, rule=lambda _, stage: total(costs[stage]))
    model.busiest = pyo.Var(bounds=(0, network.nodes * float(costs.max(initial=0))))
    declare_cost(model, model.busiest, network.instance._step())
    model.no_stage_is_busier = pyo.Constraint(stages, rule=lambda m, stage: m.stage_total[stage] <= m.busiest)
    model.cost = pyo.Objective(expr=model.busiest)


def encode(model: Model, instance: Changeover, solution: BatchSequence) -> None:
    tour = model.network.from_first_node(model.network.tour(solution)).tolist()
    for variable in (*model.follows.values(), *model.flow.values()):
        variable.value = 0
    for step, arc in enumerate(zip(tour, tour[1:] + tour[:1], strict=True)):
        model.follows[arc].value, model.flow[arc].value = 1, len(tour) - 1 - step
    model.one.value = 1
    if model.network.by_stage:
        model.busiest.set_value(max(map(pyo.value, model.stage_total.values())), skip_validation=True)


def decode(model: Model, instance: Changeover) -> BatchSequence:
    network: Network = model.network
    after = np.array([head for (_, head), arc in model.follows.items() if arc.value > 0.5])
    return network.solution(network.tour_along(after))


def indices(instance: Changeover) -> dict[str, dict[Any, int]]:
    return {"batch": numbered(batch.id for batch in instance.batches)}


METHOD = Formulation(
    summary="The Hamiltonian-path model, with connectivity by flows. It keeps every rule.",
    parameters=Parameters,
    why_not_applicable=why_not_applicable,
    formulate=formulate,
    indices=indices,
    encode=encode,
    decode=decode,
    explain=lambda instance, _: obstacle(instance) or NO_PLAIN_REASON,
)
