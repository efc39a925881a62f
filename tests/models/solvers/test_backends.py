"""Each solver on programs whose answers are known."""

import importlib
import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse
from small_instances import three_batches

from shopbound import InputError
from shopbound.core.errors import FalseProof
from shopbound.core.method import SOLVERS
from shopbound.core.run import Run
from shopbound.core.settings import Settings
from shopbound.models.solvers import cp_sat
from shopbound.models.solvers.backends import solve_program
from shopbound.models.solvers.program import Listener, Outcome, Program

each_solver = pytest.mark.parametrize("solver", SOLVERS)


def new_run():
    return Run(three_batches(), Settings(time_limit=600, threads=1))


def program_of(cost, matrix, row_lower, row_upper, upper=1.0, **more):
    size = len(cost)
    return Program(
        cost=np.array(cost, dtype=float),
        matrix=sparse.csr_array(np.array(matrix, dtype=float)),
        row_lower=np.array(row_lower, dtype=float),
        row_upper=np.array(row_upper, dtype=float),
        lower=np.zeros(size),
        upper=np.broadcast_to(upper, size).astype(float),
        **{"integer": np.ones(size, dtype=bool), **more},
    )


def market_split():
    """Cornuéjols and Dawande's problem, which takes any solver hours. A solution of 100 is planted."""
    rng, rows, columns = np.random.default_rng(0), 7, 60
    weights, planted = rng.integers(0, 100, (rows, columns)), rng.integers(0, 2, columns)
    sides, slack = weights @ planted, np.eye(rows)
    matrix = np.block([[weights, slack, -slack]])
    cost, upper = [0] * columns + [1] * 2 * rows, [1] * columns + [6000] * 2 * rows
    return program_of(cost, matrix, sides, sides, upper, constant=100), np.r_[planted, np.zeros(2 * rows)]


@each_solver
@pytest.mark.parametrize("seed", range(6))
def test_the_optimum_is_that_of_enumeration(solver, seed):
    rng = np.random.default_rng(seed)
    cost = rng.uniform(-9, 9, 5).round(2 if seed % 2 else 15)
    matrix, centre = rng.integers(-20, 20, (3, 5)) / 10, rng.integers(0, 3, 5)
    low, high = matrix @ centre - [0, 1.25, np.inf], matrix @ centre + [0, 1.25, 0.5]
    points = np.array(list(itertools.product(range(3), repeat=5)))
    allowed = points[((points @ matrix.T >= low - 1e-9) & (points @ matrix.T <= high + 1e-9)).all(axis=1)]
    outcome = solve_program(program_of(cost, matrix, low, high, upper=2, constant=7.5), new_run(), solver)
    assert outcome.status == "optimal"
    assert -2e-3 < outcome.bound - (allowed @ cost).min() - 7.5 < 1e-12
    assert outcome.values @ cost == pytest.approx((allowed @ cost).min(), abs=1e-6)


@each_solver
def test_an_infeasible_program(solver):
    assert solve_program(program_of([1, 1], [[2, 2]], [1], [1]), new_run(), solver).status == "infeasible"


@each_solver
def test_a_warm_start_reaches_the_solver(solver):
    program, planted = market_split()
    outcome = solve_program(replace(program, start=planted), new_run(), solver)
    assert (outcome.status, outcome.bound) == ("optimal", pytest.approx(100, abs=0.01))
    assert outcome.values == pytest.approx(planted)


@each_solver
def test_a_solver_reports_as_it_works_and_leaves_a_bound_when_it_is_stopped(solver):
    (program, _), solutions, bounds = market_split(), [], []
    run = new_run().within(until=lambda: bool(solutions) and max(bounds, default=0) > 99)
    outcome = solve_program(program, run, solver, Listener(solutions.append, bounds.append))
    assert (outcome.status, outcome.bound) == ("stopped", pytest.approx(100, abs=0.01))
    assert max(bounds) <= 100 + 1e-6
    assert program.matrix @ outcome.values == pytest.approx(program.row_lower)


@each_solver
def test_a_solver_ends_at_the_time_limit_without_a_false_bound(solver):
    solve_program(program_of([1], [[1]], [0], [1]), new_run(), solver)
    run = new_run().within(0.2)
    outcome = solve_program(market_split()[0], run, solver)
    assert (outcome.status, run.stop_reason()) == ("stopped", "time")
    assert outcome.bound is None or outcome.bound <= 100 + 1e-6


@each_solver
def test_an_error_in_a_callback_comes_out_of_the_solver(solver):
    def fail(_):
        raise FalseProof("from the callback")

    with pytest.raises(FalseProof, match="from the callback"):
        solve_program(market_split()[0], new_run(), solver, Listener(solution=fail))


@each_solver
def test_a_verdict_of_infeasible_from_presolve_alone_is_not_believed(solver, monkeypatch):
    backend = importlib.import_module(f"shopbound.models.solvers.{solver.replace('-', '_')}")

    def faulty(program, run, listener, options, solve=backend.solve):
        return solve(program, run, listener, options) if options else Outcome("infeasible")

    monkeypatch.setattr(backend, "solve", faulty)
    assert solve_program(program_of([1], [[1]], [1], [1]), new_run(), solver).values.tolist() == [1]


def test_cp_sat_is_exact_on_huge_figures_and_sees_none_of_them(monkeypatch):
    models, solve_model = [], cp_sat.solve_model
    monkeypatch.setattr(cp_sat, "solve_model", lambda it, *rest: models.append(it) or solve_model(it, *rest))
    weights = 10**12 + np.array([1, 2, 4, 8])
    program = program_of(weights, [weights], [2 * 10**12 + 7], [np.inf])
    outcome = solve_program(program, new_run(), "cp-sat")
    assert (outcome.values.tolist(), outcome.bound) == ([1, 0, 0, 1], 2 * 10**12 + 9)
    proto = models[0].proto
    sums = [proto.objective, *(row.linear for row in proto.constraints)]
    assert max(abs(coefficient) for it in sums for coefficient in it.coeffs) < 2**31


def test_cp_sat_takes_a_continuous_variable_only_on_a_grid():
    program = program_of([1], [[2]], [0.5], [np.inf], integer=np.array([False]))
    with pytest.raises(InputError, match="whole numbers only"):
        solve_program(program, new_run(), "cp-sat")
    outcome = solve_program(replace(program, grid=np.array([0.25])), new_run(), "cp-sat")
    assert (outcome.values.tolist(), outcome.bound) == ([0.25], 0.25)
