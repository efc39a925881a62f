"""Work in the background, which the process can leave behind."""

import atexit
import ctypes
import threading
import time
import weakref
from collections.abc import Callable

_workers: "weakref.WeakSet[Worker]" = weakref.WeakSet()


class _Abandoned(BaseException):
    pass


class Worker(threading.Thread):
    """A thread that starts at once, and keeps its exception for whoever waits on it."""

    def __init__(self, work: Callable[[], object]) -> None:
        super().__init__(daemon=True, name="shopbound")
        self.error: BaseException | None = None
        # Not join(): Ctrl-C during join() can mark a live thread as ended.
        self.done = threading.Event()
        self._work = work
        _workers.add(self)
        self.start()

    def run(self) -> None:
        try:
            self._work()
        except _Abandoned:
            pass
        except BaseException as error:
            self.error = error
        finally:
            self.done.set()

    def finish(self) -> None:
        """Waits for the work, and raises what it raised."""
        self.done.wait()
        if self.error is not None:
            raise self.error

    def abandon(self) -> None:
        """Ends the work at its next line of Python. It is the only way to stop a model being built."""
        if not self.done.is_set():
            ctypes.pythonapi.PyThreadState_SetAsyncExc(
                ctypes.c_ulong(self.ident or 0), ctypes.py_object(_Abandoned)
            )


def any_working() -> bool:
    return any(not worker.done.is_set() for worker in list(_workers))


@atexit.register
def _let_solvers_wind_down() -> None:
    """A solver that is still in native code when Python shuts down can abort the process."""
    give_up_at = time.monotonic() + 1.0
    for worker in list(_workers):
        worker.done.wait(give_up_at - time.monotonic())
