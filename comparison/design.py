"""From instances, methods and a budget to the runs that a campaign consists of."""

import json
import operator
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Annotated, Any

from pydantic import Field, field_validator

from shopbound import __version__
from shopbound.comparison.instances import Subject
from shopbound.comparison.method_entries import MethodEntry
from shopbound.comparison.tasks import Outcome, Task
from shopbound.comparison.user_code import UserCode
from shopbound.core.errors import InputError, located
from shopbound.core.fingerprints import fingerprint
from shopbound.core.method import Formulation, Heuristic
from shopbound.core.records import Count, Number, Record
from shopbound.core.settings import DEFAULT_SECONDS, Guide, Settings
from shopbound.hybrid.choice import choose
from shopbound.hybrid.guiding import guide_for
from shopbound.hybrid.method_table import load, method_table_of
from shopbound.hybrid.solving import check_settings

MOST_RUNS = 100_000  # each takes about 10 kB until the report is written

Seconds = Annotated[Number, Field(gt=0, le=1e8)]


class Budget(Record):
    """What every run gets."""

    seeds: tuple[Annotated[int, Field(ge=0, lt=2**63)], ...] = (0,)
    time_limit: Seconds = DEFAULT_SECONDS
    baseline_time_limit: Seconds = DEFAULT_SECONDS
    iterations: Annotated[Count, Field(ge=1)] | None = None
    threads: Annotated[int, Field(ge=1, le=256)] = 1
    guide: Guide = "stop"

    @field_validator("seeds", mode="before")
    @classmethod
    def _listed(cls, given: Any) -> tuple[int, ...]:
        try:
            listed = given if isinstance(given, Iterable) else range(given)
            seeds = tuple(map(operator.index, islice(listed, MOST_RUNS + 1)))
        except TypeError:
            raise ValueError(f"should be a count, or whole numbers, not {given!r}") from None
        if not 1 <= len(seeds) <= MOST_RUNS:
            raise ValueError(f"should be from 1 to {MOST_RUNS:,}")
        if len(set(seeds)) < len(seeds):
            raise ValueError("should all differ")
        return seeds


@dataclass(frozen=True)
class Entry:
    """One run of the campaign. It has a task to perform, or an outcome that is known without one."""

    subject: Subject
    method: str
    seed: int
    recipe: dict[str, Any]
    """All that decides the run beside its instance and seed: the method, its parameters, the budget."""
    work: Task | Outcome

    @cached_property
    def key(self) -> str:
        """Leaves out the method's name, so that renaming it costs no run."""
        return fingerprint((self.subject.digest, self.seed, json.dumps(self.recipe, sort_keys=True)))


def baseline_of(subject: Subject, budget: Budget) -> Entry:
    settings = Settings(time_limit=budget.baseline_time_limit, threads=budget.threads)
    task = Task(instance=subject.pickled, method="auto", parameters={}, settings=settings)
    return Entry(subject, "baseline", 0, _recipe("auto", {}, settings), task)


def plan(subjects: list[Subject], method_entries: list[MethodEntry], budget: Budget) -> list[Entry]:
    """Methods take turns, so that a change in the machine's load falls on all alike."""
    if (count := len(subjects) * len(method_entries) * len(budget.seeds)) > MOST_RUNS:
        raise InputError(f"That is {count:,} runs, and a campaign holds {MOST_RUNS:,}. Use fewer seeds.")
    for method_entry in method_entries:
        if not any(_is_for(method_entry, subject) for subject in subjects):
            choose(
                subjects[0].instance, str(method_entry.method)
            )  # refuses it, and lists the methods there are
    entries = []
    for subject in subjects:
        by_method = [
            _entries(subject, method_entry, budget)
            for method_entry in method_entries
            if _is_for(method_entry, subject)
        ]
        entries += [entry for turn in zip(*by_method, strict=True) for entry in turn]
    if entries and not any(isinstance(entry.work, Task) for entry in entries):
        first = next(
            method_entry for method_entry in method_entries if method_entry.name == entries[0].method
        )
        with located(entries[0].subject.name):
            choose(entries[0].subject.instance, str(first.method))  # refuses it, and lists those that fit
    return entries


