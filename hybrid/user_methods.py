"""A user's heuristic, as a method like any other."""

import hashlib
import pickle
import sys
import traceback
import types
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from shopbound.core.clock import starting_up
from shopbound.core.errors import FalseProof, InputError
from shopbound.core.files import read_bytes
from shopbound.core.instance import Instance
from shopbound.core.method import Heuristic, Parameters
from shopbound.core.run import Run


class HeuristicError(InputError):
    """A user's heuristic raised an exception, which is this one's cause."""


class HeuristicRun:
    """What a heuristic sees of its run. It can hand in solutions, but cannot claim a bound."""

    def __init__(self, run: Run) -> None:
        self._run = run

    @property
    def rng(self) -> np.random.Generator:
        """Seeded with the run's seed."""
        return self._run.rng

    @property
    def bound(self) -> float | None:
        """The proven lower bound, if the run is guided."""
        return self._run.bound

    @property
    def upper_bound(self) -> float | None:
        """The cost of a solution that is known to exist."""
        return self._run.upper_bound

    @property
    def solution(self) -> Any:
        """The best solution so far, or None. At first it is the warm start or the seed."""
        return self._run.solution

    @property
    def objective(self) -> float | None:
        """The best solution's objective."""
        return self._run.ledger.objective

    @property
    def seconds_left(self) -> float:
        return self._run.seconds_left

    def offer(self, solution: object) -> bool:
        """Hands in a solution, as one iteration. True if it is the best so far."""
        limit = self._run.settings.iterations
        if limit is not None and self._run.ledger.iterations >= limit:
            return False  # or the answer would depend on how soon the heuristic is stopped
        improved = self._run.offer(solution)
        self._run.ledger.iterations += 1
        return improved

    def should_stop(self) -> bool:
        return self._run.should_stop()


UserHeuristic = Callable[[Any, HeuristicRun], object]


def refuse_model(method: object) -> None:
    """A Pyomo model would pass for a function, or for the formulation that it is named after."""
    if any(kind.__module__.startswith("pyomo.") for kind in type(method).__mro__):
        raise InputError(
            "A Pyomo model is not a method, and its changes would be lost. Solve it with Pyomo, or name "
            "a formulation, as in 'mip@highs'."
        )


def as_method(function: UserHeuristic) -> Heuristic[Instance, Parameters]:
    def solve(instance: Instance, run: Run, _: Parameters) -> None:
        # A heuristic may count down a dict of the instance. The scorer's copy must stay as it is.
        with starting_up():
            its_own = pickle.loads(pickle.dumps(instance))
        try:
            returned = function(its_own, HeuristicRun(run))
        except (InputError, FalseProof):
            raise
        except (Exception, SystemExit) as error:
            raise HeuristicError(f"The heuristic raised {_describe(error)}") from error
        if returned is not None:
            run.offer(returned)

    return Heuristic(summary="A heuristic of your own.", parameters=Parameters, solve=solve)


def names_a_file(method: str) -> bool:
    return isinstance(method, str) and (".py:" in method or method.endswith(".py"))


def split_reference(reference: str) -> tuple[Path, str]:
    file, _, name = reference.rpartition(":")
    if not file.endswith(".py"):
        raise InputError(f"{reference}: name the function too, as in {reference}:solve.")
    return Path(file), name


def load_function(reference: str, source: bytes | None = None) -> UserHeuristic:
    """Runs the file of `file.py:function` afresh, or the source given for it, and returns the function."""
    file, name = split_reference(reference)
    path = file.resolve()
    source = read_bytes(file) if source is None else source
    module = types.ModuleType(f"_heuristic_{hashlib.sha256(source).hexdigest()[:12]}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))  # so that it can import its neighbours
    try:
        exec(compile(source, path, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise HeuristicError(f"{file}: loading it raised {_describe(error)}") from error
    function: UserHeuristic | None = getattr(module, name, None)
    if not callable(function):
        raise InputError(f"{file} has no function {name!r}. Define `def {name}(instance, run)` in it.")
    return function


def _describe(error: BaseException) -> str:
    ours = str(Path(__file__).parent.parent)
    frames = [it for it in traceback.extract_tb(error.__traceback__) if not it.filename.startswith(ours)]
    own = [frame for frame in frames if frame.filename == frames[0].filename]
    said = f"{type(error).__name__}: {error}"
    if not own:
        return said
    file = Path(own[-1].filename).name  # a function that was pickled no longer knows its file
    return f"{said} ({file if file.endswith('.py') else own[-1].name}, line {own[-1].lineno})"
