import math
import random
from itertools import permutations

import highspy
import numpy as np
import pytest
from changeover_papers import case, draw, from_pairs

import shopbound
from shopbound.core.method import SOLVERS
from shopbound.data.changeover import BatchSequence
from shopbound.models.changeover import crama, trails
from shopbound.models.solvers.bridge import compile_model

METHODS = {"crama": crama.METHOD, "trails": trails.METHOD}
RULES = {"crama": (None, ("setup",)), "trails": (2, ("setup", "cyclic", "precedence"))}
NO_CUTS = {"level_cuts": False, "batch_cuts": False}
SEEDS = range(16)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("name", METHODS)
def test_the_optimum_is_that_of_enumeration(name, solver):
    for seed in SEEDS:
        instance, best = case(seed, *RULES[name])
        result = shopbound.solve(instance, f"{name}@{solver}", threads=1, time_limit=60)
        status = "infeasible" if best is None else "optimal"
        assert (result.status, result.objective, result.bound) == (status, best, best), seed


@pytest.mark.parametrize(
    ("solver", "rules"), [("cp-sat", {}), ("highs", {"objective": "max"}), ("scip", {"combine": "max"})]
)
@pytest.mark.parametrize("name", METHODS)
def test_weights_need_no_common_step(name, rules, solver):
    stages = [{"name": "shape", "weight": math.pi}, {"name": "color", "weight": 2**0.5}]
    instance = from_pairs("Ax By Cx Ay Dz", **rules).replace(stages=stages)
    orders = permutations(batch.id for batch in instance.batches)
    best = min(instance.score({"sequence": order}) for order in orders)
    result = shopbound.solve(instance, f"{name}@{solver}", threads=1, time_limit=60)
    assert (result.status, result.objective) == ("optimal", pytest.approx(best))


def test_crama_is_exact_without_its_cuts():
    for seed in SEEDS[:8]:
        instance, best = case(seed, *RULES["crama"])
        result = shopbound.solve(instance, "crama", parameters=NO_CUTS, time_limit=60)
        assert (result.objective, result.bound) == (best, best), seed


@pytest.mark.parametrize("name", METHODS)
def test_a_warm_start_satisfies_the_model_and_loses_nothing(name):
    method = METHODS[name]
    for seed in range(80):
        instance = (
            shopbound.Changeover(**draw(seed, *RULES[name]))
            if seed % 4
            else shopbound.generate("changeover", family="unit", levels=5, batches=14, seed=seed)
        )
        ids = [batch.id for batch in instance.batches]
        solution = BatchSequence(sequence=random.Random(seed).sample(ids, len(ids)))
        if instance.violations(solution):
            continue
        model = shopbound.formulate(instance, name)
        compiled = compile_model(model)
        method.encode(model, instance, solution)
        program, values = compiled.program, compiled.current_values()
        rows = program.matrix @ values
        assert np.all((program.row_lower <= rows) & (rows <= program.row_upper)), seed
        assert np.all((program.lower <= values) & (values <= program.upper)), seed
        compiled.load(values)
        decoded = instance.score(method.decode(model, instance))
        assert decoded <= program.cost @ values + program.constant <= instance.score(solution), seed


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("name", METHODS)
def test_a_poor_warm_start_is_improved(name, solver):
    start = {"sequence": ["b1", "b2", "b3", "b4", "b5"]}
    result = shopbound.solve(from_pairs("Ax By Cx Ay Bz"), f"{name}@{solver}", warm_start=start, threads=1)
    assert (result.trace[0].objective, result.status, result.objective) == (8, "optimal", 4)


@pytest.mark.parametrize(
    ("cuts", "bound"), [({}, 0), ({"level_cuts": True}, 2 + 2), ({"batch_cuts": True}, 7 - 1)]
)
def test_what_each_cut_adds_to_cramas_relaxation(cuts, bound):
    instance = from_pairs("Ax Ay Az Bx By Cy Cz")
    assert shopbound.bound(instance, "crama", relaxed=True, parameters=NO_CUTS | cuts).bound == bound


def test_trails_that_share_no_level_with_an_end_do_not_count():
    # Two squares joined by a path with a leaf: parity alone would let each square float free.
    instance = from_pairs("Ax Ay Bx By Cz Cw Dz Dw Ev Eu Fv Fu Gx Gz Gv Ht")
    assert shopbound.solve(instance, "trails").objective == 15 + 2


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("name", METHODS)
def test_an_export_has_the_same_optimum(name, suffix, cli):
    instance = from_pairs("Ax By Cx Ay Dz", start=["C", "y"], combine="max")
    shopbound.write(instance, "instance.json")
    assert cli("export", "instance.json", "--method", name, "-o", f"model.{suffix}").status == 0
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.readModel(f"model.{suffix}")
    highs.run()
    assert highs.getInfo().objective_function_value == pytest.approx(5)  # five different batches, a wait each


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("pairs", [[["b1", "b2"], ["b2", "b1"]], [["b1", "b1"]]])
def test_crama_explains_circular_precedence(pairs, solver):
    result = shopbound.solve(from_pairs("Ax By Cx", precedence=pairs), f"crama@{solver}")
    assert result.status == "infeasible"
    assert "'b1'" in result.explanation


@pytest.mark.parametrize(
    ("name", "instance", "why"),
    [
        ("crama", shopbound.generate("changeover", levels=3, batches=4), "'shape' has a matrix"),
        ("crama", shopbound.generate("changeover", family="unit", levels=50, batches=900), "too large"),
        ("trails", shopbound.generate("changeover", levels=3, batches=4), "'shape' has a matrix"),
        ("trails", shopbound.generate("changeover", family="unit", stages=3), "3 stages"),
        ("trails", from_pairs("Ax By", cyclic=True), "cyclic"),
        ("trails", from_pairs("Ax By", precedence=[["b1", "b2"]]), "precedence"),
    ],
)
def test_a_misfit_is_refused_by_name(name, instance, why):
    assert why in METHODS[name].why_not_applicable(instance)


def test_trails_refuses_more_batches_than_its_limit(monkeypatch):
    monkeypatch.setattr(trails, "MOST_BATCHES", 2)
    with pytest.raises(shopbound.InputError, match=r"trails does not fit .* at most 2 batches.* Use auto"):
        shopbound.solve(from_pairs("Ax By Cz"), "trails")


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_solver_prints_nothing(solver, capfd):
    assert shopbound.solve(from_pairs("Ax By Cx Ay"), f"crama@{solver}", threads=1).objective == 3
    assert capfd.readouterr() == ("", "")
