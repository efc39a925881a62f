"""A solve in the background, its answer, and the plans that moving orders makes of it."""

import sys
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from itertools import count
from typing import Any

from shopbound.app.fields import Form
from shopbound.app.uploads import written
from shopbound.cli.dry_run import Task
from shopbound.core import clock
from shopbound.core.errors import InputError, InvalidSolution
from shopbound.core.result import Result, conclude
from shopbound.core.run import Run
from shopbound.core.threads import Worker
from shopbound.data.receipt import Line
from shopbound.hybrid import solving
from shopbound.hybrid.choice import choose
from shopbound.views.outputs import write_output
from shopbound.views.plots import render
from shopbound.views.presentation import Presentation

Lines = dict[str, list[int]]
"""Each line's entries, as places in `Answer.entries`, since a model's units have no ids of their own."""


def fault(error: BaseException) -> InputError:
    """What to tell the planner of any error. A bug's traceback goes to the terminal."""
    if isinstance(error, InputError):
        return error
    sys.excepthook(type(error), error, error.__traceback__)
    return InputError(
        f"This is a fault in shopbound ({type(error).__name__}). Please report it, with the files."
    )


@dataclass(eq=False)
class Plan:
    answer: "Answer"
    result: Result
    lines: Lines
    before: "Plan | None" = None
    moved: int | None = None
    _pictures: dict[int, bytes] = field(default_factory=dict)

    @cached_property
    def shown(self) -> Presentation:
        task, reworded = self.answer.task, self.answer.form.reworded
        shown = task.view(task.instance, self.result.solution)
        return replace(
            shown,
            facts=[(label, reworded(it) if isinstance(it, str) else it) for label, it in shown.facts],
            receipt=[Line(reworded(it), it.kind, list(map(reworded, it.details))) for it in shown.receipt],
        )

    def picture(self, number: int) -> bytes:
        if number not in self._pictures:
            self._pictures[number] = render([self.shown.draw, *self.shown.close_ups][number], "svg")
        return self._pictures[number]

    def file(self, suffix: str) -> bytes:
        return written(f"plan{suffix}", lambda path: write_output(path, self.result, lambda: self.shown))


class Answer:
    def __init__(self, form: Form, task: Task, settings: bytes, result: Result) -> None:
        self.form, self.task, self.settings, self.time = form, task, settings, datetime.now()
        sequences, places = _sequences(task.instance, result.solution), count()
        self.entries = [entry for own in sequences.values() for entry in own]
        self.plans = [
            Plan(self, result, {line: [next(places) for _ in own] for line, own in sequences.items()})
        ]
        """The solver's, and then one for each move."""
        self.plan = self.plans[0]

    def shift(self, entry: int, step: int) -> None:
        """One place earlier or later on its line."""
        line, own = next((line, own) for line, own in self.plan.lines.items() if entry in own)
        if 0 <= (place := own.index(entry) + step) < len(own):
            self.move(entry, line, [*(it for it in own if it != entry), None][place])

    def move(self, entry: int, line: str, before: int | None) -> None:
        """To just before another entry, or to the line's end. The solver's bound holds for this plan too."""
        lines = {name: [it for it in own if it != entry] for name, own in self.plan.lines.items()}
        if before == entry:
            return
        lines[line].insert(lines[line].index(before) if before in lines[line] else len(lines[line]), entry)
        if lines == self.plan.lines:
            return
        named = {name: [self.entries[it] for it in own] for name, own in lines.items()}
        solved, run = self.plans[0].result, Run(self.task.instance, self.task.settings)
        try:
            run.offer({"sequence": named[""]} if "" in named else {"lines": named})
        except InvalidSolution as error:
            raise InputError(f"{self.entries[entry]} was not moved, as that breaks a rule: {error}") from None
        if solved.bound is not None:
            run.prove(solved.bound, solved.bound_source or "")
        self.plan = Plan(self, conclude(run, f"{solved.method}, then moved by hand"), lines, self.plan, entry)
        self.plans.append(self.plan)


def _sequences(instance: Any, solution: Any) -> dict[str, list[str]]:
    """Idle lines too. A lone sequence is the line "", and a solution that is no sequence has none."""
    if hasattr(solution, "lines"):
        return {line.name: list(solution.lines.get(line.name, ())) for line in instance.lines}
    return {"": list(solution.sequence)} if hasattr(solution, "sequence") else {}


class Solve:
    """It goes on whatever the browser does, and ends by handing in a result or an error."""

    def __init__(self, task: Task, warm_start: object, finish: Callable[[Result | InputError], None]) -> None:
        self.task, self.is_stopping = task, False
        self.run: Run | None = None
        clock.compiling.clear()
        Worker(lambda: finish(self._solve(warm_start)))

    @property
    def is_compiling(self) -> bool:
        return clock.compiling.is_set() and clock.is_paused()

    def _solve(self, warm_start: object) -> Result | InputError:
        instance, settings, _ = self.task
        try:
            return solving.solve(instance, choose(instance, "auto", {}), settings, warm_start, self._watch)
        except Exception as error:
            return fault(error)

    def _watch(self, run: Run) -> None:
        self.run = run
        if self.is_stopping:
            run.interrupted.set()
