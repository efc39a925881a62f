"""From a sequence to the variables of the dominating-trail model, and back."""

from collections import Counter
from collections.abc import Container, Iterable
from itertools import pairwise

from shopbound.core.method import Model
from shopbound.data.changeover import BatchSequence, Changeover
from shopbound.data.changeover.level_graph import START, LevelGraph, Stop
from shopbound.models.changeover.stage_counts import encode_changes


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
