"""The dominating-trail model of two unit stages, of a size linear in the number of batches.

A sequence is a set of edge-disjoint trails in the level graph. Each batch is walked by a trail, or hung
on a vertex that a trail visits. A stage's level stays put during a visit, which makes its changes linear.
"""

from collections import Counter
from collections.abc import Container, Iterable
from itertools import pairwise
from typing import Any

import pyomo.environ as pyo

from shopbound.core.method import Formulation, Model, Parameters, numbered
from shopbound.data.changeover import BatchSequence, Changeover
from shopbound.data.changeover.level_graph import START, LevelGraph, Stop, why_no_level_graph
from shopbound.models.changeover.stage_counts import encode_changes, minimise_busiest_stage, weighted_changes
from shopbound.models.solvers.bridge import declare_grid

MOST_BATCHES = 10_000  # the model is linear in the batches, but Pyomo builds it in Python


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


def spanning_forest(graph: LevelGraph, roots: Iterable[int], edges: Container[int]) -> list[list[Stop]]:
    """A tree from each root that no earlier tree reaches. Parents come before their children."""
    forest, reached = [], set()
    for root in roots:
        if root in reached:
            continue
        reached.add(root)
        forest.append(tree := [Stop(-1, root)])
        for _, vertex in tree:
            for edge in graph.edges_at[vertex]:
                if edge in edges and (beyond := graph.across(edge, vertex)) not in reached:
                    reached.add(beyond)
                    tree.append(Stop(edge, beyond))
    return forest


def encode(model: Model, instance: Changeover, solution: BatchSequence) -> None:
    graph = LevelGraph(instance)
    walked, hung_on, ends = _as_trails(graph, graph.edge_order(solution))
    changes = [-1, -1]
    for edge in walked:
        model.walked[edge].value = 1
    for edge, vertex in hung_on.items():
        model.hung[edge, graph.stage_of[vertex]].value = 1
        changes[1 - graph.stage_of[vertex]] += 1
    for vertex, edges in enumerate(graph.edges_at):
        visits = (len(walked.intersection(edges)) + ends[vertex]) // 2
        model.visits[vertex].value, model.visited[vertex].value = visits, min(visits, 1)
        model.ends[vertex].value = ends[vertex]
        changes[graph.stage_of[vertex]] += visits
    model.trails.value = ends.total() // 2
    encode_changes(model, instance, changes)
    for tree in spanning_forest(graph, ends, walked):
        drawn = Counter(vertex for _, vertex in tree)
        for edge, vertex in reversed(tree[1:]):
            model.flow[edge].value = drawn[vertex] if graph.stage_of[vertex] else -drawn[vertex]
            drawn[graph.across(edge, vertex)] += drawn[vertex]
        model.supply[tree[0].vertex].value = len(tree)


def _as_trails(graph: LevelGraph, order: list[int]) -> tuple[set[int], dict[int, int], Counter[int]]:
    """The edges walked, the vertex that each other edge hangs on, and the trail ends at each vertex."""
    shared = [set(graph.ends[a]) & set(graph.ends[b]) for a, b in pairwise(order)]
    walked, hung_on, ends = set(), {}, Counter[int]()
    for edge, before, after in zip(order, [set(), *shared], [*shared, set()], strict=True):
        if len(before | after) == 2:
            walked.add(edge)
        else:
            hung_on[edge] = min(before | after or graph.ends[edge])
            ends[hung_on[edge]] += (not before) + (not after)
    joined = Counter({vertex: 2 - count % 2 for vertex, count in ends.items() if count})
    return walked, hung_on, joined


def decode(model: Model, instance: Changeover) -> BatchSequence:
    graph = LevelGraph(instance)
    hung = [
        [edge for edge in edges if model.hung[edge, stage].value]
        for stage, edges in zip(graph.stage_of, graph.edges_at, strict=True)
    ]
    ends = [vertex for vertex, count in model.ends.items() for _ in range(round(count.value))]
    if graph.has_start:
        ends.sort(key=lambda vertex: START in hung[vertex])
    walked = [edge for edge, variable in model.walked.items() if variable.value]
    return graph.solution(_euler_trails(graph, walked, ends), hung)


def _euler_trails(graph: LevelGraph, walked: list[int], ends: list[int]) -> list[Stop]:
    """Hierholzer's circuit through a hub that is linked to every trail end. It begins at the last end."""
    hub = len(graph.edges_at)
    links = {edge: graph.ends[edge] for edge in walked} | {-1 - k: [hub, end] for k, end in enumerate(ends)}
    unused: list[list[int]] = [[] for _ in range(hub + 1)]
    for link, vertices in links.items():
        for vertex in vertices:
            unused[vertex].append(link)
    path, circuit = [Stop(-1, hub)], []
    while path:
        vertex = path[-1].vertex
        if not unused[vertex]:
            circuit.append(path.pop())
        elif (link := unused[vertex].pop()) in links:
            path.append(Stop(link, sum(links.pop(link)) - vertex))
    return [Stop(max(via, -1), vertex) for via, vertex in reversed(circuit) if vertex != hub]


def indices(instance: Changeover) -> dict[str, dict[Any, int]]:
    graph, stages = LevelGraph(instance), [stage.name for stage in instance.stages]
    edge_of = {batch: edge for edge, batches in enumerate(graph.batches) for batch in batches}
    vertex_of = {
        (stage, level): vertex
        for batch in instance.batches
        for stage, level, vertex in zip(stages, batch.levels, graph.ends[edge_of[batch.id]], strict=True)
    }
    return {"batch": edge_of, "stage": numbered(stages), "level": vertex_of}


METHOD = Formulation(
    summary="The dominating-trail model, for two stages without a matrix.",
    parameters=Parameters,
    why_not_applicable=why_not_applicable,
    formulate=formulate,
    indices=indices,
    encode=encode,
    decode=decode,
)
