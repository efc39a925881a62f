"""How a small instance is proved on a fresh installation, without waiting for its search to compile."""

from collections.abc import Callable
from typing import Any

from shopbound.core import interpreting
from shopbound.core.run import Run

_SECONDS = 0.15  # of plain Python: a step or two, which also tells the backlog what to compile
_TIME_SHARE = 0.1  # a proof that has taken so much of the time limit does need the help


class Ration:
    """Limits work that only helps a proof along, for as long as its kernels run as plain Python.

    Once they are compiled it limits nothing. Nor does it on an instance that is not small.
    """

    def __init__(self, is_small: bool) -> None:
        self._seconds_left = _SECONDS if is_small else float("inf")

    def give(self, work: Callable[[Run, Any], object], run: Run, amount: float) -> None:
        if not self.is_used_up(run):
            began = interpreting.seconds()
            work(run.until(lambda: self.is_used_up(run, interpreting.seconds() - began)), amount)
            self._seconds_left -= interpreting.seconds() - began

    def is_used_up(self, run: Run, more_seconds: float = 0.0) -> bool:
        return (
            more_seconds > self._seconds_left
            and interpreting.is_allowed()
            and run.ledger.seconds < _TIME_SHARE * run.settings.time_limit
        )
