"""Runs tasks on a Dask cluster. A worker hands each run to a sandbox, so that no heuristic can harm it."""

import contextlib
import itertools
import pickle
import threading
import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from typing import Any

from shopbound import __version__
from shopbound.comparison.sandbox import Closed, Sandbox
from shopbound.comparison.tasks import Outcome, Task
from shopbound.core.errors import FalseProof, InputError

_CONNECT_SECONDS = 10  # a scheduler that runs answers at once, so a wrong address should fail soon
_IDLE_SECONDS = 30.0  # far longer than the pause between two tasks of a live campaign
_FEWEST_SENT = 16  # each task holds its instance, so they are sent a few at a time


class ClusterPool:
    def __init__(self, address: str, note: Callable[[str], None]) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("A cluster needs Dask. Install shopbound with the extra `cluster`.") from None
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            mend = "Start one with `dask scheduler`, and give the address that it prints."
            raise InputError(f"No Dask scheduler answers at {address} ({error}). {mend}") from None
        self._address, self._campaign = address, uuid.uuid4().hex
        self._sent: dict[Any, int] = {}
        self.width = sum(self._client.nthreads().values())
        if not self.width:
            note(f"the cluster has no worker yet. Waiting for one: `dask worker {address} --nthreads 1`.")

    def execute(self, tasks: Sequence[Task]) -> Iterator[tuple[int, Outcome]]:
        from distributed import as_completed

        waiting, ended = enumerate(tasks), as_completed(loop=self._client.loop)

        def send() -> None:
            self.width = sum(self._client.nthreads().values())  # workers come and go
            room = max(_FEWEST_SENT, 3 * self.width) - len(self._sent)
            for position, task in itertools.islice(waiting, max(0, room)):
                future = self._client.submit(_execute_here, self._campaign, pickle.dumps(task), pure=False)
                self._sent[future] = position
                ended.add(future)

        with self._faults_explained():
            send()
        for future in ended:
            with self._faults_explained():
                outcome = _outcome_of(future)
            yield self._sent.pop(future), outcome
            with self._faults_explained():
                send()

    @contextlib.contextmanager
    def _faults_explained(self) -> Iterator[None]:
        try:
            yield
        except (InputError, FalseProof):
            raise
        except (Exception, CancelledError) as error:
            raise InputError(
                f"The cluster at {self._address} failed ({type(error).__name__}: {error}). Check that it "
                f"runs, with shopbound {__version__} on every machine, and run the same command again."
            ) from error

    def close(self) -> None:
        with contextlib.suppress(Exception):  # the scheduler may be gone
            if self._client.status == "running":
                self._client.cancel(list(self._sent))
                self._client.run(_close_here, self._campaign, on_error="ignore")
        with contextlib.suppress(Exception):
            self._client.close(timeout=1)


def _outcome_of(future: Any) -> Outcome:
    from distributed import KilledWorker

    try:
        outcome: Outcome = future.result()
    except KilledWorker:
        return Outcome(status="crashed", message="Several workers in turn died while they had this run.")
    if (theirs := outcome.machine["shopbound"]) != __version__:
        raise InputError(f"A worker has shopbound {theirs}, and this is {__version__}. Install one on all.")
    return outcome


# What follows runs on a worker. Each of its threads keeps a warm sandbox for each campaign.
_sandboxes: dict[tuple[str, int], tuple[Sandbox, threading.Timer | None]] = {}
_closed: set[str] = set()
_lock = threading.Lock()


def _execute_here(campaign: str, task: bytes) -> Outcome | None:
    key = (campaign, threading.get_ident())
    with _lock:
        if campaign in _closed:
            return None
        sandbox, timer = _sandboxes.get(key) or (Sandbox(), None)
        _sandboxes[key] = sandbox, None
        if timer is not None:
            timer.cancel()
    try:
        return sandbox.execute(pickle.loads(task))
    except Closed:
        return None
    finally:
        _close_when_idle(key, sandbox)


def _close_when_idle(key: tuple[str, int], sandbox: Sandbox) -> None:
    """A campaign that was killed never says that it is over."""

    def close() -> None:
        with _lock:
            if _sandboxes.get(key) == (sandbox, timer):
                _sandboxes.pop(key)[0].close()

    timer = threading.Timer(_IDLE_SECONDS, close)
    timer.daemon = True
    with _lock:
        if key in _sandboxes:
            _sandboxes[key] = sandbox, timer
            timer.start()


def _close_here(campaign: str) -> None:
    with _lock:
        _closed.add(campaign)
        for key in [key for key in _sandboxes if key[0] == campaign]:
            _sandboxes.pop(key)[0].close()
