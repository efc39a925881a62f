"""The solvers that shopbound is raced against. Each takes whole costs, and gives a tour from node 0."""

import time
from dataclasses import dataclass

import elkai
import numpy as np
import pyvrp
from elkai._elkai import solve_problem
from ortools.constraint_solver import pywrapcp, routing_enums_pb2
from ortools.sat.python import cp_model
from pyvrp.stop import MaxRuntime


@dataclass
class Answer:
    tour: list[int] | None
    proved: bool = False
    seconds: float | None = None
    """Where the peer is not to be charged for writing out its input."""


def lkh(costs: np.ndarray, seconds: float) -> Answer:
    """One run, which has no time limit."""
    return Answer(elkai.DistanceMatrix(costs.tolist()).solve_tsp(runs=1)[:-1])


def tuned_lkh(costs: np.ndarray, trials: int) -> Answer:
    """With a short ascent and few trials, which is far sooner at nearly the same tour."""
    header = f"TYPE : ATSP\nDIMENSION : {len(costs)}\nEDGE_WEIGHT_TYPE : EXPLICIT\n"
    rows = "\n".join(" ".join(map(str, row)) for row in costs.tolist())
    problem = f"{header}EDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION\n{rows}\n"
    settings = f"RUNS = 1\nINITIAL_PERIOD = 100\nMAX_TRIALS = {trials}\nPROBLEM_FILE = :stdin:\n"
    began = time.perf_counter()
    tour = solve_problem(settings, problem)
    return Answer([node - 1 for node in tour], seconds=time.perf_counter() - began)


def py_vrp(costs: np.ndarray, seconds: float) -> Answer:
    places = range(len(costs))
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in places],
        clients=[pyvrp.Client(place) for place in places[1:]],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(1)],
        distance_matrices=[costs],
        duration_matrices=[np.zeros_like(costs)],
    )
    route = pyvrp.solve(data, MaxRuntime(seconds), collect_stats=False).best.routes()[0]
    return Answer([0, *(stop.idx + 1 for stop in route if stop.is_client())])


def guided_local_search(costs: np.ndarray, seconds: float) -> Answer:
    manager = pywrapcp.RoutingIndexManager(len(costs), 1, 0)
    routing = pywrapcp.RoutingModel(manager)
    routing.SetArcCostEvaluatorOfAllVehicles(routing.RegisterTransitMatrix(costs.tolist()))
    options = pywrapcp.DefaultRoutingSearchParameters()
    options.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    options.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    options.time_limit.FromMilliseconds(int(1000 * seconds))
    found = routing.SolveWithParameters(options)
    if found is None:
        return Answer(None)
    tour, index = [], routing.Start(0)
    while not routing.IsEnd(index):
        tour.append(manager.IndexToNode(index))
        index = found.Value(routing.NextVar(index))
    return Answer(tour)


def plain_circuit(costs: np.ndarray, seconds: float) -> Answer:
    """CP-SAT on every arc. Building the model comes on top of its time limit."""
    model = cp_model.CpModel()
    tails, heads = np.nonzero(~np.eye(len(costs), dtype=bool))
    used = [model.new_bool_var("") for _ in tails]
    model.add_circuit(list(zip(tails.tolist(), heads.tolist(), used, strict=True)))
    model.minimize(cp_model.LinearExpr.weighted_sum(used, costs[tails, heads].tolist()))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Answer(None)
    after, tour = heads[np.array(list(solver.response_proto.solution), dtype=bool)], [0]
    while len(tour) < len(costs):
        tour.append(int(after[tour[-1]]))
    return Answer(tour, status == cp_model.OPTIMAL)


PEERS = {
    "LKH-3, tuned": lambda costs, _: tuned_lkh(costs, 100),
    "LKH-3, by default": lkh,
    "PyVRP": py_vrp,
    "OR-Tools GLS": guided_local_search,
    "CP-SAT": plain_circuit,
}
