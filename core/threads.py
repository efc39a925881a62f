"""Work in the background, which the process can leave behind."""

import atexit
import ctypes
import threading
import time
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from shopbound.core import clock

_workers: "weakref.WeakSet[Worker]" = weakref.WeakSet()
_in_solvers: set[threading.Thread] = set()
_SOLVER_WAIT, _OTHER_WAIT = 60.0, 0.5  # seconds, at exit


class Abandoned(BaseException):
    """Raised inside work whose run has ended without it."""


class Worker(threading.Thread):
    """A thread that starts at once, and keeps its exception for whoever waits on it."""

    def __init__(self, work: Callable[[], object]) -> None:
        super().__init__(daemon=True, name="shopbound")
        self.error: BaseException | None = None
        # Not join(): Ctrl-C during join() can mark a live thread as ended.
        self.done = threading.Event()
        self._work = work
        self._working, self._ending = True, threading.Lock()
        _workers.add(self)
        self.start()

    def run(self) -> None:
        try:
            try:
                self._work()
            finally:
                with self._ending:
                    self._working = False
        except Abandoned:
            pass
        except BaseException as error:
            self.error = error
        while clock.is_paused(by=self.ident):  # abandoned just as it paused: no limit would ever come
            clock.resume()
        self.done.set()

    def finish(self) -> None:
        """Waits for the work, and raises what it raised."""
        self.done.wait()
        if self.error is not None:
            raise self.error

    def abandon(self) -> None:
        """Ends the work at its next line of Python. It is the only way to stop a model being built."""
        with self._ending:
            # An import or a compilation that is cut short leaves wreckage.
            if self._working and not clock.is_paused(by=self.ident):
                thread = ctypes.c_ulong(self.ident or 0)
                ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(Abandoned))


def any_working() -> bool:
    return any(not worker.done.is_set() for worker in list(_workers))


@contextmanager
def in_solver() -> Iterator[None]:
    """Wraps a call into a solver, which aborts the process if it returns while Python shuts down."""
    _in_solvers.add(threading.current_thread())
    try:
        yield
    finally:
        _in_solvers.discard(threading.current_thread())


@atexit.register
def _let_work_wind_down() -> None:
    began = time.monotonic()
    while any_working() and time.monotonic() - began < (_SOLVER_WAIT if _in_solvers else _OTHER_WAIT):
        time.sleep(0.01)
