import itertools
from collections import Counter

import numpy as np
import pytest
from changeover_papers import from_pairs

import shopbound
from shopbound.data.changeover.instance import MOST_BATCHES
from shopbound.data.changeover.network import Network
from shopbound.metaheuristics.changeover.meloni_ga import reproduction, scheme
from shopbound.metaheuristics.changeover.meloni_ga.parameters import GaParameters
from shopbound.metaheuristics.changeover.meloni_ga.population import (
    GENE,
    admit,
    mean_cost,
    merge,
    populate,
    select_parent,
)
from shopbound.metaheuristics.changeover.meloni_ga.scheme import Progress
from shopbound.metaheuristics.changeover.meloni_ga.upper_bound import grouping_bound

UNIT = shopbound.generate("changeover", family="unit", levels=15, batches=40)
CYCLE = Network(from_pairs("Ax Bx Cx Dx Ex Fx", cyclic=True))


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def population_of(costs, room=None):
    """Each member's order is its cost, so that it can be told apart."""
    return populate([np.array([cost]) for cost in costs], costs, room or len(costs), 0.5)


def members(population):
    return population.orders[population.ranked[: population.size[0]], 0].tolist()


def solve(instance, **settings):
    return shopbound.solve(instance, "meloni-ga", guide="none", time_limit=60, **settings)


@pytest.fixture
def phases(monkeypatch):
    """The iterations of each (is for MiMS, is merged) phase, in the order in which they ran."""
    counts = Counter()

    def evolve(costs, operators, population, iterations, matings, rng):
        merged = matings == 50
        counts[operators.by_stage, merged] += iterations if merged else iterations / 2
        reproduction.evolve(costs, operators, population, iterations, matings, rng)

    monkeypatch.setattr(scheme, "evolve", evolve)
    return counts


def test_the_first_parent_is_drawn_by_rank_among_those_better_than_average(rng):
    population = population_of([30, 1, 2, 3, 20, 10])
    drawn = Counter(select_parent(population, mean_cost(population), rng) for _ in range(10_000))
    shares = {population.orders[member, 0]: count / 10_000 for member, count in drawn.items()}
    assert shares == pytest.approx({1: 0.4, 2: 0.3, 3: 0.2, 10: 0.1}, abs=0.015)


def test_a_child_replaces_a_bad_member_drawn_by_rank(rng):
    replaced = Counter()
    for _ in range(1500):
        population = population_of([1, 2, 3, 20, 30])
        admit(population, GENE([25]), 25.0, mean_cost(population), rng)
        assert members(population) == population.cost.tolist() == sorted(members(population))
        replaced.update({1, 2, 3, 20, 30} - set(members(population)))
    assert replaced == pytest.approx({30: 1000, 20: 500}, abs=60)


def test_a_population_grows_while_there_is_room_and_never_loses_its_fittest(rng):
    population = population_of([5, 5], room=3)
    admit(population, GENE([4]), 4.0, 5.0, rng)
    assert members(population) == [4, 5, 5]
    for _ in range(20):
        admit(population, GENE([9]), 9.0, 0.0, rng)
    assert members(population) == [4, 9, 9]


def test_a_gene_holds_any_batch():
    assert np.iinfo(GENE).max > MOST_BATCHES


def test_a_merge_keeps_the_best_distinct_members():
    assert members(merge([population_of([1, 1, 7]), population_of([1, 4, 4])], 0.1)) == [1, 4, 7]
    assert members(merge([population_of([1, 5, 7]), population_of([2, 3, 9])], 0.1)) == [1, 2, 3]


@pytest.mark.parametrize(("similarity", "is_reversed"), [(0.9, True), (1.0, False)])
def test_one_of_two_identical_parents_is_reversed(similarity, is_reversed, rng):
    operators, parent = (
        reproduction.new_operators(CYCLE, GaParameters(similarity=similarity), False),
        np.arange(6, dtype=GENE),
    )
    reproduction.cross(operators, parent, parent, rng)
    assert operators.children[1][0] == (5 if is_reversed else 0)
    assert parent.tolist() == list(range(6))


@pytest.mark.parametrize(("costs", "rate"), [([10, 20], 0.5 * 0.99), ([100, 101], 0.035)])
def test_the_mutation_rate_falls_until_diversity_is_lost(costs, rate):
    population = population_of(costs)
    reproduction.adapt_mutation_rate(reproduction.new_operators(CYCLE, GaParameters(), False), population)
    assert population.mutation_rate[0] == pytest.approx(rate)


@pytest.mark.parametrize(
    ("name", "outcomes"), [("exchange", 6), ("shift", 9), ("reversal", 1), ("random", 13)]
)
def test_each_mutation_can_be_chosen(name, outcomes, rng):
    kind, seen = reproduction.new_operators(CYCLE, GaParameters(mutation=name), False).mutation, set()
    for _ in range(500):
        reproduction.mutate(genes := np.arange(4, dtype=GENE), kind, rng)
        seen.add(tuple(genes))
    assert len(seen) == outcomes


