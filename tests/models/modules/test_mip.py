import math

import pyomo.environ as pyo
import pytest
from hypothesis import given, settings
from modules_truth import ASSEMBLIES, instance_of, instances, optimum, stock

import shopbound
from shopbound.data.modules import ModuleStock
from shopbound.models.modules.mip import METHOD

SOLVERS = ["highs", "cp-sat", "scip"]


@pytest.mark.parametrize("solver", SOLVERS)
@settings(max_examples=15)
@given(instance=instances())
def test_each_solver_agrees_with_enumeration(solver, instance):
    result = shopbound.solve(instance, f"mip@{solver}", threads=1, time_limit=120)
    if optimum(instance) == math.inf:
        assert result.status == "infeasible"
    else:
        assert (result.status, result.objective) == ("optimal", pytest.approx(optimum(instance)))


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_stock_as_large_as_the_rank_can_be_too_small(solver):
    instance = instance_of({"ax": 1, "ay": 1, "bx": 1, "by": 1}, 3)
    result = shopbound.solve(instance, f"mip@{solver}", threads=1, time_limit=120)
    assert result.status == "infeasible"
    assert result.explanation.endswith("the MIP proves. The smallest stock size known to work is 4.")


@pytest.mark.parametrize("assembly", ASSEMBLIES)
def test_a_warm_start_keeps_every_row_and_costs_what_the_scorer_says(assembly):
    instance = instance_of({"abcdef": 3, "abe": 1, "ef": 2, "abcde": 1, "f": 1, "cdf": 1}, 5, assembly)
    solution = ModuleStock.from_dict(stock("abcd", "abe", "cdf", "e", "f"))
    model = shopbound.formulate(instance, "mip")
    for variable in model.component_data_objects(pyo.Var):
        variable.value = 0
    METHOD.encode(model, instance, solution)
    assert min(row.slack() for row in model.component_data_objects(pyo.Constraint)) >= 0
    assert pyo.value(model.assembly) == pytest.approx(instance.score(solution))
    assert METHOD.decode(model, instance) == solution


def test_the_relaxation_is_within_one_percent_at_six_components():
    instance = shopbound.generate("modules", components=6, stock_size=20)
    found = shopbound.solve(instance, "local-search", guide="none", iterations=30_000, time_limit=120)
    bound = shopbound.bound(instance, "mip", relaxed=True, time_limit=120).bound
    assert 0.99 * found.objective < bound <= found.objective


def test_a_model_too_large_to_build_is_refused():
    letters = "abcdefghijklmnopqrstuvwxyz"
    with pytest.raises(shopbound.InputError, match=r"subsets.*Use auto, greedy, local-search"):
        shopbound.solve(instance_of(dict.fromkeys([letters, *letters], 1), 26), "mip")
