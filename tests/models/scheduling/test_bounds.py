"""Bounds, the dynamic program and the formulations, against enumeration."""

import math
from functools import cache

import numpy as np
import pyomo.environ as pyo
import pytest
import scheduling_truth as truth

import shopbound
from shopbound.core.run import Run
from shopbound.models.scheduling import mip, time_indexed
from shopbound.models.scheduling.ascent import Ascent
from shopbound.models.scheduling.beam import Beam
from shopbound.models.scheduling.lagrangian import Relaxation
from shopbound.models.scheduling.quick_bounds import quick_bound
from shopbound.models.solvers.bridge import compile_model


@cache
def case(seed):
    described = truth.draw(seed, jobs=5, lines=1 + seed % 2)
    return shopbound.Scheduling.from_dict(described), truth.optimum(described)


def least(shop, outcome):
    return min([outcome.floor, *(cost + shop.makespan_price * span for cost, span, _ in outcome.complete)])


@pytest.mark.parametrize("seed", range(60))
def test_prices_on_any_clock_and_horizon_neither_pass_nor_hide_the_optimum(seed):
    instance, best = case(seed)
    shop, run, rng = instance._shop, Run(instance), np.random.default_rng(seed)
    assert least(shop, Beam(shop, 10_000).search(run)) == (math.inf if best is None else pytest.approx(best))
    if best is None:
        return
    assert quick_bound(shop) <= best + 1e-9
    relaxation = Relaxation(shop, best + rng.choice([0.1, 50]), rng.choice([5, 20, 100]))
    ascent = Ascent(relaxation, best + 1)
    ascent.restart(float(rng.choice([1, 1, 2, 5, 100])))
    for _ in range(60):
        ascent.climb(run)
    assert ascent.bound <= best + 1e-9
    to_go = relaxation.cost_to_go(ascent.prices, run)
    assert least(shop, Beam(shop, 10_000, to_go).search(run, relaxation.ceiling)) == pytest.approx(best)
    assert least(shop, Beam(shop, 1, to_go).search(run, relaxation.ceiling)) <= best + 1e-9


@pytest.mark.parametrize("nights", [False, True])
def test_the_lagrangian_bound_comes_near_the_optimum(nights):
    week = shopbound.generate("scheduling", lines=2, jobs=10, nights=nights)
    best = shopbound.solve(week, time_limit=600)
    assert best.status == "optimal"
    assert 0.9 * best.objective <= shopbound.bound(week, "lagrangian", time_limit=600).bound <= best.objective


@pytest.mark.parametrize("seed", range(16))
def test_the_models_hold_every_valid_schedule_at_its_cost(seed):
    instance, _ = case(seed)
    formulation = [mip, time_indexed][seed % 4 // 2].METHOD
    model = formulation.formulate(instance, formulation.parameters())
    schedules = (instance._schedule(it) for it in truth.shares(range(5), len(instance.lines)))
    for schedule in [it for it in schedules if not instance.violations(it)][::17]:
        for variable in model.component_data_objects(pyo.Var):
            variable.set_value(0, skip_validation=True)
        formulation.encode(model, instance, schedule)
        compiled = compile_model(model)
        program, values = compiled.program, compiled.current_values()
        assert (program.row_lower <= program.matrix @ values).all()
        assert (program.matrix @ values <= program.row_upper).all()
        assert (program.lower <= values).all() and (values <= program.upper).all()
        assert pyo.value(model.cost) == pytest.approx(instance.score(schedule))
        assert formulation.decode(model, instance) == schedule
