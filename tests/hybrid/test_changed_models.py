"""Formulations that the user has changed, against enumeration."""

from itertools import pairwise, permutations

import pyomo.environ as pyo
import pytest
from small_instances import FORMULATION, SMALL, small, three_batches

import shopbound
from shopbound import InputError, SolverWarning
from shopbound.core.method import SOLVERS

each_solver = pytest.mark.parametrize("solver", SOLVERS)
WEEK = shopbound.generate("changeover", family="random", levels=4, batches=5)
COSTS = {order: WEEK.score(order) for order in permutations(range(5))}


def path(instance=WEEK):
    return shopbound.formulate(instance, "path")


@each_solver
@pytest.mark.parametrize("how", ["constraint", "fixed"])
def test_the_user_s_rule_is_kept(solver, how):
    cheapest = min(COSTS, key=COSTS.get)
    arc, model = (cheapest[-1], cheapest[0]), path()
    if how == "fixed":
        model.follows[arc].fix(1)
    else:
        model.rule = pyo.Constraint(expr=model.follows[arc] == 1)
    components = [it.name for it in model.component_objects()]
    result = shopbound.solve(WEEK, model, solver=solver)
    best = min(cost for order, cost in COSTS.items() if arc in pairwise(order))
    assert (result.status, result.objective, result.method) == ("optimal", best, f"changed path@{solver}")
    assert WEEK.score(result.solution) == pyo.value(model.cost) == best > min(COSTS.values())
    assert [it.name for it in model.component_objects()] == components
    model.clash = pyo.Constraint(expr=model.follows[arc[::-1]] == 1)
    assert shopbound.solve(WEEK, model, solver=solver).status == "infeasible"
    assert pyo.value(model.cost) == best


@each_solver
def test_a_changed_objective_with_a_new_variable_is_maximised(solver, tmp_path):
    model = path()
    model.bonus = pyo.Var(domain=pyo.Integers, bounds=(0, 9))
    model.earned = pyo.Constraint(expr=model.bonus <= 4 * model.follows[0, 1])
    model.cost.deactivate()
    model.dearest = pyo.Objective(expr=model.cost.expr + model.bonus - 1000, sense=pyo.maximize)
    best = max(cost + 4 * ((0, 1) in pairwise(order)) for order, cost in COSTS.items()) - 1000
    result = shopbound.solve(WEEK, model.clone(), solver=solver)
    assert (result.status, result.objective, result.bound, result.sense) == ("optimal", best, best, "max")
    assert shopbound.bound(WEEK, model, relaxed=True).bound >= best
    shopbound.write(result, tmp_path / "plan.csv", instance=WEEK)


@each_solver
@pytest.mark.parametrize("problem", SMALL)
def test_an_unchanged_model_has_the_instance_s_optimum(problem, solver):
    instance = small(problem)
    model, best = (
        shopbound.formulate(instance, FORMULATION[problem]),
        shopbound.solve(instance, time_limit=60),
    )
    result = shopbound.solve(instance, model, solver=solver, warm_start=best, time_limit=60)
    assert (result.status, result.objective) == ("optimal", pytest.approx(best.objective))
    assert instance.score(result.solution) == pytest.approx(best.objective)


@each_solver
def test_a_cost_variable_may_leave_its_grid(solver):
    instance = WEEK.replace(objective="max")
    model, least = path(instance), shopbound.solve(instance).objective + 0.3
    model.floor = pyo.Constraint(expr=model.busiest >= least)
    result = shopbound.solve(instance, model, solver=solver)
    assert result.objective == pytest.approx(least) and result.bound <= least


def test_a_changed_result_never_serves_as_the_instance_s_bound():
    model = path(three_batches())
    model.follows[2, 1].fix(1)
    changed = shopbound.solve(three_batches(), model)
    with pytest.warns(SolverWarning, match="steers and proves nothing"):
        assert shopbound.solve(three_batches(), "meloni-ga", guide_from=changed).bound is None


def test_a_solution_that_breaks_the_instance_s_rules_is_not_an_answer():
    model = path()
    for family in (model.keeps_a_unit, model.no_pair, model.level_is_left):
        family.deactivate()
    model.subtour = pyo.Constraint(expr=model.follows[0, 1] + model.follows[1, 0] == 2)
    with pytest.warns(SolverWarning, match="never run"):
        assert shopbound.solve(WEEK, model).status == "unknown"


def test_a_warm_start_must_keep_the_changes():
    model = path()
    model.follows[1, 0].fix(1)
    with pytest.raises(InputError, match=r"warm start.*follows\[1,0\]"):
        shopbound.solve(WEEK, model, warm_start=range(5))
    assert model.follows[1, 0].value == 1


