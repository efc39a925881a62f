"""Holds a method to its limits. The method works in a thread, and the caller's thread watches."""

import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from types import FrameType

from shopbound.core import clock, interpreting, interrupts
from shopbound.core.errors import FalseProof, InputError, ObjectiveError, SolverWarning
from shopbound.core.run import Run
from shopbound.core.threads import Worker
from shopbound.hybrid.threads import must_repeat

Progress = Callable[[Run], None]

_POLL_SECONDS = 0.05  # progress looks smooth, and the method keeps the interpreter
_GRACE_SECONDS = 0.6  # for a stopped solver to hand in its last solution and bound


def supervise(run: Run, work: Callable[[], object], progress: Progress | None = None) -> None:
    """Returns when the work ends, or soon after the run stops. Ctrl-C stops the run."""
    worker = None
    try:
        with ExitStack() as handlers:
            for number in {signal.SIGINT, *interrupts.taken}:
                handlers.enter_context(_stopped_by(number, run))
            if must_repeat(run):
                handlers.enter_context(interpreting.compiled_only())
            worker = Worker(work)
            _wait_for(worker, run, progress)
    finally:  # also when a caller's own signal handler raises
        run.ledger.close()
        if worker is not None:
            worker.abandon()
    _report(run, run.ledger.contradiction or worker.error)


@contextmanager
def _stopped_by(number: int, run: Run) -> Iterator[None]:
    """A KeyboardInterrupt could land anywhere, such as while the worker starts, so it is caught at source."""
    handler = signal.getsignal(number)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield
        return

    def hear(number: int, frame: FrameType | None) -> None:
        try:
            handler(number, frame)
        except KeyboardInterrupt:
            if not run.interrupted.is_set():  # or a second press could wait on the lock of the first
                run.interrupted.set()

    signal.signal(number, hear)
    try:
        yield
    finally:
        if signal.getsignal(number) is hear:  # or else the caller's handler has set another
            signal.signal(number, handler)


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
    elif isinstance(error, ObjectiveError) and run.solution is not None:
        run.warn(f"{error} The result is the best found before that.")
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
