import numpy as np
import pytest
from modules_truth import ASSEMBLIES, instance_of, mean_assembly

import shopbound
from shopbound.core.run import Run
from shopbound.metaheuristics.modules.agard_ga import AgardParameters, _first_population
from shopbound.metaheuristics.modules.agard_operators import next_generation

PAPER = shopbound.generate("modules", components=5, stock_size=20, assembly="greedy")


def evolve(instance, generations, **parameters):
    options = {"guide": "none", "iterations": generations, "time_limit": 120}
    return shopbound.solve(instance, "agard-ga", parameters=parameters, **options)


def test_the_defaults_are_the_papers():
    own = AgardParameters()
    assert (own.population, own.overlap, own.mutation, own.decay, own.patience) == (100, 0.7, 0.7, 0.9, 200)


def test_it_reaches_the_optimum_at_the_papers_size():
    assert evolve(PAPER, 2000).objective == shopbound.solve(PAPER, time_limit=120).bound


@pytest.mark.parametrize("assembly", ASSEMBLIES)
def test_a_chromosome_costs_its_mean_assembly_or_the_penalty(assembly):
    instance = PAPER.replace(assembly=assembly, stock_size=17)
    population = _first_population(instance, Run(instance), AgardParameters(population=400))
    assert 0 < np.isfinite(population.costs).sum() < 400
    for genes, cost in zip(population.genes, population.costs, strict=True):
        modules = [instance._names(module) for module in population.candidates[genes].tolist()]
        assert cost == pytest.approx(mean_assembly(instance, modules) if len(modules) <= 17 else np.inf)


@pytest.mark.parametrize(("overlap", "changes"), [(0.01, False), (0.7, True)])
def test_parents_that_overlap_too_much_are_not_crossed(overlap, changes):
    run = Run(PAPER)
    population = _first_population(PAPER, run, AgardParameters(chromosomes="workable"))
    before = population.genes.copy()
    next_generation(population, 200, overlap, 0.0, run.rng)
    assert (population.genes != before).any() == changes


@pytest.mark.parametrize("enhancement", ["limit_overlap", "adapt_mutation", "reshuffle"])
def test_each_enhancement_can_be_switched_off(enhancement):
    instance = shopbound.generate("modules", components=6, stock_size=36)
    results = [
        evolve(instance, 40, patience=2, population=30, mutation=0.1, **{enhancement: on})
        for on in (True, True, False)
    ]
    assert results[0].solution == results[1].solution != results[2].solution


def test_it_has_an_answer_where_coins_would_never_give_one():
    instance = shopbound.generate("modules", components=8, stock_size=12)
    assert evolve(instance, 2, population=10).status == "feasible"
    assert evolve(instance, 2, population=10, chromosomes="coins").status == "unknown"


def test_too_many_genes_are_refused():
    letters = "abcdefghijklmn"
    with pytest.raises(shopbound.InputError, match="more than 8,191"):
        evolve(instance_of(dict.fromkeys([letters, *letters], 1), 20), 1)
