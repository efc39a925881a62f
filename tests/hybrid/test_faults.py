"""Overruns, interrupts and failures, seen from Python."""

import gc
import threading
import time
import weakref
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from small_instances import COSTS_3, COSTS_12, COSTS_30, FORMULATION, SMALL, small, solve_with, three_batches

import shopbound
from shopbound.core import clock
from shopbound.core.errors import FalseProof
from shopbound.core.method import SOLVERS
from shopbound.core.settings import Settings
from shopbound.core.threads import Worker
from shopbound.hybrid import solving
from shopbound.hybrid.choice import choose
from shopbound.hybrid.method_table import method_table_of
from shopbound.hybrid.threads import in_background

HARD = {
    "changeover": {"family": "unit", "levels": 14, "batches": 24},
    "scheduling": {"lines": 2, "jobs": 13},
    "mixed-model": {"models": 8, "units": 60, "setup_weight": 3},
    "modules": {"components": 6, "stock_size": 14},
    "flow-shop": {"products": 5, "workshops": 2, "periods": 4, "setups": True},
}
METHODS = [(problem, method) for problem in HARD for method in method_table_of(problem).methods]


@pytest.fixture(autouse=True)
def all_work_ends():
    """No test may leave a thread behind. Calling this waits for those that it started."""
    before = set(threading.enumerate())

    def wait():
        for thread in set(threading.enumerate()) - before:
            assert not isinstance(thread, Worker) or thread.done.wait(120)

    yield wait
    wait()


def wait_for_stop(run):
    while not run.should_stop():
        time.sleep(0.005)


def test_a_solver_that_overruns_is_left_behind_and_cannot_change_the_result(all_work_ends):
    released, late = threading.Event(), []

    def overrun(run):
        run.offer(COSTS_12)
        run.prove(2, "test")
        try:
            released.wait()  # as deaf as native code
        finally:
            late.append(run.offer(COSTS_3))

    result = solve_with(overrun, time_limit=0.05)
    released.set()
    assert (result.stop_reason, result.objective, result.bound) == ("time", 12, 2)
    all_work_ends()
    assert late == [False]


def test_a_heuristic_that_never_looks_up_is_ended():
    def stubborn(instance, run):
        run.offer(COSTS_30)
        while True:
            with suppress(Exception):
                time.sleep(0.01)

    result = shopbound.solve(three_batches(), stubborn, time_limit=0.05, guide="none")
    assert (result.stop_reason, result.objective) == ("time", 30)


def test_a_thread_that_ends_while_it_holds_the_clock_lets_it_go():
    Worker(clock.pause).finish()
    assert not clock.is_paused()


@pytest.mark.parametrize(("problem", "method"), METHODS)
def test_ctrl_c_ends_each_method_with_true_figures(problem, method):
    def press(run):
        if not clock.is_paused():
            raise KeyboardInterrupt

    instance = shopbound.generate(problem, **HARD[problem])
    result = solving.solve(instance, choose(instance, method), Settings(time_limit=3600), progress=press)
    assert result.stop_reason in ("interrupt", "bound", "finished", "stall")
    assert result.objective == (result.solution and instance.score(result.solution))


def test_a_method_that_fails_leaves_its_best_and_a_warning():
    def fail(run):
        run.offer(COSTS_12)
        raise ZeroDivisionError("oops")

    with pytest.warns(shopbound.SolverWarning, match="ZeroDivisionError: oops"):
        assert solve_with(fail).objective == 12


def test_the_search_goes_on_when_the_proof_beside_it_fails():
    failed = threading.Event()

    def prove(_):
        failed.set()
        raise RuntimeError("oops")

    def search(run):
        failed.wait()
        time.sleep(0.05)
        if not run.should_stop():
            run.offer(COSTS_3)

    def both(run):
        with in_background(run, search):
            prove(run)

    with pytest.warns(shopbound.SolverWarning, match="oops"):
        assert solve_with(both, time_limit=600).objective == 3


def test_a_false_proof_fails_loudly_even_if_a_solver_swallows_it():
    def lie(run):
        run.offer(COSTS_12)
        with suppress(FalseProof):
            run.prove(20, "a lie")
        wait_for_stop(run)

    with pytest.raises(FalseProof, match="a lie"):
        solve_with(lie)


def test_solving_many_times_keeps_neither_threads_nor_instances(all_work_ends):
    instances = weakref.WeakValueDictionary()
    for scale in range(1, 41):
        instances[scale] = instance = three_batches(scale)
        method = ["auto", *(f"path@{solver}" for solver in SOLVERS)][scale % 4]
        assert shopbound.solve(instance, method, threads=1 + scale % 3, time_limit=60).objective == 3 * scale
    all_work_ends()
    gc.collect()
    assert len(instances) < 10


def test_two_threads_solve_at_once():
    def solve_all(_):
        return [
            (result.problem, result.status, round(result.objective, 6))
            for instance in instances
            for method in ("auto", *(f"{FORMULATION[instance.problem]}@{solver}" for solver in SOLVERS))
            for result in [shopbound.solve(instance, method, time_limit=600)]
        ]

    instances = [small(problem) for problem in SMALL]
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(solve_all, range(2))
    assert first == second
    assert [status for _, status, _ in set(first)] == ["optimal"] * len(instances)
