"""Reading, solving and writing one instance."""

import inspect
import math
from collections.abc import Mapping
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

from shopbound._api.presenting import present
from shopbound.core.errors import InputError, located
from shopbound.core.files import check_outputs, check_suffix
from shopbound.core.front import Front, FrontPoint
from shopbound.core.instance import Instance
from shopbound.core.method import Formulation, Model
from shopbound.core.records import Record
from shopbound.core.result import Result
from shopbound.core.settings import DEFAULT_SECONDS, Guide, Settings
from shopbound.data import reading
from shopbound.data.json_files import write_json
from shopbound.data.problems import problem_named
from shopbound.hybrid import fronts, solving
from shopbound.hybrid.choice import choose, methods_of
from shopbound.hybrid.user_methods import UserHeuristic, refuse_model
from shopbound.tables import TableReader
from shopbound.tables.solutions import read_solution
from shopbound.views.outputs import OUTPUT_SUFFIXES, write_output
from shopbound.views.plots import PLOT_SUFFIXES

File = str | PathLike[str]
InstanceLike = Instance | dict[str, Any] | File


def read(path: File) -> Instance:
    """Reads an instance: JSON, TSPLIB (.atsp, .tsp, .sop) or Trigeiro (.dat)."""
    return reading.read_instance(Path(path))


def read_result(path: File) -> Result:
    """Reads a result that `write`, `-o FILE.json` or `--json` stored. That of `gap` is a Check."""
    from shopbound.comparison.check import Check

    return reading.read_result(Path(path), lambda values: Check if "violations" in values else Result)


def write(value: Record, path: File, *, instance: InstanceLike | None = None) -> None:
    """Writes an instance, a solution, a result or a front as JSON.

    Given its instance, a result can also be written as .csv, .xlsx or .html, or drawn as .png, .svg or .pdf.
    """
    path = Path(path)
    check_suffix(path, (*OUTPUT_SUFFIXES, *PLOT_SUFFIXES) if isinstance(value, Result) else (".json",))
    check_outputs([path])
    if path.suffix.lower() == ".json" or not isinstance(value, Result):
        write_json(path, value.to_dict())
        return
    if instance is None:
        raise InputError(f"{path}: showing a result needs its instance. Give instance=, or write .json.")
    if value.solution is None:
        raise InputError(f"{path}: this result holds no solution to show. Write it as .json.")
    solved = as_instance(instance)
    with located("This is not the instance that was solved"):
        if not math.isclose(cost := solved.score(value.solution), value.objective or 0):
            raise InputError(f"the solution costs {cost:g} on it, not {value.objective:g}.")
    write_output(path, value, cache(lambda: present(solved, value.solution)))


def generate(problem: str, **options: object) -> Instance:
    """A seeded benchmark instance. The options are those of `shopbound generate PROBLEM`."""
    make = problem_named(problem).generate
    known = inspect.signature(make).parameters
    for name in options.keys() - known.keys():
        raise InputError(f"{problem} has no option {name!r}. It takes {', '.join(known)}.")
    return make(**options)


def solve(
    instance: InstanceLike,
    method: str | UserHeuristic = "auto",
    *,
    time_limit: float = DEFAULT_SECONDS,
    gap: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    parameters: Mapping[str, object] | None = None,
    guide: Guide = "stop",
    lower_bound: float | None = None,
    upper_bound: float | None = None,
    warm_start: object = None,
) -> Result:
    """Solves an instance with `NAME[@SOLVER]`, `file.py:function` or a function (instance, run).

    The warm start is a solution, its JSON form, a result or a file. Ctrl-C returns the best so far,
    with the stop reason "interrupt". Bad input raises InputError.
    """
    instance = as_instance(instance)
    settings = Settings(
        time_limit=time_limit,
        gap=gap,
        iterations=iterations,
        seed=seed,
        threads=threads,
        guide=guide,
        lower_bound=lower_bound,
        upper_bound=upper_bound,
    )
    return solving.solve(
        instance, choose(instance, method, parameters), settings, solution_in(instance, warm_start)
    )


def bound(
    instance: InstanceLike,
    method: str = "auto",
    *,
    time_limit: float = DEFAULT_SECONDS,
    threads: int | None = None,
    parameters: Mapping[str, object] | None = None,
    relaxed: bool = False,
) -> Result:
    """Works for the best lower bound: read the result's `bound` and `bound_source`.

    The method is `auto`, one of the problem's named bounds, or a formulation, whose linear
    relaxation `relaxed` asks for.
    """
    refuse_model(method)
    settings = Settings(time_limit=time_limit, threads=threads)
    return solving.bound(as_instance(instance), method, dict(parameters or {}), settings, relaxed)


def front(
    instance: InstanceLike, *, time_limit: float = DEFAULT_SECONDS, seed: int = 0, threads: int | None = None
) -> Front:
    """The trade-off between an instance's two objectives."""
    return fronts.front(as_instance(instance), Settings(time_limit=time_limit, seed=seed, threads=threads))


def formulate(instance: InstanceLike, name: str, *, parameters: Mapping[str, object] | None = None) -> Model:
    """A named formulation of the instance, as a Pyomo ConcreteModel."""
    instance = as_instance(instance)
    choice = choose(instance, name, parameters)
    if not isinstance(choice.method, Formulation):
        names = [name for name, it in methods_of(instance.problem).items() if isinstance(it, Formulation)]
        raise InputError(f"{choice.name} is not a formulation. Choose from {', '.join(names)}.")
    return choice.method.formulate(instance, choice.parameters)


def as_instance(value: InstanceLike) -> Instance:
    if isinstance(value, Instance):
        return value
    return read(value) if isinstance(value, str | PathLike) else reading.instance_from_dict(value)


def solution_in(instance: Instance, value: object) -> object:
    """The solution that a file, a result or a front's point holds. Anything else is taken to be one."""
    if isinstance(value, str | PathLike):
        return read_solution(instance, Path(value), TableReader())
    if isinstance(value, Mapping) and "solution" in value:
        return value["solution"]
    return value.solution if isinstance(value, Result | FrontPoint) else value
