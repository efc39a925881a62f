import pyomo.environ as pyo
import pytest
from mixed_model_truth import all_sequences, instance_of, optimum

import shopbound
from shopbound.data.mixed_model import ModelSequence
from shopbound.models.mixed_model.mip import METHOD

CASES = [
    ([1], 2, 1),
    ([4, 2, 0, 1], 0, 1),
    ([4, 2, 2, 1], 14.2755, 3),
    ([3, 3, 1], 1, 1 / 3),
    ([3, 2], 1, 0),
    ([2, 1], 0, 0),
    ([4, 3, 2], 3e-9, 1e-9),
]


@pytest.mark.parametrize("solver", ["highs", "cp-sat", "scip"])
@pytest.mark.parametrize("case", CASES)
def test_each_solver_proves_the_optimum(solver, case):
    instance = instance_of(*case)
    result = shopbound.solve(instance, f"mip@{solver}", threads=1)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(optimum(instance), rel=1e-9, abs=0)


def test_a_warm_start_is_feasible_and_costs_what_the_scorer_says():
    instance = instance_of([3, 2, 1])
    for sequence in list(all_sequences(instance.demand))[::7]:
        model, solution = shopbound.formulate(instance, "mip"), ModelSequence(sequence=sequence)
        for variable in model.component_data_objects(pyo.Var):
            variable.value = 0
        METHOD.encode(model, instance, solution)
        assert min(row.slack() for row in model.component_data_objects(pyo.Constraint)) >= 0
        assert pyo.value(model.cost) == pytest.approx(instance.score(solution))
        assert METHOD.decode(model, instance) == solution


def test_a_model_too_large_to_build_is_refused():
    with pytest.raises(shopbound.InputError, match=r"at most 300 units.*auto"):
        shopbound.solve(instance_of([300, 1]), "mip")
