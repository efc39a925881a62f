"""Each way to finish a proof, alone and from a poor tour, against dynamic programming."""

import itertools
import random

import changeover_truth as truth
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import shopbound
from shopbound.core.run import Run
from shopbound.core.settings import Settings
from shopbound.data.changeover.costs import all_arcs
from shopbound.data.changeover.network import Network
from shopbound.models.changeover.assignment import assignment_bound
from shopbound.models.changeover.branch_and_cut import branch_and_cut
from shopbound.models.changeover.circuit import solve_core
from shopbound.models.changeover.dynamic_program import solve_by_prefixes
from shopbound.models.changeover.subtour_bound import SubtourBound
from shopbound.models.changeover.subtour_cuts import violated_sets
from shopbound.models.changeover.trail_bound import trail_bound


def new_run(instance):
    return Run(instance, Settings(time_limit=120, threads=1))


def by_trees(network, run, bound):
    for _ in branch_and_cut(bound.lp, bound.duals, run):
        pass


def by_prefixes(network, run, bound):
    solve_by_prefixes(network, run, bound.duals, 100_000)


def by_cp_sat(network, run, bound):
    floor, room = bound.duals.room_below(run, network.ceiling)
    solve_core(network, run, bound.duals.core(room).arcs, floor, {})


@pytest.mark.parametrize("finish", [by_trees, by_prefixes, by_cp_sat])
@pytest.mark.parametrize("seed", range(8))
def test_it_proves_the_optimum(finish, seed):
    instance, matrix, precedence = truth.clustered(seed, 11, pairs=1 + seed)
    network, run = Network(instance), new_run(instance)
    run.offer(network.solution(network.any_tour()))
    assignment = assignment_bound(network, run)
    bound = SubtourBound(network, assignment, assignment.duals, network.any_tour())
    best = truth.held_karp(matrix, precedence)
    assert all(duals.bound <= best for duals in bound.rounds(run))
    finish(network, run, bound)
    assert (run.objective, run.bound) == (best, best)


def test_the_room_is_that_of_the_floor_though_another_thread_finds_a_tour():
    network = Network(truth.clustered(0, 6)[0])
    duals = assignment_bound(network, new_run(network.instance)).duals

    class Racing(Run):
        """A tour arrives just after the first look."""

        def __getattribute__(self, name):
            value = super().__getattribute__(name)
            if name in ("objective", "cutoff"):
                self.offer(network.solution(network.any_tour()))
            return value

    floor, room = duals.room_below(Racing(network.instance), network.ceiling)
    assert duals.bound + room >= floor - 1


def test_cp_sat_finds_a_free_tour_below_a_tiny_floor():
    stage = {"name": "stage", "weight": 1e-9}
    batches = [{"id": f"b{k}", "levels": [f"L{k}"]} for k in range(3)]
    stage |= {"levels": ["L0", "L1", "L2"], "setup": [[0, 1, 1], [0, 0, 1], [1, 0, 0]]}
    network = Network(truth.build({"stages": [stage], "batches": batches}))
    run = new_run(network.instance)
    solve_core(network, run, np.flatnonzero(all_arcs(network.costs) == 0), 1e-9, {})
    assert (run.objective, run.bound) == (0, 0)


@pytest.mark.parametrize("family", ["unit", "random", "paint"])
def test_the_assignment_bound_is_scipys(family):
    instance = shopbound.generate("changeover", family=family, levels=25, batches=120)
    network = Network(instance)
    matrix = all_arcs(network.costs)
    expected = matrix[linear_sum_assignment(matrix)].sum()
    assert assignment_bound(network, new_run(instance)).duals.bound == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(30))
def test_a_violated_set_is_found_whenever_there_is_one(seed):
    rng, nodes = np.random.default_rng(seed), 8
    orders = [rng.permutation(nodes) for _ in range(2)]
    # Each order is one tour or two subtours, so every node is entered and left once.
    cycles = [part for order in orders for part in np.split(order, [rng.choice([2, 3, 4, nodes])])]
    tails, heads = np.concatenate(cycles), np.concatenate([np.roll(cycle, -1) for cycle in cycles])
    flow = np.repeat([0.7, 0.3], nodes)

    def leaving(inside):
        return flow[inside[tails] & ~inside[heads]].sum()

    sets = [np.array(flags) for flags in itertools.product([False, True], repeat=nodes)]
    found = violated_sets(nodes, tails, heads, flow)
    assert all(leaving(inside) < 0.999 for inside in found)
    assert bool(found) == any(leaving(inside) < 0.999 for inside in sets[1:-1])


@pytest.mark.parametrize(
    "rules", [{}, {"cyclic": True}, {"start": ["L0", "L1"]}, {"objective": "max"}], ids=str
)
@pytest.mark.parametrize("seed", range(12))
def test_the_trail_bound_is_valid(seed, rules):
    rng = random.Random(seed)
    pairs = rng.sample(list(itertools.product(range(5), repeat=2)), 6)
    described = {
        "stages": [{"name": "shape", "weight": rng.choice([1, 1, 3])}, {"name": "color"}],
        "batches": [{"id": f"b{k}", "levels": [f"L{a}", f"L{b}"]} for k, (a, b) in enumerate(pairs)],
        **rules,
    }
    run = new_run(truth.build(described))
    trail_bound(Network(run.ledger.instance, merge_twins=True), run)
    best = truth.optimum(described)
    assert best / 2 <= run.bound <= best
