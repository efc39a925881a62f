"""From instances, methods and a budget to the runs that a campaign consists of."""

import json
import operator
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from shopbound import __version__
from shopbound.comparison.instances import NamedInstance
from shopbound.comparison.methods import MethodSpec
from shopbound.comparison.tasks import Outcome, Task
from shopbound.comparison.user_code import UserCode
from shopbound.core.errors import InputError, located
from shopbound.core.fingerprints import fingerprint
from shopbound.core.method import Formulation, Heuristic, Method
from shopbound.core.records import Count, Number, Record
from shopbound.core.settings import DEFAULT_SECONDS, Guide, Settings
from shopbound.hybrid.choice import choose
from shopbound.hybrid.guiding import guide_for
from shopbound.hybrid.method_table import load, method_table_of
from shopbound.hybrid.solving import check_settings

MOST_RUNS = 100_000  # each takes about 10 kB until the report is written
DEFAULT_TARGET = 0.01  # near enough to matter, and far enough that several methods get there

Seconds = Annotated[Number, Field(gt=0, le=1e8)]


class Budget(Record):
    """What every run gets."""

    seeds: tuple[Annotated[int, Field(ge=0, lt=2**63)], ...] = (0,)
    time_limit: Seconds = DEFAULT_SECONDS
    baseline_time_limit: Seconds = DEFAULT_SECONDS
    iterations: Annotated[Count, Field(ge=1)] | None = None
    threads: Annotated[int, Field(ge=1, le=256)] = 1
    guide: Guide | Literal["all"] = "stop"
    target: Annotated[Number, Field(ge=0, le=1)] = DEFAULT_TARGET
    """The excess over the best known at which a run has reached its target. It changes no run."""

    @field_validator("seeds", mode="before")
    @classmethod
    def _listed(cls, value: Any) -> tuple[int, ...]:
        try:
            listed = value if isinstance(value, Iterable) else range(value)
            seeds = tuple(map(operator.index, islice(listed, MOST_RUNS + 1)))
        except TypeError:
            raise ValueError(f"should be a count, or whole numbers, not {value!r}") from None
        if not 1 <= len(seeds) <= MOST_RUNS:
            raise ValueError(f"should be from 1 to {MOST_RUNS:,}")
        if len(set(seeds)) < len(seeds):
            raise ValueError("should all differ")
        return seeds


@dataclass(frozen=True)
class PlannedRun:
    """One run of the campaign. It has a task to execute, or an outcome that is known without one."""

    named: NamedInstance
    method: str
    seed: int
    recipe: dict[str, Any]
    """All that decides the run beside its instance and seed: the method, its parameters, the budget."""
    work: Task | Outcome
    reconstruction: bool = False

    @property
    def takes_baseline(self) -> bool:
        """A method that sets up its own guide keeps that."""
        is_guided = self.recipe.get("guide") in ("stop", "seed")
        return is_guided and not {"guide_from", "guide_time"} & self.recipe.keys()

    @cached_property
    def key(self) -> str:
        """Leaves out the method's name, so that renaming it costs no run."""
        return fingerprint((self.named.digest, self.seed, json.dumps(self.recipe, sort_keys=True)))


def baseline_of(named: NamedInstance, budget: Budget) -> PlannedRun:
    settings = Settings(time_limit=budget.baseline_time_limit, threads=budget.threads)
    task = Task(instance=named.pickled, method="auto", parameters={}, settings=settings)
    return PlannedRun(named, "baseline", 0, _recipe("auto", {}, settings), task)


def plan(instances: list[NamedInstance], specs: list[MethodSpec], budget: Budget) -> list[PlannedRun]:
    """Methods take turns, so that a change in the machine's load falls on all alike."""
    by_instance = [
        [it for spec in specs if _is_for(spec, named) for it in _under_each_guide(spec, named, budget)]
        for named in instances
    ]
    if (count := sum(map(len, by_instance)) * len(budget.seeds)) > MOST_RUNS:
        raise InputError(f"That is {count:,} runs, and a campaign holds {MOST_RUNS:,}. Use fewer seeds.")
    for spec in specs:
        if not any(_is_for(spec, named) for named in instances):
            choose(instances[0].instance, str(spec.method))  # refuses it, and lists the methods there are
    runs = []
    for named, its_specs in zip(instances, by_instance, strict=True):
        by_method = [_runs_of(named, spec, budget) for spec in its_specs]
        runs += [run for turn in zip(*by_method, strict=True) for run in turn]
    if runs and not any(isinstance(run.work, Task) for run in runs):
        first = next(spec for its in by_instance for spec in its)
        with located(runs[0].named.name):
            choose(runs[0].named.instance, str(first.method))  # refuses it, and lists those that fit
    return runs


