import math

import numpy as np
import pytest
from flow_shop_truth import optimum, tiny_plant, tiny_plant_with_shortages

import shopbound
from shopbound.data.flow_shop import scoring
from shopbound.data.flow_shop.solutions import plan_of
from shopbound.metaheuristics.flow_shop.asadi_ga import survivors
from shopbound.metaheuristics.flow_shop.encoding import bits_for
from shopbound.metaheuristics.flow_shop.repair import repaired


def test_the_papers_encoding_example_takes_18_and_15_bits():
    assert bits_for(np.array([12.1 + 3, 5.8 - 4.1]), 4).tolist() == [18, 15]


def test_those_with_a_z_score_of_at_most_0_survive():
    assert survivors(np.array([1.0, 9.0, 4.0, 2.0])).tolist() == [True, False, True, True]
    assert survivors(np.full(4, 0.1)).sum() == 2


@pytest.mark.parametrize("draw", [tiny_plant, tiny_plant_with_shortages])
@pytest.mark.parametrize("whole_units", [True, False])
def test_what_the_repair_accepts_keeps_every_rule(whole_units, draw):
    rng, accepted = np.random.default_rng(0), 0
    for seed in range(150):
        instance = shopbound.FlowShop(**draw(seed), whole_units=whole_units)
        plant = instance._plant
        wished = scoring.Quantities(
            5 * rng.random(plant.time.shape), *3 * rng.random((2, *plant.demand.shape))
        )
        if (mended := repaired(plant, wished)) is not None:
            assert instance.violations(plan_of(plant, mended)) == []
            again = repaired(plant, mended)
            assert scoring.total_cost(plant, again) == pytest.approx(scoring.total_cost(plant, mended))
            accepted += 1
    assert accepted > 60


def test_it_finds_the_optimum_of_tiny_plants():
    for plant in (plant for plant in map(tiny_plant, range(30)) if optimum(plant) < math.inf):
        result = shopbound.solve(plant, "asadi-ga", guide="none", iterations=30, time_limit=120)
        assert result.objective == optimum(plant)


def test_its_generations_improve_on_the_first_population_and_repeat_themselves():
    """The paper's one-period example cannot show this: its first population already holds an optimum."""
    plant = shopbound.generate("flow-shop", products=5, periods=4)
    early, late, again = (
        shopbound.solve(plant, "asadi-ga", guide="none", iterations=generations, time_limit=120)
        for generations in (1, 40, 40)
    )
    assert late.objective < 0.97 * early.objective
    assert late.solution == again.solution
