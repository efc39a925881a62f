"""Does the runs that the store lacks."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import Protocol

from shopbound.comparison.design import PlannedRun
from shopbound.comparison.progress import ProgressLog
from shopbound.comparison.store import Store, Table
from shopbound.comparison.tasks import FAILURES, Outcome, Task
from shopbound.comparison.user_code import UserCode
from shopbound.core.errors import InputError
from shopbound.core.wording import counted
from shopbound.hybrid.guiding import Baseline


class Pool(Protocol):
    width: int
    """How many runs go at once."""

    def execute(self, tasks: Sequence[Task]) -> Iterator[tuple[int, Outcome]]: ...

    def close(self) -> None: ...


@dataclass
class Campaign:
    baselines: list[PlannedRun]
    runs: list[PlannedRun]
    outcomes: dict[tuple[Table, str], Outcome] = field(default_factory=dict)
    interrupted: bool = False

    def run_missing(
        self, store: Store, open_pool: Callable[[], Pool], progress: ProgressLog, retry: bool
    ) -> None:
        """Ctrl-C ends it with the outcomes that it has."""
        try:
            missing = self._load_stored(store, progress, retry)
            if missing:
                with closing(open_pool()) as pool:
                    self._execute(missing, store, pool, progress)
        except KeyboardInterrupt:
            self.interrupted = True

    def _load_stored(
        self, store: Store, progress: ProgressLog, retry: bool
    ) -> list[tuple[Table, PlannedRun]]:
        """Takes what is stored or known already, and returns the rest."""
        missing: dict[tuple[Table, str], PlannedRun] = {}
        tables: dict[Table, list[PlannedRun]] = {"baselines": self.baselines, "runs": self.runs}
        for run in self.baselines:
            store.add_instance(run.named)
        kept = 0
        for table, runs in tables.items():
            for run in runs:
                if isinstance(run.work, Outcome):
                    self._keep(store, table, run, run.work)
                elif stored := _stored(store, table, run, retry):
                    self.outcomes[table, run.key] = stored
                    kept += table == "runs"
                else:
                    missing[table, run.key] = run
        to_do = [run for (table, _), run in missing.items() if table == "runs"]
        _note_what_is_kept(to_do, kept, store, progress)
        return [(table, run) for (table, _), run in missing.items()]

    def _execute(
        self, missing: list[tuple[Table, PlannedRun]], store: Store, pool: Pool, progress: ProgressLog
    ) -> None:
        """The baselines go first, since they guide the runs."""
        progress.begin([run for _, run in missing], pool.width)
        _check_user_code([run for _, run in missing], pool)
        for table in ("baselines", "runs"):
            runs, guides = [run for its, run in missing if its == table], self._guides()
            tasks = [
                replace(run.work, baseline=guides.get(run.named.digest) if run.takes_baseline else None)
                for run in runs
                if isinstance(run.work, Task)
            ]
            for position, outcome in pool.execute(tasks):
                if tasks[position].baseline and outcome.guide is None:  # a failed run leaves no result
                    outcome = replace(outcome, guide={"source": "baseline"})
                self._keep(store, table, runs[position], outcome)
                progress.ended(runs[position], outcome, pool.width)

    def _guides(self) -> dict[str, Baseline]:
        """By the instance's digest. A baseline that found nothing leaves its runs to the quick guide."""
        return {
            run.named.digest: _as_guide(run.named.instance.problem, outcome)
            for run in self.baselines
            if (outcome := self.outcomes.get(("baselines", run.key)))
            and (outcome.status in ("optimal", "feasible", "infeasible") or outcome.bound is not None)
            and outcome.status not in FAILURES
        }

    def _keep(self, store: Store, table: Table, run: PlannedRun, outcome: Outcome) -> None:
        store.add(table, run, outcome)
        self.outcomes[table, run.key] = outcome


def _as_guide(problem: str, outcome: Outcome) -> Baseline:
    figures = {name: getattr(outcome, name) for name in ("status", "objective", "bound", "bound_source")}
    run = {"problem": problem, "method": "auto", "seed": 0, "stop_reason": "finished", "seconds": 0}
    return Baseline.from_dict(run | figures | {"gap": None, "solution": None, "explanation": outcome.message})


def _stored(store: Store, table: Table, run: PlannedRun, retry: bool) -> Outcome | None:
    outcome = store.baseline(run) if table == "baselines" else store.outcome(run)
    return None if outcome is None or (retry and outcome.status in FAILURES) else outcome


def _note_what_is_kept(missing: list[PlannedRun], kept: int, store: Store, progress: ProgressLog) -> None:
    if kept:
        progress.note(f"{counted(kept, 'run')} kept from before, {len(missing):,} to do.")
    changes = [changed for run in missing if (changed := store.what_changed(run))]
    if changes:
        what = " and ".join(sorted(name.replace("_", " ") for name in set().union(*changes)))
        progress.note(f"{counted(len(changes), 'run')} to do again, since the {what} changed.")


def _check_user_code(runs: list[PlannedRun], pool: Pool) -> None:
    """Code that does not even load is bad input, and is refused before any time is spent."""
    trials = {
        run.method: replace(run.work, only_load=True)
        for run in runs
        if isinstance(run.work, Task) and isinstance(run.work.method, UserCode)
    }
    for position, outcome in pool.execute(list(trials.values())):
        if outcome.status in FAILURES:
            raise InputError(f"{list(trials)[position]} cannot be loaded. {outcome.message}")
