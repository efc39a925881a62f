"""The loop of a process that performs tasks. It speaks in pickles over its standard streams."""

import math
import os
import pickle
import sys
import time
from dataclasses import dataclass, replace
from typing import BinaryIO

from shopbound.comparison.machine import this_machine
from shopbound.comparison.performing import Performer, falls_idle
from shopbound.comparison.tasks import Outcome, Task
from shopbound.core import clock
from shopbound.core.errors import FalseProof, InputError
from shopbound.core.run import Run
from shopbound.core.streams import guard_streams

LOADING_SECONDS = 120.0
_COMPILING_SECONDS = 600.0
_USERS_GRACE_SECONDS = 3.0
_OUR_GRACE_SECONDS = 30.0  # a solver may hold the interpreter while it takes in a large model
_RENEWAL_SECONDS = 0.5


@dataclass(frozen=True)
class Lease:
    """Says that the process has hung if it stays silent for longer than this."""

    seconds: float


@dataclass(frozen=True)
class Done:
    outcome: Outcome
    spent: bool
    """A thread of the run is still at work, and would take time from the next."""


class _Line:
    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self._renewed, self._paused = -math.inf, False

    def send(self, message: Lease | Done | FalseProof) -> None:
        self._stream.write(pickle.dumps(message))
        self._stream.flush()

    def renew(self, run: Run, grace: float) -> None:
        paused = clock.is_paused()
        if paused != self._paused or time.monotonic() > self._renewed + _RENEWAL_SECONDS:
            self._renewed, self._paused = time.monotonic(), paused
            self.send(Lease(run.seconds_left + (_COMPILING_SECONDS if paused else grace)))


def serve() -> None:
    tasks, line = _take_streams()
    performer = Performer()
    try:
        while True:
            task = pickle.load(tasks)
            try:
                outcome = replace(_attempt(performer, task, line), machine=this_machine())
            except FalseProof as error:
                line.send(error)
            else:
                line.send(Done(outcome, spent=not falls_idle(0.1)))
    except (EOFError, BrokenPipeError):
        os._exit(0)


def _take_streams() -> tuple[BinaryIO, _Line]:
    """From here on, whatever is printed goes to standard error, even from native code."""
    guard_streams()
    tasks, line = os.fdopen(os.dup(0), "rb"), _Line(os.fdopen(os.dup(1), "wb"))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    return tasks, line


def _attempt(performer: Performer, task: Task, line: _Line) -> Outcome:
    grace = _OUR_GRACE_SECONDS if isinstance(task.method, str) else _USERS_GRACE_SECONDS
    try:
        if not task.only_load:
            line.send(Lease(_COMPILING_SECONDS))
        performer.prepare(task)
        if task.only_load:
            return Outcome(status="unknown")
        line.send(Lease(task.settings.time_limit + grace))
        return performer.perform(task, lambda run: line.renew(run, grace))
    except FalseProof:
        raise
    except Exception as error:
        said = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        return Outcome(status="error", message=said)
