"""How the parts of a method share its time: on two threads, or in turns."""

import itertools
import threading
from collections.abc import Callable, Iterator

from shopbound.core.errors import FalseProof, InputError
from shopbound.core.run import Run
from shopbound.core.threads import Worker


def side_by_side(run: Run, main: Callable[[Run], object], helper: Callable[[Run], object]) -> None:
    """Runs two parts of a method at once. The helper takes one thread, and stops when `main` ends."""
    main_ended = threading.Event()
    main_run, helper_run = run.within(), run.within(until=main_ended.is_set)
    main_run.threads, helper_run.threads = max(1, run.threads - 1), 1
    worker = Worker(lambda: helper(helper_run))
    try:
        main(main_run)
    except (InputError, FalseProof):
        raise
    except Exception:
        worker.finish()  # the helper can still use the time that is left
        raise
    finally:
        main_ended.set()
    worker.finish()


def advance(steps: Iterator[object], run: Run, count: int | None = None) -> None:
    """Takes up to `count` steps of a resumable search, each as one iteration, until the run stops."""
    for _ in () if run.should_stop() else itertools.islice(steps, count):
        run.ledger.iterations += 1
        if run.should_stop():
            return
