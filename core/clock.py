"""The clock that limits and reports use. It stands still while code is imported, compiled or interpreted."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

compiling = threading.Event()
"""Set once a kernel has had to be compiled rather than loaded."""


class _Clock:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._holders: list[int] = []  # a thread's id for each pause that it has not ended
        self._paused_at = 0.0
        self._seconds_paused = 0.0

    def now(self) -> float:
        with self._lock:
            return (self._paused_at if self._holders else time.perf_counter()) - self._seconds_paused

    def is_paused(self, by: int | None = None) -> bool:
        """Whether any thread holds the clock, or the one with this id."""
        return bool(self._holders) if by is None else by in self._holders

    def pause(self) -> None:
        with self._lock:
            if not self._holders:
                self._paused_at = time.perf_counter()
            self._holders.append(threading.get_ident())

    def resume(self) -> None:
        with self._lock:
            self._holders.remove(threading.get_ident())
            if not self._holders:
                self._seconds_paused += time.perf_counter() - self._paused_at


_clock = _Clock()
now, is_paused, pause, resume = _clock.now, _clock.is_paused, _clock.pause, _clock.resume


@contextmanager
def starting_up() -> Iterator[None]:
    """Wraps what only a new process or installation has to wait for, such as a slow import."""
    pause()
    try:
        yield
    finally:
        resume()
