"""Runs tasks on this machine."""

import queue
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed

from shopbound.comparison.sandbox import Sandbox
from shopbound.comparison.tasks import Outcome, Task


class LocalPool:
    def __init__(self, jobs: int) -> None:
        self.width = jobs
        self._sandboxes = [Sandbox() for _ in range(jobs)]
        self._idle: queue.LifoQueue[Sandbox] = queue.LifoQueue()  # last in, since that one is warm
        for sandbox in self._sandboxes:
            self._idle.put(sandbox)
        self._threads = ThreadPoolExecutor(jobs)

    def perform(self, tasks: Sequence[Task]) -> Iterator[tuple[int, Outcome]]:
        """Yields each task's position and outcome, as it ends."""
        positions = {self._threads.submit(self._perform, task): k for k, task in enumerate(tasks)}
        for future in as_completed(positions):
            yield positions[future], future.result()

    def _perform(self, task: Task) -> Outcome:
        sandbox = self._idle.get()
        try:
            return sandbox.perform(task)
        finally:
            self._idle.put(sandbox)

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for sandbox in self._sandboxes:
            sandbox.close()
        self._threads.shutdown()
