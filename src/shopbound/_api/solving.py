"""Reading, solving and writing one instance."""

import inspect
import math
from collections.abc import Mapping
from functools import cache
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from shopbound._api.presenting import present
from shopbound.core.errors import InputError, located
from shopbound.core.files import check_outputs, check_suffix
from shopbound.core.front import Front, FrontPoint
from shopbound.core.instance import Instance
from shopbound.core.method import Model, is_model
from shopbound.core.records import Record
from shopbound.core.result import CHANGED, Result
from shopbound.core.settings import DEFAULT_SECONDS, Guide, Settings
from shopbound.data import reading
from shopbound.data.json_files import write_json
from shopbound.data.problems import problem_named
from shopbound.hybrid import changed_models, fronts, solving
from shopbound.hybrid.choice import choose, solver_named
from shopbound.hybrid.user_methods import UserHeuristic
from shopbound.tables import TableReader
from shopbound.tables.solutions import read_solution
from shopbound.views.notebook import live_progress
from shopbound.views.outputs import OUTPUT_SUFFIXES, write_output
from shopbound.views.plots import PLOT_SUFFIXES

if TYPE_CHECKING:
    from shopbound.comparison.results import Comparison

File = str | PathLike[str]
InstanceLike = Instance | dict[str, Any] | File


def read(path: File) -> Instance:
    """Reads an instance: JSON, TSPLIB (.atsp, .tsp, .sop), Trigeiro (.dat), or `file.py:name`."""
    return reading.read_instance(Path(path))


def read_result(path: File) -> Result:
    """Reads a result that `write`, `-o FILE.json` or `--json` stored. That of `gap` is a Check."""
    from shopbound.comparison.check import Check

    return reading.read_result(Path(path), lambda values: Check if "violations" in values else Result)


def write(value: "Record | Comparison", path: File, *, instance: InstanceLike | None = None) -> None:
    """Writes an instance, a solution, a result or a front as JSON.

    Given its instance, a result can also be written as .csv, .xlsx or .html, or drawn as .png, .svg or .pdf.
    A comparison can be written as .json, .csv (its runs), .xlsx, .html, .md or .tex, or whole to a folder.
    """
    path = Path(path)
    if not isinstance(value, Record):
        from shopbound.comparison import reporting, results

        if not isinstance(value, results.Comparison):
            raise InputError(
                f"A {type(value).__name__} cannot be written. Give an instance, a result or the like."
            )
        reporting.write_comparison(value, path)
        return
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
        cost = solved.score(value.solution)
        if not value.method.startswith(CHANGED) and not math.isclose(cost, value.objective or 0):
            raise InputError(f"the solution costs {cost:g} on it, not {value.objective:g}.")
    write_output(path, value, cache(lambda: present(solved, value.solution)))


def generate(problem: str, **options: object) -> Instance:
    """A seeded benchmark instance. The options are those of `shopbound generate PROBLEM`."""
    make = problem_named(problem).generate
    if make is None:
        raise InputError(f"A {problem} problem cannot be generated. State one with `shopbound.Custom`.")
    known = inspect.signature(make).parameters
    for name in options.keys() - known.keys():
        raise InputError(f"{problem} has no option {name!r}. It takes {', '.join(known)}.")
    return make(**options)


