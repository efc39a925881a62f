"""The dominating-trail model of two unit stages, of a size linear in the number of batches.

A sequence is a set of edge-disjoint trails in the level graph. Each batch is walked by a trail, or hung
on a vertex that a trail visits. A stage's level stays put during a visit, which makes its changes linear.
"""

from typing import Any

import pyomo.environ as pyo

from shopbound.core.method import Formulation, Model, Parameters
from shopbound.data.changeover import Changeover
from shopbound.data.changeover.level_graph import START, LevelGraph, why_no_level_graph
from shopbound.models.changeover.stage_counts import minimise_busiest_stage, weighted_changes
from shopbound.models.changeover.trail_values import decode, encode, spanning_forest
from shopbound.models.solvers.bridge import declare_grid

MOST_BATCHES = 10_000


def why_not_applicable(instance: Changeover) -> str | None:
    if why := why_no_level_graph(instance):
        return why
    if instance.cyclic:
        return "it cannot close a cyclic sequence"
    if len(instance.batches) > MOST_BATCHES:
        return f"it takes at most {MOST_BATCHES:,} batches, not {len(instance.batches):,}"
    return None


def formulate(instance: Changeover, _: Parameters) -> Model:
    model, graph = pyo.ConcreteModel(name="trails"), LevelGraph(instance)
    _add_variables(model, graph)
    _dominate_every_edge(model, graph)
    _pair_edges_into_visits(model, graph)
    _connect_visits_to_trail_ends(model, graph)
    _count_changes(model, graph)
    if graph.has_start:
        _begin_at_the_start(model, graph)
    if instance.objective == "max":
        minimise_busiest_stage(model, instance)
    else:
        # Both stages change between trails. Side by side, the quicker of the two changes is free.
        overlap = min(stage.weight for stage in instance.stages) if instance.combine == "max" else 0
        model.cost = pyo.Objective(expr=sum(weighted_changes(model, instance)) - overlap * (model.trails - 1))
    return model


def _add_variables(model: Model, graph: LevelGraph) -> None:
    edges, counts = len(graph.ends), pyo.NonNegativeIntegers
    model.edges, model.vertices = pyo.RangeSet(0, edges - 1), pyo.RangeSet(0, len(graph.edges_at) - 1)
    model.stages = pyo.RangeSet(0, 1)
    model.walked = pyo.Var(model.edges, domain=pyo.Binary)
    model.hung = pyo.Var(model.edges, model.stages, domain=pyo.Binary)
    model.visited = pyo.Var(model.vertices, domain=pyo.Binary)
    model.visits = pyo.Var(
        model.vertices, domain=counts, bounds=lambda _, v: (0, len(graph.edges_at[v]) // 2 + 1)
    )
    # Two trails that end at one vertex can be joined, so only a closed trail needs two ends there.
    model.ends = pyo.Var(model.vertices, domain=counts, bounds=(0, 2))
    model.trails = pyo.Var(domain=counts, bounds=(1, edges))
    model.changes = pyo.Var(model.stages, domain=counts, bounds=(0, edges - 1))


def _dominate_every_edge(model: Model, graph: LevelGraph) -> None:
    model.run_once = pyo.Constraint(
        model.edges, rule=lambda m, e: m.walked[e] + m.hung[e, 0] + m.hung[e, 1] == 1
    )
    model.dominated = pyo.Constraint(
        model.edges,
        model.stages,
        rule=lambda m, e, s: m.walked[e] + m.hung[e, s] <= m.visited[graph.ends[e][s]],
    )


def _pair_edges_into_visits(model: Model, graph: LevelGraph) -> None:
    model.parity = pyo.Constraint(
        model.vertices,
        rule=lambda m, v: sum(m.walked[e] for e in graph.edges_at[v]) + m.ends[v] == 2 * m.visits[v],
    )
    model.has_a_visit = pyo.Constraint(model.vertices, rule=lambda m, v: m.visited[v] <= m.visits[v])
    model.ends_are_visits = pyo.Constraint(model.vertices, rule=lambda m, v: m.ends[v] <= 2 * m.visited[v])
    model.two_ends_each = pyo.Constraint(expr=sum(model.ends.values()) == 2 * model.trails)


def _connect_visits_to_trail_ends(model: Model, graph: LevelGraph) -> None:
    """Each visited vertex draws one unit of flow, from a trail's end, along walked edges."""
    components = [
        [stop.vertex for stop in tree] for tree in spanning_forest(graph, model.vertices, model.edges)
    ]
    size = {v: len(component) for component in components for v in component}
    room = [size[ends[0]] - 1 for ends in graph.ends]
    model.flow = pyo.Var(model.edges, bounds=lambda _, e: (-room[e], room[e]))  # from the first stage's end
    model.supply = pyo.Var(model.vertices, bounds=lambda _, v: (0, size[v]))
    for variable in (*model.flow.values(), *model.supply.values()):
        declare_grid(model, variable)

    def balance(m: Model, v: int) -> Any:
        inward = 1 if graph.stage_of[v] else -1
        return m.supply[v] + sum(inward * m.flow[e] for e in graph.edges_at[v]) == m.visited[v]

    model.balance = pyo.Constraint(model.vertices, rule=balance)
    model.supplied_at_ends = pyo.Constraint(
        model.vertices, rule=lambda m, v: m.supply[v] <= size[v] * m.ends[v]
    )
    model.flows_on = pyo.Constraint(model.edges, rule=lambda m, e: m.flow[e] <= room[e] * m.walked[e])
    model.flows_back = pyo.Constraint(model.edges, rule=lambda m, e: -m.flow[e] <= room[e] * m.walked[e])
    model.trail_in_each_component = pyo.Constraint(
        range(len(components)), rule=lambda m, c: sum(m.ends[v] for v in components[c]) >= 2
    )


def _count_changes(model: Model, graph: LevelGraph) -> None:
    """A stage holds one level for each visit to its side, and for each batch hung on the other side."""

    def counted(m: Model, s: int) -> Any:
        visits = sum(m.visits[v] for v in m.vertices if graph.stage_of[v] == s)
        return m.changes[s] == visits + sum(m.hung[e, 1 - s] for e in m.edges) - 1

    model.counted = pyo.Constraint(model.stages, rule=counted)


def _begin_at_the_start(model: Model, graph: LevelGraph) -> None:
    model.start_is_hung = pyo.Constraint(expr=model.walked[START] == 0)
    model.start_is_first = pyo.Constraint(
        model.stages, rule=lambda m, s: m.hung[START, s] <= m.ends[graph.ends[START][s]]
    )


METHOD = Formulation(
    summary="The dominating-trail model, for two stages without a matrix.",
    parameters=Parameters,
    why_not_applicable=why_not_applicable,
    formulate=formulate,
    encode=encode,
    decode=decode,
)