def test_a_warm_start_must_be_whole_where_the_model_is():
    model = path()
    model.extra = pyo.Var(domain=pyo.Integers, bounds=(0, 9), initialize=1.6)
    model.mine = pyo.Constraint(expr=5 * model.extra >= 8)
    with pytest.raises(InputError, match="extra is not whole"):
        shopbound.solve(WEEK, model, warm_start=range(5))


@each_solver
def test_a_tiny_constraint_is_kept_and_crossed_bounds_are_infeasible(solver):
    arc, model = min(COSTS, key=COSTS.get)[::-4], path()
    model.mine = pyo.Constraint(expr=1e-8 * model.follows[arc] >= 1e-8)
    result = shopbound.solve(WEEK, model, solver=solver)
    best = min(cost for order, cost in COSTS.items() if arc in pairwise(order))
    assert str(result) == f"Objective {best:g} of the changed model: proved optimal."
    model.follows[arc].setlb(2)
    assert shopbound.solve(WEEK, model, solver=solver).status == "infeasible"


def test_names_lead_to_the_variables_that_they_stand_for():
    def solved(instance, name, rule):
        model = shopbound.formulate(instance, name)
        model.rule = pyo.Constraint(expr=rule(model, model.index_of))
        return shopbound.solve(instance, model, time_limit=60).solution

    last, week = (
        "b3",
        small("changeover").replace(
            batches=[it.replace(id=f"b{k}") for k, it in enumerate(small("changeover").batches)]
        ),
    )
    week = week.replace(stages=[{"name": stage.name} for stage in week.stages])
    assert solved(week, "path", lambda m, at: m.follows[at["batch"][last], m.depot] == 1).sequence[-1] == last
    assert solved(week, "crama", lambda m, at: m.runs[at["batch"][last], 2] == 1).sequence[2] == last
    mix = shopbound.MixedModel(demand={"rare": 1, "common": 4})
    assert solved(mix, "mip", lambda m, at: m.place[at["model"]["rare"], 0, 4] == 1).sequence[4] == "rare"
    sales = small("modules")
    pair = next(sorted(it.components) for it in sales.products if len(it.components) == 2)
    stock = solved(sales, "mip", lambda m, at: m.stocked[sum(at["component"][it] for it in pair)] == 1)
    assert pair in map(sorted, stock.modules)
    plant = small("flow-shop")
    machine, product = plant.workshops[0].machines[-1].name, plant.products[-1].name
    plan = solved(
        plant, "mip", lambda m, at: m.make[at["operation"][machine, product], at["period"]["2"]] == 3
    )
    assert {"period": 2, "machine": machine, "product": product, "quantity": 3} in plan.to_dict()["make"]


def with_variable(model, **kind):
    model.extra = pyo.Var(**kind)
    model.mine = pyo.Constraint(expr=model.extra >= model.follows[0, 1])


@pytest.mark.parametrize(
    ("change", "solver", "said"),
    [
        (
            lambda m: m.add_component("mine", pyo.Constraint(expr=m.follows[0, 1] * m.follows[1, 2] == 1)),
            "highs",
            "constraint mine is not linear",
        ),
        (lambda m: m.follows[0, 1].fix(), "highs", "has no value"),
        (
            lambda m: m.add_component("mine", pyo.Constraint(expr=m.one >= float("nan"))),
            "cp-sat",
            "mine is NaN",
        ),
        (lambda m: with_variable(m, bounds=(0, 1)), "cp-sat", "continuous.*extra, in the constraint mine"),
        (lambda m: with_variable(m, domain=pyo.Integers), "cp-sat", "limits.*extra, in the constraint mine"),
        (lambda m: with_variable(m, domain=pyo.RangeSet(1, 9, 4)), "highs", "domain of extra"),
        (lambda m: m.add_component("mine", pyo.SOSConstraint(var=m.flow, sos=1)), "scip", "mine"),
        (
            lambda m: m.add_component("mine", pyo.Objective(expr=m.follows[0, 1])),
            "highs",
            "2 active objectives",
        ),
        (lambda m: with_variable(m) or m.cost.set_value(-m.extra), "highs", "unbounded"),
        (lambda m: with_variable(m) or m.cost.set_value(-m.extra), "scip", "unbounded"),
    ],
)
def test_what_a_solver_cannot_take_is_refused_by_name(change, solver, said):
    model = path()
    change(model)
    with pytest.raises(InputError, match=said):
        shopbound.solve(WEEK, model, solver=solver)


def test_a_model_of_another_instance_or_of_none_is_refused():
    with pytest.raises(InputError, match="made from another instance"):
        shopbound.solve(three_batches(2), path(three_batches()))
    with pytest.raises(InputError, match="not made by `formulate`"):
        shopbound.solve(WEEK, pyo.ConcreteModel(name="path"))
    with pytest.raises(InputError, match="not a method"):
        shopbound.compare(WEEK, [path()])
