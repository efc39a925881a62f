"""Runs a solver beside a watcher, so that it stops when the run does."""

from collections.abc import Callable

from shopbound.core.run import Run
from shopbound.core.threads import Worker, in_solver

_POLL_SECONDS = 0.005  # a proof that the search completes should end the solver at once


def solver_seconds(run: Run) -> float:
    """A solver's own limit: just after the run's, since inside a long LP it heeds no other signal."""
    return run.seconds_left + 0.1


def watch(run: Run, solve: Callable[[], object], cancel: Callable[[], object]) -> None:
    worker = Worker(in_solver()(solve))
    try:
        while not worker.done.wait(_POLL_SECONDS):
            if run.should_stop():
                cancel()  # again and again: a solver that has not begun yet may miss it
    finally:
        if not worker.done.is_set():
            cancel()
    worker.finish()
