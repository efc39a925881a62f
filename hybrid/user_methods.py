"""A user's heuristic, as a method like any other."""

import ast
import inspect
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from pydantic import ConfigDict

from shopbound.core.clock import starting_up
from shopbound.core.errors import FalseProof, InputError
from shopbound.core.instance import Instance
from shopbound.core.method import Heuristic, Parameters
from shopbound.core.records import did_you_mean
from shopbound.core.run import Run
from shopbound.core.user_code import describe

_WORDS = {"true": True, "false": False, "null": None}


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
        """The proven bound, if the run is guided. No solution is better."""
        return self._run.ledger.reported(self._run.bound)

    @property
    def upper_bound(self) -> float | None:
        """The objective of a solution that is known to exist."""
        return self._run.ledger.reported(self._run.upper_bound)

    @property
    def solution(self) -> Any:
        """The best solution so far, or None. At first it is the warm start or the seed."""
        return self._run.solution

    @property
    def objective(self) -> float | None:
        """The best solution's objective."""
        return self._run.ledger.reported(self._run.ledger.objective)

    @property
    def seconds_left(self) -> float:
        """Until the time limit."""
        return self._run.seconds_left

    def offer(self, solution: object) -> bool:
        """Hands in a solution, as one iteration. True if it is the best so far.

        Where a solution is one sequence, an array of indices will do.
        """
        limit = self._run.settings.iterations
        if limit is not None and self._run.ledger.iterations >= limit:
            return False  # or the answer would depend on how soon the heuristic is stopped
        improved = self._run.offer(solution)
        self._run.ledger.iterations += 1
        return improved

    def should_stop(self) -> bool:
        """Whether a stopping rule has ended the run."""
        return self._run.should_stop()


UserHeuristic = Callable[..., object]
"""A function (instance, run), perhaps with parameters of its own after those."""


class OwnParameters(Parameters):
    """The parameters that a user gave their own heuristic, which may be of any type."""

    model_config = ConfigDict(extra="allow")


def as_method(function: UserHeuristic) -> Heuristic[Instance, OwnParameters]:
    def solve(instance: Instance, run: Run, parameters: OwnParameters) -> None:
        # A heuristic may count down a dict of the instance. The scorer's copy must stay as it is.
        with starting_up():
            its_own = instance._copy()
        try:
            returned = function(its_own, HeuristicRun(run), **(parameters.model_extra or {}))
        except (InputError, FalseProof):
            raise
        except (Exception, SystemExit) as error:
            raise InputError(f"The heuristic raised {describe(error)}") from error
        if returned is not None:
            run.offer(returned)

    return Heuristic(summary="A heuristic of your own.", parameters=OwnParameters, solve=solve)


def own_parameters(name: str, function: UserHeuristic, given: Mapping[str, object]) -> OwnParameters:
    """Checks what was given against the function's parameters after the first two."""
    every: list[inspect.Parameter] = []
    with suppress(TypeError, ValueError):  # a compiled function may have no signature
        every = list(inspect.signature(function).parameters.values())
    own = {it.name: it for it in every[2:] if it.kind in (it.POSITIONAL_OR_KEYWORD, it.KEYWORD_ONLY)}
    values = {key.replace("-", "_"): value for key, value in given.items()}
    if not any(it.kind == it.VAR_KEYWORD for it in every):
        refuse_unknown(name, values, own)
    for key, parameter in own.items():
        if key not in values and parameter.default is parameter.empty:
            raise InputError(f"{name} needs the parameter {key!r}. Give it, or give it a default.")
    return OwnParameters.from_dict({key: _typed(name, it, own.get(key)) for key, it in values.items()})


def refuse_unknown(name: str, given: Mapping[str, object], known: Mapping[str, object]) -> None:
    for key in given.keys() - known.keys():
        choices = f"It takes {', '.join(known)}." if known else "It takes none."
        raise InputError(f"{name} has no parameter {key!r}.{did_you_mean(key, known)} {choices}")


def _typed(name: str, value: object, parameter: inspect.Parameter | None) -> object:
    """A command line gives only text. It is read as a Python literal, unless the parameter is for text."""
    default = None if parameter is None else parameter.default
    if (
        not isinstance(value, str)
        or isinstance(default, str)
        or (parameter and parameter.annotation in (str, "str"))
    ):
        return value
    with suppress(ValueError, SyntaxError):
        return _WORDS[value] if value in _WORDS else ast.literal_eval(value)
    if parameter is not None and isinstance(default, int | float):
        raise InputError(f"parameter of {name}: {parameter.name} should be like {default!r}, not {value!r}.")
    return value
