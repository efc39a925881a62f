"""A problem of the user's own, and its solution. The user's objective is the scorer."""

import math
import reprlib
import threading
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import ConfigDict, Field, model_validator

from shopbound.core.arrays import Ints
from shopbound.core.errors import FalseProof, InputError, InvalidSolution, ModelDisagrees, ObjectiveError
from shopbound.core.fingerprints import fingerprint
from shopbound.core.instance import Instance, as_solution
from shopbound.core.records import Number, Record
from shopbound.core.steps import common_step
from shopbound.core.user_code import call
from shopbound.data.custom.spaces import Space, whole_numbers

_NOT_ALLOWED = "the objective does not allow these values"


class Values(Record):
    values: tuple[Annotated[int, Field(gt=-(2**63), lt=2**63)], ...]


class Custom(Instance):
    """A problem of your own: find the values in `space` with the best `objective`.

    Attributes:
        space: A Permutation, Binary or Integers.
        objective: From a NumPy array of integers to a number, or None where the values are not allowed.
            One that is compiled with numba returns NaN for that, and is called from compiled loops.
        sense: "min" or "max".
        step: A number of which every objective is a multiple. Bounds are rounded to it.
        model: Takes nothing, and returns a Pyomo model of the same sense. It gives the bounds, and may be
            exact or a relaxation.
        decode: From a solved model to values. Without it the model gives bounds only.
        encode: Takes a model and values, and sets the model's variables to them, for warm starts.
        repair: Takes values that are not allowed and a random generator, and returns allowed values.
    """

    model_config = ConfigDict(arbitrary_types_allowed=True)

    _solution_type: ClassVar[type[Record]] = Values
    _least_objective: ClassVar[float] = -math.inf
    _has_users_model: ClassVar[bool] = True

    problem: Literal["custom"] = "custom"
    """Names the problem in results."""
    space: Space
    objective: Callable[..., Any]
    sense: Literal["min", "max"] = "min"
    step: Annotated[Number, Field(gt=0)] | None = None
    model: Callable[..., Any] | None = None
    decode: Callable[..., Any] | None = None
    encode: Callable[..., Any] | None = None
    repair: Callable[..., Any] | None = None

    @model_validator(mode="before")
    @classmethod
    def _model_is_a_function(cls, values: Any) -> Any:
        if isinstance(values, dict) and hasattr(values.get("model"), "component_objects"):
            raise ValueError("model: should be a function that builds the model, as in `lambda: m.clone()`.")
        return values

    @model_validator(mode="after")
    def _has_what_it_needs(self) -> Self:
        for name in ("decode", "encode"):
            if getattr(self, name) and not self.model:
                raise ValueError(f"{name}: has no model to work on. Give model= too, or drop it.")
        return self

    def to_dict(self) -> dict[str, Any]:
        """A problem that is made of code has no JSON form, so this raises InputError."""
        raise InputError("A problem of your own is code, and has no JSON form. Name it as file.py:name.")

    def score(self, solution: object) -> float:
        """The objective of a solution. Raises InvalidSolution if the values are not allowed."""
        values = np.array(as_solution(self, solution).values, dtype=np.int64)
        if faults := self.space._faults(values):
            raise InvalidSolution(faults)
        if (objective := self._value_of(values)) is None:
            raise InvalidSolution([_NOT_ALLOWED])
        # The user's own sums carry rounding errors, so a multiple is never exact.
        noise = 1e-12 * abs(objective)
        if self.step and abs(math.remainder(objective, self.step)) > 1e-6 * self.step + noise:
            raise InputError(f"step: the objective {objective!r} is no multiple of {self.step:g}. Drop step.")
        return objective

    def _value_of(self, values: Ints) -> float | None:
        """None where the values are not allowed."""
        with self._lock:
            try:
                value = call("objective", self.objective, values.copy())
            except ObjectiveError:
                if plain := getattr(self.objective, "py_func", None):  # only Python knows the line
                    call("objective", plain, values.copy())
                raise
        try:
            number = math.nan if value is None else float(value)
        except (TypeError, ValueError):
            said = f"The objective returned {reprlib.repr(value)}. Return a number, or None."
            raise ObjectiveError(said) from None
        if self._sign * number == -math.inf:
            raise ObjectiveError(f"The objective returned {number}. Return a finite number, or None.")
        return number if math.isfinite(number) else None

    def _checked(self, role: str, given: object) -> Ints:
        """The values that one of the user's functions returned."""
        values = whole_numbers(given)
        faults = ["they are not all whole numbers"] if values is None else self.space._faults(values)
        if values is None or faults:
            raise ObjectiveError(f"The {role} returned {reprlib.repr(given)}, but {faults[0]}.")
        return values

    def _repaired(self, values: Ints, rng: np.random.Generator) -> Ints:
        assert self.repair is not None
        return self._checked("repair", call("repair", self.repair, values.copy(), rng))

    @cached_property
    def _lock(self) -> threading.RLock:
        """Search and solver score from two threads, and an objective may keep scratch arrays."""
        return threading.RLock()

    def _violations(self, solution: Values) -> list[str]:
        try:
            self.score(solution)
        except InvalidSolution as error:
            return error.violations
        return []

    def _objective(self, solution: Values) -> float:
        return self.score(solution)

    def _step(self) -> Fraction | None:
        return None if self.step is None else common_step([self.step]) or Fraction(self.step)

    @property
    def _sign(self) -> int:
        return 1 if self.sense == "min" else -1

    def _from_indices(self, indices: list[int]) -> Values:
        return Values(values=tuple(indices))

    def _fingerprint(self) -> str | None:
        """Of the code and the data that it reads, as they are now."""
        with suppress(Exception):  # data may hold anything, such as a handle that cannot be read
            return fingerprint([it for name, it in self._fields().items() if name != "name"])
        return None

    def _copy(self) -> Self:
        return self

    def _contradiction(self, message: str) -> FalseProof:
        return ModelDisagrees(
            f"The model and the objective disagree: {message}. "
            "The model must allow every allowed solution, at an objective that is at least as good."
        )

    def __hash__(self) -> int:
        return id(self.objective)