def solve(
    instance: InstanceLike,
    method: str | UserHeuristic | Model = "auto",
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
    solver: str | None = None,
    guide_from: str | Result | File | None = None,
    guide_time: float | None = None,
    progress: bool | None = None,
) -> Result:
    """Solves an instance, and says how good the answer is.

    Ctrl-C returns the best so far, with the stop reason "interrupt". Bad input raises InputError.

    Args:
        instance: An instance, its JSON form, or a file.
        method: `NAME[@SOLVER]`, your own heuristic as a function (instance, run) or `file.py:function`, or
            a model from `formulate`, which is solved as it stands.
        time_limit: Seconds to spend at most.
        gap: Stops once the proved gap is this share or less.
        iterations: Stops after this many iterations of the search.
        seed: Seeds every random choice.
        threads: Cores to use; by default all, up to 8.
        parameters: The method's own, by name.
        guide: What a heuristic gets from the exact side: bounds ("stop"), a solution too ("seed"), or "none".
        lower_bound: A value known from elsewhere. It steers stopping, and is never reported as a proof.
        upper_bound: The same, from above.
        warm_start: A solution, its JSON form, a result or a file.
        solver: For a model or a formulation: "highs" (the default), "cp-sat" or "scip".
        guide_from: The exact side of a heuristic: a formulation ("path@highs", or "path@highs:lp" for its
            relaxation), a named bound, "auto", or a result or its file.
        guide_time: Seconds for that exact side; by default a fifth of the time limit.
        progress: Shows a line that updates in place; by default, only in a notebook.
    """
    arguments, instance = locals(), as_instance(instance)
    guide_name, guiding_result = guide_source(guide_from)
    given = {name: arguments[name] for name in Settings.model_fields}
    settings = Settings.from_dict(given | {"guide_from": guide_name})
    start = solution_in(instance, warm_start)
    with live_progress(progress) as show:
        if is_model(method):
            _refuse_for_model(parameters=parameters or None, guide_from=guide_from)
            chosen = solver_named(solver or "highs")
            return changed_models.solve_model(instance, method, chosen, settings, start, show)
        choice = choose(instance, _on_solver(method, solver), parameters)
        return solving.solve(instance, choice, settings, start, show, guiding_result)


def bound(
    instance: InstanceLike,
    method: str | Model = "auto",
    *,
    time_limit: float = DEFAULT_SECONDS,
    threads: int | None = None,
    parameters: Mapping[str, object] | None = None,
    relaxed: bool = False,
    solver: str | None = None,
    progress: bool | None = None,
) -> Result:
    """Works for the best bound: read the result's `bound` and `bound_source`.

    The method is `auto`, one of the problem's named bounds, a formulation, or a model from `formulate`.
    For the last two, `relaxed` asks for the linear relaxation, and `solver` names the solver.
    """
    instance, settings = as_instance(instance), Settings(time_limit=time_limit, threads=threads)
    with live_progress(progress) as show:
        if is_model(method):
            _refuse_for_model(parameters=parameters or None)
            chosen = solver_named(solver or "highs")
            return changed_models.solve_model(instance, method, chosen, settings, None, show, relaxed)
        return solving.bound(instance, _on_solver(method, solver), parameters or {}, settings, relaxed, show)


def front(
    instance: InstanceLike,
    *,
    time_limit: float = DEFAULT_SECONDS,
    seed: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
) -> Front:
    """The trade-off between an instance's two objectives."""
    settings = Settings(time_limit=time_limit, seed=seed, threads=threads)
    with live_progress(progress) as show:
        return fronts.front(as_instance(instance), settings, show)


def formulate(instance: InstanceLike, name: str, *, parameters: Mapping[str, object] | None = None) -> Model:
    """A named formulation of the instance, as a Pyomo ConcreteModel. Change it, and pass it to `solve`."""
    return changed_models.formulate(as_instance(instance), name, parameters)


def guide_source(given: str | Result | File | None) -> tuple[str | None, Result | None]:
    """The name of a guide, and the result if it is a stored one."""
    if isinstance(given, Result):
        return None, given
    if isinstance(given, PathLike) or (isinstance(given, str) and given.lower().endswith(".json")):
        return Path(given).name, read_result(given)
    return given, None


def _on_solver(method: Any, solver: str | None) -> Any:
    if solver is not None and (not isinstance(method, str) or "@" in method):
        raise InputError("solver= is for a model, or a formulation that names no solver. Drop it.")
    return method if solver is None else f"{method}@{solver}"


def _refuse_for_model(**options: object) -> None:
    for name, value in options.items():
        if value is not None:
            raise InputError(f"A model is solved as it stands, so it takes no {name}. Drop that.")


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
