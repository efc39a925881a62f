"""Local processes for runs. Each is replaced when it hangs or dies, and never outlives its owner.

It is a plain subprocess: multiprocessing would run the caller's script again in it.
"""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed

from shopbound.comparison.machine import this_machine
from shopbound.comparison.tasks import Failure, Outcome, Task
from shopbound.comparison.worker_loop import LOADING_SECONDS, Done, Heartbeat
from shopbound.core.errors import FalseProof

_SERVE = "import sys; sys.path[:] = sys.argv[1:]; from shopbound.comparison.worker_loop import serve; serve()"
_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")
_POLL_SECONDS = 0.2  # the longest that a dead process goes unnoticed
_SIGNAL_SECONDS = 2.0  # for a scheduler that signals a job's processes one by one to reach the owner


class Closed(Exception):
    """The sandbox was closed under a run, which therefore says nothing about its method."""


class Sandbox:
    """One thread executes tasks in it, and any thread may close it."""

    def __init__(self) -> None:
        self._process: _Process | None = None
        self._closed = threading.Event()
        self._lock = threading.Lock()

    def execute(self, task: Task) -> Outcome:
        with self._lock:
            if self._closed.is_set():
                raise Closed
            if self._process is not None and self._process.has_ended():
                self._retire()
            process = self._process = self._process or _Process(task.settings.threads or 1)
        done = process.execute(task)
        if process.was_told_to_end():  # no crash of the method's, if the whole campaign is being ended
            self._closed.wait(_SIGNAL_SECONDS)
        with self._lock:
            if self._closed.is_set():
                raise Closed
            if done.spent:
                self._retire()
        return done.outcome

    def close(self) -> None:
        with self._lock:
            self._closed.set()
            self._retire()

    def _retire(self) -> None:
        if self._process is not None:
            self._process.kill()
        self._process = None


class LocalPool:
    def __init__(self, jobs: int) -> None:
        self.width = jobs
        self._sandboxes = [Sandbox() for _ in range(jobs)]
        self._idle: queue.LifoQueue[Sandbox] = queue.LifoQueue()  # last in, since that one is warm
        for sandbox in self._sandboxes:
            self._idle.put(sandbox)
        self._threads = ThreadPoolExecutor(jobs)

    def execute(self, tasks: Sequence[Task]) -> Iterator[tuple[int, Outcome]]:
        """Yields each task's position and outcome, as it ends."""
        positions = {self._threads.submit(self._execute, task): k for k, task in enumerate(tasks)}
        for future in as_completed(positions):
            yield positions[future], future.result()

    def _execute(self, task: Task) -> Outcome:
        sandbox = self._idle.get()
        try:
            return sandbox.execute(task)
        finally:
            self._idle.put(sandbox)

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for sandbox in self._sandboxes:
            sandbox.close()
        self._threads.shutdown()


class _Process:
    def __init__(self, threads: int) -> None:
        # A fixed hash seed makes a walk over a set repeat from run to run.
        environment = {"PYTHONHASHSEED": "0", **os.environ, **dict.fromkeys(_THREAD_LIMITS, str(threads))}
        self._child = subprocess.Popen(
            [sys.executable, "-c", _SERVE, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=environment,
            start_new_session=True,  # out of the reach of Ctrl-C, and one group with all that it starts
        )
        self._guard = _guard(self._child.pid) if os.name == "posix" else None
        self._messages: queue.SimpleQueue[Heartbeat | Done | FalseProof] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        assert self._child.stdout is not None
        with self._child.stdout as stream, contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                self._messages.put(pickle.load(stream))

    def has_ended(self) -> bool:
        return self._child.poll() is not None

    def was_told_to_end(self) -> bool:
        return os.name == "posix" and self._child.poll() in (-signal.SIGTERM, -signal.SIGHUP, -signal.SIGINT)

    def execute(self, task: Task) -> Done:
        assert self._child.stdin is not None
        with contextlib.suppress(OSError, ValueError):  # a dead process is noticed below
            self._child.stdin.write(pickle.dumps(task))
            self._child.stdin.flush()
        deadline = time.monotonic() + LOADING_SECONDS
        while True:
            try:
                message = self._messages.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                if self.has_ended():
                    return _lost("crashed", f"Its process {_ending(self._child.returncode)}.")
                if time.monotonic() > deadline:
                    return _lost("hung", "It stopped answering, and its process was ended.")
                continue
            if isinstance(message, FalseProof):
                raise message
            if isinstance(message, Done):
                return message
            deadline = time.monotonic() + message.seconds

    def kill(self) -> None:
        if self._guard is not None:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self._child.pid, signal.SIGKILL)
        for process in filter(None, (self._child, self._guard)):
            process.kill()
            process.wait()
            with contextlib.suppress(OSError):
                assert process.stdin is not None
                process.stdin.close()


def _guard(group: int) -> "subprocess.Popen[bytes]":
    """Ends the group once our end of a pipe closes, as it does even on `kill -9`.

    No thread in the child could do that while native code holds its interpreter.
    """
    script = f"read line; kill -s KILL -- -{group}"
    quiet = subprocess.DEVNULL
    return subprocess.Popen(
        ["/bin/sh", "-c", script], stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, start_new_session=True
    )


def _lost(status: Failure, message: str) -> Done:
    return Done(Outcome(status=status, message=message, machine=this_machine()), spent=True)


def _ending(code: int) -> str:
    return (
        f"exited with status {code}" if code >= 0 else f"died of signal {-code} ({signal.strsignal(-code)})"
    )
