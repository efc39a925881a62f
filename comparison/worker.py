"""Executes tasks in this process, which the campaign can afford to lose."""

import importlib
import pickle
import random
import sys
import time
import warnings
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

import numpy as np

from shopbound.comparison.tasks import Outcome, Task
from shopbound.comparison.user_code import Unpacked, UserCode
from shopbound.core.errors import FalseProof, InputError, InvalidSolution, ObjectiveError, SolverWarning
from shopbound.core.instance import Instance
from shopbound.core.ledger import TracePoint
from shopbound.core.result import Result
from shopbound.core.threads import any_working
from shopbound.hybrid import solving
from shopbound.hybrid.choice import choose
from shopbound.hybrid.supervisor import Progress
from shopbound.hybrid.user_methods import HeuristicRun, UserHeuristic, own_parameters

_WARM_UP_SECONDS = 0.1  # enough to import a method's libraries and load its kernels
_WIND_DOWN_SECONDS = 30.0  # a solver that was told to stop may first finish reading a large model
_MOST_TRACE_POINTS = 200  # as many as a plot can show; more would only swell the store


class Worker:
    def __init__(self) -> None:
        self._unpacked: dict[str, Unpacked] = {}
        self._warm: set[tuple[object, ...]] = set()

    def prepare(self, task: Task) -> None:
        """Loads the method and tries it briefly, so that no run pays for being the first."""
        for code in (task.method, *task.parameters.values()):
            if isinstance(code, UserCode) and code.digest not in self._unpacked:
                self._unpacked[code.digest] = Unpacked(code)
        task = self._with_functions(task)
        if isinstance(task.method, UserCode):
            own_parameters("it", self._unpacked[task.method.digest].function, task.parameters)
            task = replace(task, parameters={})
        instance = pickle.loads(task.instance)
        if "numba" in sys.modules:  # this stops the clock while the user's own kernels compile
            importlib.import_module("shopbound.core.kernels")
        # A user's function is never called more often than was asked: only its guide is tried.
        method = task.method if isinstance(task.method, str) else _do_nothing
        kind = (instance.problem, str(method), task.settings.guide, task.baseline is None)
        if kind not in self._warm and not task.only_load:
            self._warm.add(kind)
            brief = task.settings.replace(time_limit=min(task.settings.time_limit, _WARM_UP_SECONDS))
            _solve(instance, method, replace(task, settings=brief), None)
            wait_until_idle(_WIND_DOWN_SECONDS)

    def execute(self, task: Task, progress: Progress) -> Outcome:
        instance, task = pickle.loads(task.instance), self._with_functions(task)
        # Many heuristics draw from the global generators rather than from `run.rng`.
        random.seed(task.settings.seed)
        np.random.seed(task.settings.seed % 2**32)
        unpacked = None if isinstance(task.method, str) else self._unpacked[task.method.digest]
        watched = None if unpacked is None else _Watched(unpacked.function)
        with nullcontext() if unpacked is None else unpacked.with_local_imports():
            outcome = _solve(instance, watched or str(task.method), task, progress)
        if watched and watched.running and outcome.stop_reason == "time":
            mend = "Have it ask run.should_stop() more often."
            return replace(outcome, status="hung", message=f"It did not return by the time limit. {mend}")
        if watched and outcome.status == "unknown" and outcome.stop_reason == "finished":
            return replace(outcome, message="It returned None, and never called run.offer().")
        return outcome

    def _with_functions(self, task: Task) -> Task:
        def unpacked(value: object) -> object:
            return self._unpacked[value.digest].function if isinstance(value, UserCode) else value

        return replace(task, parameters={key: unpacked(value) for key, value in task.parameters.items()})


def wait_until_idle(seconds: float) -> bool:
    """Waits so long, at most, for the threads of a run that has ended."""
    deadline = time.monotonic() + seconds
    while any_working() and time.monotonic() < deadline:
        time.sleep(0.005)
    return not any_working()


def _do_nothing(instance: Instance, run: HeuristicRun) -> None:
    return None


class _Watched:
    """Tells a heuristic that returned from one that was given up on."""

    def __init__(self, function: UserHeuristic) -> None:
        self.__wrapped__, self.running = function, False  # that name lends it the function's parameters

    def __call__(self, instance: Any, run: HeuristicRun, **parameters: object) -> object:
        self.running = True
        solution = self.__wrapped__(instance, run, **parameters)
        self.running = False
        return solution


def _solve(instance: Instance, method: str | UserHeuristic, task: Task, progress: Progress | None) -> Outcome:
    choice = choose(instance, method, task.parameters)
    began = time.perf_counter()
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", SolverWarning)
            result = solving.solve(instance, choice, task.settings, None, progress, task.baseline)
    except FalseProof:
        raise
    except InputError as error:
        seconds = round(time.perf_counter() - began, 6)
        if isinstance(error, InvalidSolution):
            return Outcome(status="invalid", message=str(error), seconds=seconds)
        if isinstance(method, str) and not isinstance(error, ObjectiveError):  # we turn the instance down
            return Outcome(status="misfit", message=str(error))
        return Outcome(status="error", message=str(error), seconds=seconds)
    if any(it.category is SolverWarning and getattr(it.message, "__cause__", None) for it in caught):
        return Outcome(status="error", message=" ".join(result.warnings), seconds=result.seconds)
    return _outcome(result)


def _outcome(result: Result) -> Outcome:
    same = ("status", "objective", "bound", "bound_source", "seconds", "stop_reason", "iterations", "guide")
    return Outcome(
        **{name: getattr(result, name) for name in same},
        message=result.explanation or " ".join(result.warnings) or None,
        solution=None if result.solution is None else result.solution.to_dict(),
        trace=_thinned(result.trace),
    )


def _thinned(trace: tuple[TracePoint, ...]) -> tuple[TracePoint, ...]:
    """Leaves out points at even steps, but never the first solution or the last point."""
    stride = len(trace) // _MOST_TRACE_POINTS + 1
    first = next((k for k, point in enumerate(trace) if point.objective is not None), 0)
    return tuple(point for k, point in enumerate(trace) if k % stride == 0 or k in (first, len(trace) - 1))
