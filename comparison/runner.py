"""Performs the runs that the store lacks."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import Protocol

from shopbound.comparison.design import Entry
from shopbound.comparison.store import Store, Table
from shopbound.comparison.tasks import FAILURES, Outcome, Task
from shopbound.comparison.user_code import UserCode
from shopbound.core.errors import InputError
from shopbound.core.wording import counted


class Pool(Protocol):
    width: int
    """How many runs go at once."""

    def perform(self, tasks: Sequence[Task]) -> Iterator[tuple[int, Outcome]]: ...

    def close(self) -> None: ...


class Watcher:
    """Hears how a campaign goes. This one only logs its notes."""

    def note(self, message: str) -> None:
        logging.getLogger("shopbound").info(message)

    def begin(self, entries: Sequence[Entry], width: int) -> None:
        """These are about to be performed."""

    def ended(self, entry: Entry, outcome: Outcome, width: int) -> None:
        pass

    def close(self) -> None:
        pass


@dataclass
class Campaign:
    baselines: list[Entry]
    runs: list[Entry]
    outcomes: dict[tuple[Table, str], Outcome] = field(default_factory=dict)
    interrupted: bool = False

    def conduct(self, store: Store, open_pool: Callable[[], Pool], watcher: Watcher, retry: bool) -> None:
        """Ctrl-C ends it with the outcomes that it has."""
        try:
            missing = self._recall(store, watcher, retry)
            if missing:
                with closing(open_pool()) as pool:
                    self._perform(missing, store, pool, watcher)
        except KeyboardInterrupt:
            self.interrupted = True

    def _recall(self, store: Store, watcher: Watcher, retry: bool) -> list[tuple[Table, Entry]]:
        """Takes what is stored or known already, and returns the rest, each baseline before its runs."""
        missing: dict[tuple[Table, str], Entry] = {}
        tables: dict[Table, list[Entry]] = {"baselines": self.baselines, "runs": self.runs}
        for entry in self.baselines:
            store.add_instance(entry.subject)
        kept = 0
        for table, entries in tables.items():
            for entry in entries:
                if isinstance(entry.work, Outcome):
                    self._keep(store, table, entry, entry.work)
                elif stored := _stored(store, table, entry, retry):
                    self.outcomes[table, entry.key] = stored
                    kept += table == "runs"
                else:
                    missing[table, entry.key] = entry
        _tell([entry for (table, _), entry in missing.items() if table == "runs"], kept, store, watcher)
        order = {entry.subject.name: k for k, entry in enumerate(self.baselines)}
        return sorted(
            ((table, it) for (table, _), it in missing.items()), key=lambda it: order[it[1].subject.name]
        )

    def _perform(
        self, missing: list[tuple[Table, Entry]], store: Store, pool: Pool, watcher: Watcher
    ) -> None:
        entries = [entry for _, entry in missing]
        watcher.begin(entries, pool.width)
        _check_user_code(entries, pool)
        for position, outcome in pool.perform([it.work for it in entries if isinstance(it.work, Task)]):
            self._keep(store, *missing[position], outcome)
            watcher.ended(entries[position], outcome, pool.width)

    def _keep(self, store: Store, table: Table, entry: Entry, outcome: Outcome) -> None:
        store.add(table, entry, outcome)
        self.outcomes[table, entry.key] = outcome


def _stored(store: Store, table: Table, entry: Entry, retry: bool) -> Outcome | None:
    outcome = store.baseline(entry) if table == "baselines" else store.run(entry)
    return None if outcome is None or (retry and outcome.status in FAILURES) else outcome


def _tell(missing: list[Entry], kept: int, store: Store, watcher: Watcher) -> None:
    if kept:
        watcher.note(f"{counted(kept, 'run')} kept from before, {len(missing):,} to do.")
    changes = [changed for entry in missing if (changed := store.what_changed(entry))]
    if changes:
        what = " and ".join(sorted(name.replace("_", " ") for name in set().union(*changes)))
        watcher.note(f"{counted(len(changes), 'run')} to do again, since the {what} changed.")


def _check_user_code(entries: list[Entry], pool: Pool) -> None:
    """Code that does not even load is bad input, and is refused before any time is spent."""
    trials = {
        entry.method: replace(entry.work, only_load=True)
        for entry in entries
        if isinstance(entry.work, Task) and isinstance(entry.work.method, UserCode)
    }
    for position, outcome in pool.perform(list(trials.values())):
        if outcome.status in FAILURES:
            raise InputError(f"{list(trials)[position]} cannot be loaded. {outcome.message}")