def _is_for(spec: MethodSpec, named: NamedInstance) -> bool:
    """Whether the instance's problem has the method. A user's is tried on every problem."""
    return isinstance(spec.method, UserCode) or _built_in(spec.method, named) is not None


def _built_in(name: object, named: NamedInstance) -> Method[Any, Any] | None:
    methods = method_table_of(named.instance.problem).methods
    entry = methods.get(name.partition("@")[0]) if isinstance(name, str) else None
    return None if entry is None else load(entry)


def _under_each_guide(spec: MethodSpec, named: NamedInstance, budget: Budget) -> list[MethodSpec]:
    """Under `all`, a heuristic that has no guide of its own runs three times."""
    has_own = any(key.startswith("guide") for key in spec.settings)
    if budget.guide != "all" or has_own or not isinstance(_built_in(spec.method, named), Heuristic | None):
        return [spec]
    return [
        replace(spec, name=f"{spec.name} ({guide})", settings=spec.settings | {"guide": guide})
        for guide in ("none", "stop", "seed")
    ]


def _runs_of(named: NamedInstance, spec: MethodSpec, budget: Budget) -> list[PlannedRun]:
    method = _built_in(spec.method, named)
    if method and (why := method.why_not_applicable(named.instance)):
        misfit = Outcome(status="misfit", message=f"It does not fit: {why}.")
        return [PlannedRun(named, spec.name, seed, {"method": spec.name}, misfit) for seed in budget.seeds]
    settings, recipe = _resolve(named, spec, budget)

    def task(seed: int) -> Task:
        seeded = settings.model_copy(update={"seed": seed})
        return Task(instance=named.pickled, method=spec.method, parameters=spec.parameters, settings=seeded)

    # A parameter may name a method too, as `seeding=domwalks` does.
    used = (_built_in(name, named) for name in (spec.method, *spec.parameters.values()))
    reconstruction = any(it and "reconstruction" in it.summary for it in used)
    return [PlannedRun(named, spec.name, seed, recipe, task(seed), reconstruction) for seed in budget.seeds]


def _resolve(named: NamedInstance, spec: MethodSpec, budget: Budget) -> tuple[Settings, dict[str, Any]]:
    shared = {"time_limit": budget.time_limit, "iterations": budget.iterations, "threads": budget.threads}
    guide = "stop" if budget.guide == "all" else budget.guide
    with located(spec.name):
        settings = Settings.from_dict(shared | {"guide": guide} | spec.settings)
    if settings.guide_from is not None:
        guide_for(named.instance, settings)  # refuses one that does not fit
    if isinstance(spec.method, UserCode):
        return settings, _recipe(f"your code {spec.method.digest}", _described(spec.parameters), settings)
    # A user's operator is loaded only where it runs. Here any function can stand in for it.
    standing_in = {key: _described if isinstance(it, UserCode) else it for key, it in spec.parameters.items()}
    choice = choose(named.instance, spec.method, standing_in)
    if not isinstance(choice.method, Heuristic) and "guide" not in spec.settings:
        settings = settings.replace(guide="stop")  # the campaign's guide is for its heuristics
    if isinstance(choice.method, Formulation) and "iterations" not in spec.settings:
        settings = settings.replace(iterations=None)  # a solver counts none, and keeps the time limit
    check_settings(choice, settings)
    opaque = {key.replace("-", "_"): it for key, it in spec.parameters.items() if not _is_plain(it)}
    recipe = _recipe(choice.label, choice.parameters.to_dict() | _described(opaque), settings)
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
