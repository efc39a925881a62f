from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shopbound.metaheuristics.operators import crossover, mutation, selection

# Meloni's parents, with the symbols counted from 0.
FIRST, SECOND = np.array([2, 1, 3, 4, 5, 6, 7]) - 1, np.array([4, 3, 1, 2, 5, 7, 6]) - 1


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def c1(first, second, cut):
    child = np.empty_like(first)
    crossover.c1(first, second, cut, child, np.ones(len(first), dtype=bool))
    return child


def c2(first, second, left, right, rng):
    child = np.empty_like(first)
    crossover.c2(first, second, left, right, child, np.ones(len(first), dtype=bool), rng)
    return child


def shares(draw, outcomes, draws=20_000):
    counts = Counter(draw() for _ in range(draws))
    assert set(counts) <= set(outcomes)
    return [counts[outcome] / draws for outcome in outcomes]


def test_c1_gives_the_offspring_that_meloni_prints():
    assert (c1(FIRST, SECOND, 3) + 1).tolist() == [2, 1, 3, 4, 5, 7, 6]
    assert (c1(SECOND, FIRST, 3) + 1).tolist() == [4, 3, 1, 2, 5, 6, 7]


def test_one_point_gives_the_illegitimate_offspring_that_meloni_prints():
    child = np.empty_like(FIRST)
    crossover.one_point(FIRST, SECOND, 3, child)
    assert (child + 1).tolist() == [2, 1, 3, 2, 5, 7, 6]


def test_c2_keeps_a_head_and_the_legitimate_tail_and_fills_the_gaps_at_random(rng):
    # The tail of the second parent is 2, 5, 7, 6, and the head has taken 2.
    children = {tuple(c2(FIRST, SECOND, 2, 3, rng) + 1) for _ in range(50)}
    assert children == {(2, 1, 3, 4, 5, 7, 6), (2, 1, 4, 3, 5, 7, 6)}


@given(st.integers(1, 12), st.integers(0, 10**6))
def test_the_children_of_permutations_are_permutations(length, seed):
    rng = np.random.default_rng(seed)
    first, second = rng.permutation(length), rng.permutation(length)
    assert sorted(c1(first, second, crossover.one_cut(length, rng))) == list(range(length))
    assert sorted(c2(first, second, *crossover.two_cuts(length, rng), rng)) == list(range(length))


def test_two_point_takes_the_middle_from_the_second_parent():
    child = np.empty_like(FIRST)
    crossover.two_point(FIRST, SECOND, 1, 3, child)
    assert (child + 1).tolist() == [2, 3, 1, 4, 5, 6, 7]
    assert crossover.shared_genes(child, FIRST) == 5


def test_cuts_fall_between_genes(rng):
    assert {crossover.one_cut(4, rng) for _ in range(100)} == {1, 2, 3}
    assert {crossover.two_cuts(4, rng) for _ in range(100)} == {(1, 2), (1, 3), (2, 3)}


@pytest.mark.parametrize(
    ("operator", "places", "expected"),
    [
        (mutation.exchange, (1, 3), [0, 3, 2, 1, 4]),
        (mutation.shift, (1, 3), [0, 2, 3, 1, 4]),
        (mutation.shift, (4, 0), [4, 0, 1, 2, 3]),
        (mutation.reverse, (), [4, 3, 2, 1, 0]),
    ],
)
def test_mutations(operator, places, expected):
    genes = np.arange(5)
    operator(genes, *places)
    assert genes.tolist() == expected


@pytest.mark.parametrize("kind", [bool, np.uint8])
def test_bits_flip_at_their_rate(kind, rng):
    bits = np.ones(20_000, dtype=kind)
    mutation.flip_bits(bits, 0.3, rng)
    assert bits.mean() == pytest.approx(0.7, abs=0.01)


def test_rank_selection_has_melonis_probabilities(rng):
    count = 5
    found = shares(lambda: selection.by_rank(count, rng), range(count))
    assert found == pytest.approx([2 * i / (count * (count + 1)) for i in range(count, 0, -1)], abs=0.01)
    assert found[0] == pytest.approx(2 / (count + 1), abs=0.01)  # the fittest
    assert found[2] == pytest.approx(1 / count, abs=0.01)  # the median


@pytest.mark.parametrize(
    ("weights", "expected"), [([1.0, 0.0, 3.0], [0.25, 0, 0.75]), ([0.0, 0.0, 0.0], [1 / 3] * 3)]
)
def test_roulette_follows_the_weights(weights, expected, rng):
    found = shares(lambda: selection.roulette(np.array(weights), rng), range(3), 6_000)
    assert found == pytest.approx(expected, abs=0.02)
