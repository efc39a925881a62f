"""Holds a method to its limits. The method works in a thread, and the caller's thread watches."""

import itertools
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator

from shopbound.data import clock
from shopbound.data.errors import FalseProof, InputError, SolverWarning
from shopbound.data.run import Run
from shopbound.data.threads import Worker

Progress = Callable[[Run], None]

_POLL_SECONDS = 0.05
_GRACE_SECONDS = 0.6  # for a stopped solver to hand in its last solution and bound


def supervise(run: Run, work: Callable[[], object], progress: Progress | None = None) -> None:
    """Returns when the work ends, or soon after the run stops. Ctrl-C stops the run."""
    worker = None
    try:
        worker = Worker(work)
        _wait_for(worker, run, progress)
    finally:  # also when a caller's own signal handler raises
        run.ledger.close()
        if worker is not None:
            worker.abandon()
    _report(run, run.ledger.contradiction or worker.error)


def _wait_for(worker: Worker, run: Run, progress: Progress | None) -> None:
    give_up_at: float | None = None
    while True:
        try:
            if worker.done.wait(_POLL_SECONDS):
                return
            if progress is not None:
                progress(run)
            if not run.should_stop() or (clock.is_paused() and not run.interrupted.is_set()):
                give_up_at = None
            elif give_up_at is None:
                give_up_at = time.monotonic() + _GRACE_SECONDS
            elif time.monotonic() >= give_up_at:
                return
        except KeyboardInterrupt:
            run.interrupted.set()


def _report(run: Run, error: BaseException | None) -> None:
    if isinstance(error, KeyboardInterrupt):
        run.interrupted.set()
    elif isinstance(error, InputError | FalseProof):
        raise error
    elif error is not None:
        run.warn(f"The method failed ({type(error).__name__}: {error}). The result is its best so far.")
    for message in run.ledger.warnings:
        warning = SolverWarning(message)
        warning.__cause__ = error
        warnings.warn(warning, stacklevel=_callers_level())


def _callers_level() -> int:
    """The stack level of the first frame outside this package, which is where a warning should point."""
    level, frame = 1, sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("shopbound."):
        level, frame = level + 1, frame.f_back
    return level


def side_by_side(run: Run, main: Callable[[Run], object], helper: Callable[[Run], object]) -> None:
    """Runs two parts of a method at once. The helper takes one thread, and stops when `main` ends."""
    main_ended = threading.Event()
    main_run, helper_run = run.within(), run.within(until=main_ended.is_set)
    main_run.threads, helper_run.threads = max(1, run.threads - 1), 1
    worker = Worker(lambda: helper(helper_run))
    try:
        main(main_run)
    except (InputError, FalseProof):
        raise
    except Exception:
        worker.finish()  # the helper can still use the time that is left
        raise
    finally:
        main_ended.set()
    worker.finish()


def advance(steps: Iterator[object], run: Run, count: int | None = None) -> None:
    """Takes up to `count` steps of a resumable search, each as one iteration, until the run stops."""
    for _ in () if run.should_stop() else itertools.islice(steps, count):
        run.ledger.iterations += 1
        if run.should_stop():
            return
