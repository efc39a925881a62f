import math

import pytest
from hypothesis import given, settings
from modules_truth import ASSEMBLIES, instance_of, instances, mean_assembly, optimum, true_front

import shopbound
from shopbound.models.modules.counting import counting_bound


@settings(max_examples=40)
@given(instances())
def test_auto_proves_what_enumeration_finds(instance):
    result = shopbound.solve(instance, time_limit=120, threads=1 + len(instance.products) % 2)
    if optimum(instance) == math.inf:
        assert result.status == "infeasible"
        works = int(result.explanation.rstrip(".").split()[-1])
        assert optimum(instance.replace(stock_size=works)) < math.inf
    else:
        assert (result.status, result.objective) == ("optimal", pytest.approx(optimum(instance)))


@pytest.mark.parametrize("assembly", ASSEMBLIES)
def test_auto_and_the_mip_agree_at_the_papers_size(assembly):
    instance = shopbound.generate("modules", components=5, stock_size=20, assembly=assembly, seed=3)
    ours, mip = (shopbound.solve(instance, method, time_limit=120) for method in ("auto", "mip"))
    assert (ours.status, mip.status, ours.objective) == ("optimal", "optimal", pytest.approx(mip.objective))
    assert shopbound.solve(instance, time_limit=120).solution == ours.solution


@pytest.mark.parametrize("scale", [1e-9, 1 / 3, 1e10])
def test_the_unit_of_demand_changes_nothing(scale):
    demand = {"a": 1, "b": 2, "ab": 7, "bc": 9, "abc": 11, "ac": 5, "cd": 3, "abd": 4}
    result = shopbound.solve(instance_of({own: scale * units for own, units in demand.items()}, 5))
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum(instance_of(demand, 5))))


def test_fewer_modules_than_components_can_do():
    result = shopbound.solve(instance_of({"ab": 1, "bc": 1, "de": 1, "abde": 1, "bcde": 1}, 3))
    assert result.solution.modules == (("a", "b"), ("b", "c"), ("d", "e"))


def test_sixty_components_and_five_thousand_products_get_a_stock_and_a_real_bound():
    instance = shopbound.generate("modules", components=60, products=5000, stock_size=120)
    result = shopbound.solve(instance, iterations=500, time_limit=300)
    assert result.objective == pytest.approx(mean_assembly(instance, result.solution.modules))
    assert counting_bound(instance) < result.bound < result.objective < 1.5 * result.bound


@settings(max_examples=6)
@given(instances(products=(5, 6)))
def test_the_front_is_the_true_one(instance):
    front = shopbound.front(instance, time_limit=300, threads=1)
    assert front.complete
    assert [point.values for point in front.points] == [pytest.approx(own) for own in true_front(instance)]


def test_a_front_cut_short_has_both_ends_and_claims_nothing():
    instance = shopbound.generate("modules", components=14, products=400)
    front = shopbound.front(instance, time_limit=0.5)
    assert (front.complete, front.points[0].values[0], front.points[-1].values) == (False, 14, (400, 1))
