"""A campaign's progress on standard error: a bar on a terminal, and a line now and then elsewhere."""

import logging
import time
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from datetime import timedelta

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

from shopbound.comparison.design import PlannedRun
from shopbound.comparison.tasks import Outcome, Task
from shopbound.views.notebook import in_notebook, line_in_place

_log = logging.getLogger("shopbound")
_SECONDS_BETWEEN_LINES = 30.0  # shows that a job lives, without flooding its log
_OVERHEAD_SECONDS = 0.005  # sending and storing a run, as benchmarks/campaigns.py measures it
_PRESUMED_FULL_RUNS = 10  # so that a few quick baselines do not promise a quick end


class Forecast:
    """A method's runs are expected to last as its earlier ones did.

    One that has not run yet is expected to use the share of its limit that the others have used.
    """

    def __init__(self, runs: Sequence[PlannedRun]) -> None:
        self.total, self.done = len(runs), 0
        self._left = Counter(map(self._kind, runs))
        self._seen: dict[tuple[str, str, float], tuple[int, float]] = {}

    @staticmethod
    def _kind(run: PlannedRun) -> tuple[str, str, float]:
        assert isinstance(run.work, Task)
        return run.named.instance.problem, run.method, run.work.settings.time_limit

    def count(self, run: PlannedRun, outcome: Outcome) -> None:
        kind = self._kind(run)
        runs, seconds = self._seen.get(kind, (0, 0.0))
        taken = outcome.seconds or (kind[2] if outcome.status == "hung" else 0)
        self._seen[kind] = runs + 1, seconds + taken
        self._left[kind] -= 1
        self.done += 1

    def seconds_left(self, width: int) -> float:
        used = sum(seconds / limit for (_, _, limit), (_, seconds) in self._seen.items())
        share, work = (used + _PRESUMED_FULL_RUNS) / (self.done + _PRESUMED_FULL_RUNS), 0.0
        for kind, left in self._left.items():
            runs, seconds = self._seen.get(kind, (1, share * kind[2]))
            work += left * (seconds / runs + _OVERHEAD_SECONDS)
        return work / max(1, min(width, self.total - self.done))


class ProgressLog:
    """Hears how a campaign goes. This one only passes on its notes."""

    def __init__(self, note: Callable[[str], None] = _log.info) -> None:
        self.note = note

    def begin(self, runs: Sequence[PlannedRun], width: int) -> None:
        """These are about to be executed."""

    def ended(self, run: PlannedRun, outcome: Outcome, width: int) -> None:
        pass

    def close(self) -> None:
        pass


class ProgressBar(ProgressLog):
    def __init__(self, note: Callable[[str], None]) -> None:
        super().__init__(note)
        self._console = Console(stderr=True)
        self._drawn = self._console.is_terminal and not in_notebook()
        self._line = ExitStack()
        self._update_line = self._line.enter_context(line_in_place(None))
        columns = BarColumn(bar_width=24), TextColumn("{task.description}"), TimeElapsedColumn()
        self._bar = Progress(*columns, console=self._console, transient=True, refresh_per_second=2)
        self._task = self._bar.add_task("")
        self._forecast = Forecast([])
        self._said_at = time.monotonic()

    def begin(self, runs: Sequence[PlannedRun], width: int) -> None:
        self._forecast = Forecast(runs)
        self._show(width)
        if self._drawn:
            self._bar.start()

    def ended(self, run: PlannedRun, outcome: Outcome, width: int) -> None:
        self._forecast.count(run, outcome)
        self._show(width)

    def close(self) -> None:
        self._line.close()
        if self._drawn:
            self._bar.stop()

    def _show(self, width: int) -> None:
        done, total = self._forecast.done, self._forecast.total
        left = timedelta(seconds=round(self._forecast.seconds_left(width)))
        text = f"{done:,} of {total:,} runs and baselines, about {left} left"
        self._bar.update(self._task, description=text, completed=done, total=total)
        self._update_line(lambda: text)
        if not (self._drawn or in_notebook()) and time.monotonic() > self._said_at + _SECONDS_BETWEEN_LINES:
            self._said_at = time.monotonic()
            self.note(f"{text}.")
