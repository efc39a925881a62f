"""The run's stopping rules, and the result that is made of it."""

from types import SimpleNamespace

import pytest
from small_instances import COSTS_3, COSTS_12, COSTS_30, three_batches

from shopbound.core import clock
from shopbound.core.result import conclude
from shopbound.core.run import Run
from shopbound.core.settings import Settings


@pytest.fixture(autouse=True)
def time(monkeypatch):
    """A clock of the test's own, which moves when `time.seconds` does."""
    fake = SimpleNamespace(seconds=0.0, perf_counter=lambda: fake.seconds)
    own = clock._Clock()
    monkeypatch.setattr(clock, "time", fake)
    for name in ("now", "pause", "resume"):
        monkeypatch.setattr(clock, name, getattr(own, name))
    return fake


def new_run(**settings):
    return Run(three_batches(), Settings(**settings))


def test_the_time_limit_leaves_out_start_up(time):
    run = new_run(time_limit=5)
    time.seconds += 3
    with clock.starting_up(), clock.starting_up():
        time.seconds += 60
    assert (run.seconds_left, run.stop_reason()) == (2, None)
    time.seconds += 2
    result = conclude(run, "test")
    assert (result.stop_reason, result.seconds) == ("time", 5)


@pytest.mark.parametrize(
    ("settings", "solution", "bound", "reason"),
    [
        ({}, COSTS_3, 3, "bound"),
        ({}, COSTS_3, 2, None),
        ({"gap": 0.75}, COSTS_12, 3, "gap"),
        ({"gap": 0.74}, COSTS_12, 3, None),
        ({"lower_bound": 12}, COSTS_12, 3, "bound"),
        ({"lower_bound": 11}, COSTS_12, 3, None),
        ({"lower_bound": 9, "gap": 0.25}, COSTS_12, 3, "gap"),
    ],
)
def test_rules_on_the_solution_and_the_bound(settings, solution, bound, reason):
    run = new_run(**settings)
    run.prove(bound, "test")
    assert not run.should_stop()
    run.offer(solution)
    assert run.stop_reason() == reason


def test_a_bound_that_was_told_proves_nothing():
    run = new_run(lower_bound=12)
    run.offer(COSTS_12)
    result = conclude(run, "test")
    assert (result.status, result.bound, result.gap) == ("feasible", None, None)


def test_slices_add_up_to_the_iteration_limit():
    run = new_run(iterations=10)
    assert list(run.slices(4)) == [4, 4, 2]
    assert conclude(run, "test").stop_reason == "iterations"


def test_an_improvement_restarts_the_count_towards_a_stall():
    run = new_run()
    for turn, _ in enumerate(run.slices(stall=5)):
        run.offer(COSTS_12 if turn == 3 else COSTS_30)
    result = conclude(run, "test")
    assert (result.stop_reason, result.iterations) == ("stall", 4 + 5)


def test_a_stall_does_not_stop_a_search_above_the_upper_bound():
    run = new_run(upper_bound=12)
    for turn, _ in enumerate(run.slices(stall=5)):
        run.offer(COSTS_12 if turn == 49 else COSTS_30)
    assert (run.objective, run.ledger.iterations) == (12, 50 + 5)


def test_a_search_that_counts_its_own_stall_is_held_to_the_upper_bound_too():
    run = new_run(upper_bound=12)
    run.offer(COSTS_30)
    assert not run.stall() and not run.ledger.stalled
    run.offer(COSTS_12)
    assert run.stall() and run.ledger.stalled


def test_a_phase_shares_the_ledger_and_ends_no_later_than_its_run(time):
    run = new_run(time_limit=5)
    short, long = run.within(1), run.within(100)
    short.offer(COSTS_12)
    time.seconds += 2
    assert (short.stop_reason(), long.seconds_left, run.stop_reason(), run.objective) == ("time", 3, None, 12)


def test_a_run_apart_keeps_its_findings_but_hears_an_interrupt():
    run = new_run()
    apart = run.apart()
    apart.offer(COSTS_12)
    apart.prove(2, "test")
    run.interrupted.set()
    assert (run.solution, run.bound, apart.stop_reason()) == (None, None, "interrupt")


def test_the_seed_fixes_each_generator():
    def draws(seed):
        run = new_run(seed=seed)
        return [part.rng.random() for part in (run, run.within(), run.within(), run.apart())]

    assert draws(1) == draws(1)
    assert len({*draws(1), *draws(2)}) == 8


@pytest.mark.parametrize(
    ("solution", "bound", "status", "gap", "verdict"),
    [
        (COSTS_3, 3, "optimal", 0, "Objective 3: proved optimal."),
        (COSTS_12, 3, "feasible", 0.75, "at most 300% above the optimum, which is at least 3."),
        (COSTS_12, None, "feasible", None, "nothing is proved"),
        (COSTS_12, 0, "feasible", 1, "nothing is proved"),
        (None, 2, "unknown", None, "though one may exist. None can cost less than 2."),
        (None, None, "unknown", None, "No solution was found"),
    ],
)
def test_status_gap_and_verdict(solution, bound, status, gap, verdict):
    run = new_run()
    if solution:
        run.offer(solution)
    if bound is not None:
        run.prove(bound, "test")
    result = conclude(run, "test")
    assert (result.status, result.bound, result.gap) == (status, bound, gap)
    assert verdict in str(result)


def test_a_solution_that_costs_nothing_has_no_gap():
    run = Run(three_batches(scale=0))
    run.offer(COSTS_3)
    run.prove(0, "test")
    result = conclude(run, "test")
    assert (result.status, result.objective, result.gap) == ("optimal", 0, 0)


def test_an_infeasible_result_has_its_reason_and_no_figures():
    run = new_run()
    run.prove(2, "test")
    run.prove_infeasible("no way back.")
    result = conclude(run, "test")
    assert (result.status, result.bound, result.bound_source) == ("infeasible", None, None)
    assert str(result) == "No solution exists: no way back."
