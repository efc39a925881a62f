"""How a search and a proof share a run's time: on a thread each, or in turns."""

import copy
import itertools
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, Generic, Protocol, Self, TypeVar

from shopbound.core.errors import FalseProof, InputError
from shopbound.core.run import Run
from shopbound.core.threads import Worker
from shopbound.hybrid.rations import Ration


class Search(Protocol):
    def work(self, run: Run, steps: int | None = None, /) -> object:
        """Searches for so many steps, or until the run stops."""


S = TypeVar("S", bound=Search)


def must_repeat(run: Run) -> bool:
    """Under an iteration limit a seed gives one answer, so nothing may depend on the clock or on a race."""
    return run.settings.iterations is not None


def has_spare_thread(run: Run) -> bool:
    return run.threads > 1 and not must_repeat(run)


class Scheduler(Generic[S]):
    """Runs a search beside the proof that its `with` block holds. The proof reports to `proof`.

    With a spare thread the search runs there until the block ends. Without one it runs only in the turns
    that the proof gives it. The first `steps_in_turns` steps are taken in turns either way. On an instance
    that `is_small`, a search that is not compiled yet has only a ration of its turns, and no thread.
    """

    def __init__(
        self,
        run: Run,
        search: S,
        new_search: Callable[[], S],
        steps_in_turns: int = 0,
        is_small: bool = False,
    ) -> None:
        self.proof = copy.copy(run)
        self.proof.threads = 1
        self.search_at_hand = search
        """What the proof's thread may advance: a new search, once the first has a thread of its own."""
        self.is_parallel = False
        self._run, self._new_search, self._steps_in_turns = run, new_search, steps_in_turns
        self._background, self._ration = ExitStack(), Ration(is_small)

    def __enter__(self) -> Self:
        self._start_thread_if_due()
        return self

    def __exit__(self, *error: Any) -> None:
        self._background.__exit__(*error)

    def give_turn(self, steps: int) -> None:
        """The search's fair share of the time. It needs none while it has a thread."""
        if not self.is_parallel:
            self.wait_for_search(steps)

    def wait_for_search(self, steps: int) -> None:
        """The proof needs a better solution first, so its thread searches too."""
        self._ration.give(self.search_at_hand.work, self.proof, steps)
        if not self._ration.is_used_up(self.proof):
            self._steps_in_turns -= steps
            self._start_thread_if_due()

    def _start_thread_if_due(self) -> None:
        run = self._run
        if self.is_parallel or self._steps_in_turns > 0 or not has_spare_thread(run) or run.should_stop():
            return
        first, self.search_at_hand = self.search_at_hand, self._new_search()
        self.is_parallel, self.proof.threads = True, run.threads - 1
        self._background.enter_context(in_background(run, first.work))


@contextmanager
def in_background(run: Run, helper: Callable[[Run], object]) -> Iterator[None]:
    block_ended = threading.Event()
    helper_run = run.within(until=block_ended.is_set)
    helper_run.threads = 1
    worker = Worker(lambda: helper(helper_run))
    try:
        yield
    except (InputError, FalseProof):
        raise
    except Exception:
        worker.finish()  # the helper can still use the time that is left
        raise
    finally:
        block_ended.set()
    worker.finish()


def advance(steps: Iterator[object], run: Run, count: int | None = None) -> None:
    """Takes up to `count` steps of a resumable search, each as one iteration, until the run stops."""
    for _ in () if run.should_stop() else itertools.islice(steps, count):
        run.ledger.iterations += 1
        if run.should_stop():
            return
