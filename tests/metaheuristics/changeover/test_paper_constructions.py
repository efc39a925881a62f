"""DOMWALKS, LFS, and the ants that follow LFS."""

import random

import numpy as np
import pytest
from changeover_papers import draw, from_pairs

import shopbound
from shopbound.data.changeover.network import Network
from shopbound.metaheuristics.changeover import domwalks, pheromone
from shopbound.metaheuristics.changeover.dispatching import empty_sequence, flexibility


def solve(instance, method, **settings):
    return shopbound.solve(instance, method, guide="none", time_limit=60, **settings)


def plain_lfs(instance):
    """The rule as it is worded, for two stages and distinct batches."""
    left, sequence, levels = list(instance.batches), [], instance.start

    def key(batch):
        setup = sum(map(lambda s, a, b: s.cost(a, b), instance.stages, levels or (), batch.levels))
        return setup, sum(any(map(str.__eq__, batch.levels, other.levels)) for other in left)

    while left:
        left.remove(chosen := min(left, key=key))
        sequence.append(chosen.id)
        levels = chosen.levels
    return tuple(sequence)


def test_flexibility_is_that_of_liaos_example():
    # The first batch is square and blue, the second square too, and the fourth blue too.
    network = Network(from_pairs("Sb Sk Ow Cb Ty Or"))
    assert flexibility(network.costs, empty_sequence(network), 0) == 2


@pytest.mark.parametrize("family", ["unit", "random"])
@pytest.mark.parametrize("rules", [{}, {"cyclic": True}, {"start": ["shape2", "color3"]}])
def test_lfs_is_the_rule_as_worded(family, rules):
    for seed in range(4):
        instance = shopbound.generate("changeover", family=family, levels=7, batches=20, seed=seed)
        sequence, expected = (
            solve(instance.replace(**rules), "lfs").solution.sequence,
            plain_lfs(instance.replace(**rules)),
        )
        first = sequence.index(expected[0]) if "cyclic" in rules else 0
        assert sequence[first:] + sequence[:first] == expected


def test_lfs_tries_another_first_batch_after_a_forbidden_change():
    stage = {"name": "color", "levels": ["dark", "light"], "setup": [[0, None], [1, 0]]}
    batches = [{"id": level, "levels": [level]} for level in stage["levels"]]
    result = solve(shopbound.Changeover(stages=[stage], batches=batches), "lfs")
    assert (result.solution.sequence, result.stop_reason) == (("light", "dark"), "finished")


def test_ants_improve_on_lfs():
    instance = shopbound.generate("changeover", levels=12, batches=50)
    assert solve(instance, "liao-aco", iterations=30).objective < solve(instance, "lfs").objective


def test_ants_take_costs_with_no_common_step_of_which_the_batches_pay_none():
    setup = [[0, 0, np.pi], [0, 0, np.e], [1, 1, 0]]
    stage = {"name": "color", "levels": ["a", "b", "c"], "setup": setup}
    instance = shopbound.Changeover(stages=[stage], batches=[{"id": v, "levels": [v]} for v in "ab"])
    assert solve(instance, "liao-aco", iterations=2).objective == 0


def test_pheromone_is_that_of_a_full_matrix():
    rng, nodes = np.random.default_rng(0), 9
    marked, full, row = pheromone.fresh_pheromone(nodes), np.ones((nodes, nodes)), np.zeros(nodes)
    for _ in range(40):
        order, (tail, head) = rng.permutation(nodes), rng.integers(nodes, size=2)
        pheromone.global_update(marked, order, 12.0, 0.1)
        full[np.roll(order, 1), order] = 0.9 * full[np.roll(order, 1), order] + 0.1 * 12
        pheromone.local_update(marked, tail, head, 0.2)
        full[tail, head] = 0.8 * full[tail, head] + 0.2
    for node in range(nodes):
        pheromone.pheromone_from(marked, node, row)
        assert row == pytest.approx(full[node])


def test_a_node_with_no_slot_left_forgets_its_faintest_arc():
    marked, row = pheromone.fresh_pheromone(40), np.zeros(40)
    for head in range(1, 34):
        pheromone.global_update(marked, np.array([0, head]), 2.0 if head == 7 else 3.0, 1.0)
    pheromone.pheromone_from(marked, 0, row)
    assert np.flatnonzero(row > 1).tolist() == [head for head in range(1, 34) if head != 7]


@pytest.mark.parametrize(
    ("pairs", "trails"),
    [
        ("Ax", 1),
        ("Ax Ay Az Aw", 1),  # a star
        ("Cy Ax Cz Bx By Dz", 1),  # a path
        ("Ax Ay Bx By Bz Bw Cz Cw", 1),  # two squares that share a vertex
        ("Ax By Cz", 3),
        ("Ax Ay Az Bx Cy Dz Bu Cv Dw", 2),  # three long legs
    ],
)
def test_domwalks_finds_the_fewest_trails_of_plain_graphs(pairs, trails):
    words = pairs.split()
    for seed in range(5):
        instance = from_pairs(" ".join(random.Random(seed).sample(words, len(words))))
        assert solve(instance, "domwalks").objective == (len(words) - 1) + (trails - 1)


def test_domwalks_runs_every_batch_under_the_rules_that_it_accepts():
    for seed in range(60):
        instance = shopbound.Changeover(**draw(seed, 2, ("setup", "precedence")))
        assert instance.violations(domwalks.domwalks(instance)) == [], seed


def test_domwalks_begins_at_the_start_levels():
    assert solve(from_pairs("Ax Bx By Cy", start=["C", "z"]), "domwalks").solution.sequence[0] == "b4"


def test_domwalks_refuses_precedence():
    assert "precedence" in domwalks.METHOD.why_not_applicable(from_pairs("Ax By", precedence=[["b1", "b2"]]))