def _is_for(method_entry: MethodEntry, subject: Subject) -> bool:
    """Whether the subject's problem has the method. A user's is tried on every problem."""
    methods = method_table_of(subject.instance.problem).methods
    return isinstance(method_entry.method, UserCode) or method_entry.method.partition("@")[0] in methods


def _misfit(method_entry: MethodEntry, subject: Subject) -> str | None:
    if isinstance(method_entry.method, UserCode):
        return None
    method = load(method_table_of(subject.instance.problem).methods[method_entry.method.partition("@")[0]])
    why: str | None = method.why_not_applicable(subject.instance)
    return why


def _entries(subject: Subject, method_entry: MethodEntry, budget: Budget) -> list[Entry]:
    if why := _misfit(method_entry, subject):
        misfit = Outcome(status="misfit", message=f"It does not fit: {why}.")
        return [
            Entry(subject, method_entry.name, seed, {"method": method_entry.name}, misfit)
            for seed in budget.seeds
        ]
    settings, recipe = _resolve(subject, method_entry, budget)

    def task(seed: int) -> Task:
        seeded = settings.model_copy(update={"seed": seed})
        return Task(
            instance=subject.pickled,
            method=method_entry.method,
            parameters=method_entry.parameters,
            settings=seeded,
        )

    return [Entry(subject, method_entry.name, seed, recipe, task(seed)) for seed in budget.seeds]


def _resolve(subject: Subject, method_entry: MethodEntry, budget: Budget) -> tuple[Settings, dict[str, Any]]:
    shared = {"time_limit": budget.time_limit, "iterations": budget.iterations, "threads": budget.threads}
    with located(method_entry.name):
        settings = Settings.from_dict(shared | {"guide": budget.guide} | method_entry.settings)
    if settings.guide_from is not None:
        guide_for(subject.instance, settings)  # refuses one that does not fit
    given = method_entry.parameters
    if isinstance(method_entry.method, UserCode):
        return settings, _recipe(f"your code {method_entry.method.digest}", _described(given), settings)
    # A user's operator is loaded only where it runs. Here any function can stand in for it.
    standing_in = {key: _described if isinstance(it, UserCode) else it for key, it in given.items()}
    choice = choose(subject.instance, method_entry.method, standing_in)
    if not isinstance(choice.method, Heuristic) and "guide" not in method_entry.settings:
        settings = settings.replace(guide="stop")  # the campaign's guide is for its heuristics
    if isinstance(choice.method, Formulation) and "iterations" not in method_entry.settings:
        settings = settings.replace(iterations=None)  # a solver counts none, and keeps the time limit
    check_settings(choice, settings)
    opaque = _described({key.replace("-", "_"): it for key, it in given.items() if not _is_plain(it)})
    recipe = _recipe(choice.label, choice.parameters.to_dict() | opaque, settings)
    return settings, recipe if isinstance(choice.method, Heuristic) else recipe | {"guide": None}


def _is_plain(value: object) -> bool:
    return isinstance(value, str | int | float | None)


def _described(parameters: dict[str, Any]) -> dict[str, Any]:
    """Code and arrays go by their digests, so that a change in them makes new runs."""

    def described(value: Any) -> Any:
        if isinstance(value, UserCode):
            return f"your code {value.digest}"
        return value if _is_plain(value) else f"your data {fingerprint(value)}"

    return {key: described(value) for key, value in parameters.items()}


def _recipe(method: str, parameters: dict[str, Any], settings: Settings) -> dict[str, Any]:
    budget = {name: getattr(settings, name) for name in ("guide", "time_limit", "iterations", "threads")}
    budget |= settings.model_dump(include={"guide_from", "guide_time"}, exclude_none=True)
    return {"method": method, "parameters": parameters, **budget, "version": __version__}