@pytest.mark.parametrize("rules", [{}, {"cyclic": True}, {"start": ("shape1", "color3")}])
@pytest.mark.parametrize("family", ["unit", "random", "paint"])
def test_the_upper_bound_is_the_mean_of_the_grouped_sequences(family, rules):
    instance = shopbound.generate("changeover", family=family, levels=3, batches=6, seed=1).replace(**rules)
    costs = {
        order: instance.score({"sequence": [batch.id for batch in order]})
        for order in itertools.permutations(instance.batches)
    }

    def grouped_by(stage):
        levels = len({batch.levels[stage] for batch in instance.batches})
        runs = (len(list(itertools.groupby(batch.levels[stage] for batch in order))) for order in costs)
        return [cost for cost, count in zip(costs.values(), runs, strict=True) if count == levels]

    bound = grouping_bound(Network(instance))
    assert bound in [pytest.approx(np.mean(grouped_by(stage))) for stage in range(2)]
    assert bound >= min(costs.values())


def test_there_is_no_upper_bound_under_precedence_or_without_shared_levels():
    assert grouping_bound(Network(UNIT.replace(precedence=[("b1", "b2")]))) is None
    assert grouping_bound(CYCLE) is None


@pytest.mark.parametrize("family", ["unit", "random", "paint"])
def test_the_populations_merge_once_both_means_are_under_the_bound(family, phases, monkeypatch):
    instance, means = shopbound.generate("changeover", family=family, levels=15, batches=40), []

    def watched_merge(pair, rate):
        means.extend(map(mean_cost, pair))
        return merge(pair, rate)

    monkeypatch.setattr(scheme, "merge", watched_merge)
    solve(instance, iterations=1500)  # fewer than a stall takes
    assert 0 < phases[False, False] < 1500 == phases.total()
    assert max(means) <= grouping_bound(Network(instance))


@pytest.mark.parametrize(
    "instance", [UNIT.replace(precedence=[("b1", "b2")]), UNIT.replace(combine="max")], ids=["none", "weak"]
)
def test_without_a_telling_bound_they_merge_on_a_stall(instance, phases):
    solve(instance, iterations=400)
    assert phases == {(False, False): 400}
    solve(instance, iterations=2000, parameters={"stall": 50})
    assert phases[False, True] >= 50


@pytest.mark.parametrize(("counted", "has_stalled"), [("best", True), ("mean", False)])
def test_a_lower_mean_can_count_as_progress(counted, has_stalled):
    progress = Progress(GaParameters(stall=10, progress=counted))
    assert [progress.record(5, 7.0, mean) for mean in (9.0, 8.5, 8.0)] == [True, False, False]
    assert progress.has_stalled() == has_stalled
    progress.record(5, 7.0, 9.0), progress.record(5, 7.0, 8.5)  # no lower than it has been
    assert progress.has_stalled()


def test_a_stall_can_be_counted_in_seconds():
    parameters = {"stall": 10**9, "stall_seconds": 1e-9}
    assert solve(UNIT, parameters=parameters).stop_reason == "stall"
    assert solve(UNIT, parameters=parameters, upper_bound=1, iterations=120).stop_reason == "iterations"


def test_an_iteration_scores_as_many_offspring_as_a_population_has_room_for(monkeypatch):
    admitted = []
    monkeypatch.setattr(scheme, "evolve", reproduction.evolve.py_func)
    monkeypatch.setattr(reproduction, "admit", lambda *arguments: admitted.append(arguments[2]))
    result = solve(UNIT, parameters={"stall": 2, "population": 20})
    assert len(admitted) == 20 * result.iterations > 0


def test_mims_follows_a_mits_stage(phases):
    result = solve(UNIT.replace(objective="max"), parameters={"stall": 50})
    assert list(phases) == [(False, False), (False, True), (True, False), (True, True)]
    assert (result.stop_reason, result.iterations) == ("stall", phases.total())


def test_mits_leaves_half_of_the_iterations_to_mims(phases):
    solve(UNIT.replace(objective="max"), iterations=200)
    assert phases[False, False] + phases[False, True] == 100 == phases.total() / 2


def test_domwalks_seeds_the_first_population():
    seeded = solve(UNIT, iterations=1, parameters={"seeding": "domwalks"})
    domwalks = shopbound.solve(UNIT, "domwalks", guide="none")
    assert seeded.objective <= domwalks.objective < solve(UNIT, iterations=1).objective


def test_domwalks_cannot_seed_an_instance_that_it_does_not_fit():
    with pytest.raises(shopbound.InputError, match="has a matrix"):
        solve(shopbound.generate("changeover"), parameters={"seeding": "domwalks"})
