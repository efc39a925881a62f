"""The loop of a process that executes tasks. It speaks in pickles over its standard streams."""

import math
import os
import pickle
import sys
import time
from dataclasses import dataclass, replace
from typing import BinaryIO

from shopbound.comparison.machine import this_machine
from shopbound.comparison.tasks import Outcome, Task
from shopbound.comparison.worker import Worker, wait_until_idle
from shopbound.core import clock
from shopbound.core.errors import FalseProof, InputError
from shopbound.core.run import Run
from shopbound.core.streams import guard_streams

# How long a process may stay silent before it counts as hung.
LOADING_SECONDS = 120.0  # a user's imports, from a cold network disk
_COMPILING_SECONDS = 600.0  # all of a method's kernels, with no cache, on a busy machine
_USERS_GRACE_SECONDS = 3.0  # past the time limit; short, since each of many runs may hang
_OUR_GRACE_SECONDS = 30.0  # a solver may hold the interpreter while it takes in a large model
_RENEWAL_SECONDS = 0.5  # well within the shortest grace


@dataclass(frozen=True)
class Heartbeat:
    """Says that the process has hung if it stays silent for longer than this."""

    seconds: float


@dataclass(frozen=True)
class Done:
    outcome: Outcome
    spent: bool
    """A thread of the run is still at work, and would take time from the next."""


class _Pipe:
    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self._renewed, self._paused = -math.inf, False

    def send(self, message: Heartbeat | Done | FalseProof) -> None:
        self._stream.write(pickle.dumps(message))
        self._stream.flush()

    def renew(self, run: Run, grace: float) -> None:
        paused = clock.is_paused()
        if paused != self._paused or time.monotonic() > self._renewed + _RENEWAL_SECONDS:
            self._renewed, self._paused = time.monotonic(), paused
            self.send(Heartbeat(run.seconds_left + (_COMPILING_SECONDS if paused else grace)))


def serve() -> None:
    tasks, pipe = _take_streams()
    worker = Worker()
    try:
        while True:
            task = pickle.load(tasks)
            try:
                outcome = replace(_attempt(worker, task, pipe), machine=this_machine())
            except FalseProof as error:
                pipe.send(error)
            else:
                pipe.send(Done(outcome, spent=not wait_until_idle(0.1)))
    except (EOFError, BrokenPipeError):
        os._exit(0)


def _take_streams() -> tuple[BinaryIO, _Pipe]:
    """From here on, whatever is printed goes to standard error, even from native code."""
    guard_streams()
    tasks, pipe = os.fdopen(os.dup(0), "rb"), _Pipe(os.fdopen(os.dup(1), "wb"))
    empty, writer = os.pipe()  # a heuristic that asks for input meets its end at once
    os.close(writer)
    os.dup2(empty, 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    return tasks, pipe


def _attempt(worker: Worker, task: Task, pipe: _Pipe) -> Outcome:
    grace = _OUR_GRACE_SECONDS if isinstance(task.method, str) else _USERS_GRACE_SECONDS
    try:
        if not task.only_load:
            pipe.send(Heartbeat(_COMPILING_SECONDS))
        worker.prepare(task)
        if task.only_load:
            return Outcome(status="unknown")
        pipe.send(Heartbeat(task.settings.time_limit + grace))
        return worker.execute(task, lambda run: pipe.renew(run, grace))
    except FalseProof:
        raise
    except Exception as error:
        said = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        return Outcome(status="error", message=said)
