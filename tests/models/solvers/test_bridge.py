"""Formulations through the bridge, and through files."""

import dataclasses
import math
import time
from concurrent.futures import ThreadPoolExecutor

import highspy
import pyomo.environ as pyo
import pytest
from small_instances import COSTS_12, FORMULATION, SMALL, small, three_batches

import shopbound
from shopbound.core import clock
from shopbound.core.method import SOLVERS
from shopbound.core.run import Run
from shopbound.core.settings import Settings
from shopbound.hybrid import solving
from shopbound.hybrid.choice import choose
from shopbound.models.solvers import bridge, cp_sat, highs, scip
from shopbound.models.solvers.program import Outcome

BACKENDS = {"highs": highs, "cp-sat": cp_sat, "scip": scip}

each_solver = pytest.mark.parametrize("solver", SOLVERS)
each_problem = pytest.mark.parametrize("problem", SMALL)


@each_solver
@pytest.mark.parametrize("scale", [1, 1e-9, math.pi, 1e9])
def test_costs_of_any_size_are_solved_and_proved(solver, scale):
    result = shopbound.solve(three_batches(scale), f"path@{solver}", time_limit=60)
    assert (result.status, result.solution.sequence) == ("optimal", ("a", "b", "c"))
    assert result.bound == pytest.approx(3 * scale, rel=1e-6, abs=0)


@each_problem
def test_a_warm_start_is_encoded_as_a_point_of_the_model_at_its_cost(problem, monkeypatch):
    instance, programs = small(problem), []
    start = shopbound.solve(instance, FORMULATION[problem], time_limit=60)
    monkeypatch.setattr(bridge, "solve_program", lambda it, *_: programs.append(it) or Outcome("failed"))
    assert shopbound.solve(instance, FORMULATION[problem], warm_start=start).solution == start.solution
    [program] = programs
    rows = program.matrix @ program.start
    assert (program.row_lower - 1e-6 <= rows).all() and (rows <= program.row_upper + 1e-6).all()
    assert program.cost @ program.start + program.constant == pytest.approx(start.objective)


@each_solver
def test_a_solver_that_fails_leaves_the_best_so_far_and_a_warning(solver, monkeypatch):
    def fail(program, run, listener, options):
        listener.bound(2)
        raise MemoryError("no room")

    monkeypatch.setattr(BACKENDS[solver], "solve", fail)
    with pytest.warns(shopbound.SolverWarning, match=r"failed \(no room\)") as caught:
        result = shopbound.solve(three_batches(), f"path@{solver}", warm_start=COSTS_12)
    assert (result.status, result.objective, result.bound) == ("feasible", 12, 2)
    assert (result.warnings, caught[0].filename) == ((str(caught[0].message),), __file__)


def own_highs_solve():
    own = highspy.Highs()
    own.silent()
    own.setOptionValue("threads", 3)
    own.minimize(own.addIntegral(2.5, 9))
    return own.getObjectiveValue()


def test_a_callers_highs_with_another_thread_count_works_beside_ours():
    found = []

    def caller():
        found.append(own_highs_solve())
        ours = highs.new_highs()
        ours.addVariable(4, 9, obj=1)
        found.append(highs.run_lp(ours, Run(three_batches())) and ours.getObjectiveValue())
        shopbound.solve(small("flow-shop"), lambda *_: found.append(own_highs_solve()), time_limit=60)

    with ThreadPoolExecutor() as pool:  # HiGHS keeps a count for each thread
        pool.submit(caller).result()
    assert found == [3, 4, 3]


def test_a_solver_whose_own_clock_ran_out_early_is_started_again(monkeypatch):
    attempts = [highs.solve, lambda *_: Outcome("stopped")]
    monkeypatch.setattr(highs, "solve", lambda *arguments: attempts.pop()(*arguments))
    assert shopbound.solve(three_batches(), "path", time_limit=60).status == "optimal"


def test_the_time_limit_ends_the_building_of_a_model_in_silence(caplog):
    def never_ready(_):
        while True:
            time.sleep(0.01)

    def formulate(*_):
        model = pyo.ConcreteModel()
        model.row = pyo.Constraint(rule=never_ready)

    choice = choose(three_batches(), "path")
    slow = dataclasses.replace(choice, method=dataclasses.replace(choice.method, formulate=formulate))
    result = solving.solve(three_batches(), slow, Settings(time_limit=0.05), warm_start=COSTS_12)
    time.sleep(0.05)
    assert (result.stop_reason, result.objective, caplog.text, clock.is_paused()) == ("time", 12, "", False)


@each_problem
@pytest.mark.parametrize("file", ["model.lp", "model.MPS"])
def test_an_exported_model_has_the_same_optimum(cli, problem, file, tmp_path):
    shopbound.write(small(problem), "instance.json")
    ran = cli("export", "instance.json", "--method", FORMULATION[problem], "-o", file)
    assert (ran.status, ran.err) == (0, "") and ran.out.startswith(f"Wrote {file}: ")
    reader = highs.new_highs()
    reader.setOptionValue("mip_rel_gap", 0.0)
    assert reader.readModel(str((tmp_path / file).rename(file.lower()))) == highspy.HighsStatus.kOk
    reader.run()
    assert reader.getObjectiveValue() == pytest.approx(
        shopbound.solve(small(problem), time_limit=60).objective
    )
