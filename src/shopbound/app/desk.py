"""All that the page shows. It lives here and not in the browser, so every tab and every reload finds it."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from shopbound.app.answers import Answer, Solve, fault
from shopbound.app.fields import Flags, Form
from shopbound.app.forms import FORMS
from shopbound.app.reading import Reading, read
from shopbound.app.settings import settings_file, stand_in, stored_in
from shopbound.app.uploads import Uploads, plain_name
from shopbound.cli.dry_run import Task
from shopbound.core.errors import InputError
from shopbound.core.result import Result
from shopbound.tables import fold


class Desk:
    def __init__(self, folder: Path) -> None:
        self.lock = threading.Lock()
        self.revision = 0
        """Counts the changes, so that a tab can ask whether there has been one."""
        self.uploads = Uploads(folder)
        self.form = FORMS["schedule"]
        self.chosen: Flags = {}
        """What the planner, or their settings file, has said. An empty list means none."""
        self.is_example = False
        self.settings_name: str | None = None
        self.remarks: list[str] = []
        """On the settings file."""
        self.stand_in: str | None = None
        """Says which file is read in place of one that is lacking."""
        self.reading: Reading | None = None
        self.table: str | None = None
        """The one whose tab was picked."""
        self.solve: Solve | None = None
        self.failure: InputError | None = None
        self.answers: list[Answer] = []
        self.answer: Answer | None = None

    @contextmanager
    def changing(self) -> Iterator[None]:
        with self.lock:
            try:
                yield
            finally:
                self.revision += 1

    def pick_problem(self, command: str) -> None:
        if (form := FORMS[command]) is not self.form:
            self.form = form
            self._forget_choices()
            if self.is_example:
                self.load_example()
            else:
                self._read()

    def load_example(self) -> None:
        name, make = self.form.example
        self.clear()
        self.uploads.add(name, content := make(), self.uploads.check(name, content))
        self.chosen, self.is_example = dict(self.form.example_flags), True
        self._read()

    def add_file(self, name: str, content: bytes) -> None:
        name = plain_name(name)
        is_settings = name.lower().endswith(".toml")
        stored = stored_in(name, content) if is_settings else None
        upload = None if is_settings else self.uploads.check(name, content)
        if self.is_example:
            self.clear()
        if stored:
            self.settings_name, (self.form, self.chosen, self.remarks) = name, stored
        elif upload:
            self.uploads.add(name, content, upload)
        self._read()

    def remove_file(self, name: str) -> None:
        if name == self.settings_name or self.is_example:
            self._forget_choices()
        self.uploads.remove(name)
        self.is_example = False
        self._read()

    def clear(self) -> None:
        """The answers stay."""
        for name in list(self.uploads.files):
            self.uploads.remove(name)
        self._forget_choices()
        self.is_example, self.reading = False, None

    def choose(self, key: str, part: str | None, values: list[str]) -> None:
        field, values = self.form.fields[key], [it for it in values if it.strip()]
        if self.reading is None:
            return
        if field.each and part is not None:
            # A flag replaces all that the command found, but for --column, which adds to it.
            now = self.reading.flags.get(key, []) if field.each == "heading" else self.reading.values(key)
            others = [it for it in now if fold(field.split(it)[0]) != fold(part)]
            values = [*others, *(field.join(part, it) for it in values)]
        self.chosen[key] = values
        for other in self.form.fields.values() if key == "by" else ():
            now = self.reading.values(other.key) if other.each == "stage" else []
            kept = [it for it in now if fold(other.split(it)[0]) in map(fold, values)]
            if kept != now and now != self.reading.suggestion.likely.get(other.key):
                self.chosen[other.key] = kept
        self._read()

    def show_table(self, name: str) -> None:
        self.table = name

    def start(self) -> None:
        if self.solve is not None:
            return
        self._read()  # a plan that begins "now" must not begin when the page was opened
        if self.reading is None or (task := self.reading.task) is None:
            return
        settings = settings_file(self.reading.words, self.uploads.folder)
        results = [plan.result for it in self.answers if self.is_current(it) for plan in it.plans]
        best = min((it for it in results if it.solution), key=lambda it: it.objective or 0, default=None)
        self.solve = Solve(task, best and best.solution, partial(self._finish, self.form, task, settings))

    def stop(self) -> None:
        """Needs no lock, so it never waits for a slow reading."""
        if solve := self.solve:
            solve.is_stopping = True

    def show_plan(self, answer: int, plan: int) -> None:
        self.answer = self.answers[answer]
        self.answer.plan = self.answer.plans[plan]

    def shift(self, answer: int, entry: int, step: int) -> None:
        self.answers[answer].shift(entry, step)

    def move(self, answer: int, entry: int, line: int, before: int | None) -> None:
        own = self.answers[answer]
        own.move(range(len(own.entries))[entry], list(own.plan.lines)[line], before)

    def is_current(self, answer: Answer) -> bool:
        """Whether it answers the tables and the choices as they are now."""
        task = self.reading.task if self.reading else None
        return task is not None and task.instance._fingerprint() == answer.plans[0].result.fingerprint

    def _forget_choices(self) -> None:
        self.chosen, self.settings_name, self.remarks, self.table = {}, None, [], None

    def _read(self) -> None:
        self.failure = self.reading = None
        if self.uploads.files or self.settings_name:
            try:
                flags, self.stand_in = stand_in(self.form, self.chosen, self.uploads)
                self.reading = read(self.form, self.uploads, flags)
            except Exception as error:
                self.reading = Reading(flags=self.chosen, refusal=fault(error))
            if self.reading.refusal and self.reading.refusal.place:
                self.table = None  # so that the marked cell is shown

    def _finish(self, form: Form, task: Task, settings: bytes, outcome: Result | InputError) -> None:
        answer = None
        try:
            if isinstance(outcome, InputError):
                raise outcome
            answer = Answer(form, task, settings, outcome)
            if outcome.solution is not None:
                _ = answer.plan.shown  # it may take a solver, and should not hold the lock
        except Exception as error:
            answer, outcome = None, fault(error)
        with self.changing():
            self.solve, self.failure = None, outcome if isinstance(outcome, InputError) else None
            if answer:
                self.answers.append(answer)
                self.answer = answer
