"""What every problem's instance can do."""

import hashlib
import pickle
from abc import abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import field_validator

from shopbound.core.errors import FalseProof, InputError, InvalidSolution
from shopbound.core.records import Record

FORMAT = 1


def check_format(version: int) -> int:
    if not 1 <= version <= FORMAT:
        mend = "Upgrade shopbound to read it." if version > FORMAT else f"Write {FORMAT}."
        raise ValueError(f"this release reads format {FORMAT}, not format {version}. {mend}")
    return version


class Instance(Record):
    """An instance of one problem. Subclasses hold that problem's one plain scorer."""

    _solution_type: ClassVar[type[Record]]
    _least_objective: ClassVar[float] = 0.0
    _has_users_model: ClassVar[bool] = False

    format: int = FORMAT
    """The version of the JSON form."""
    problem: str
    name: str | None = None
    """What titles and reports call it."""

    _known_format = field_validator("format")(check_format)

    @abstractmethod
    def _violations(self, solution: Any) -> list[str]:
        """Each rule that a solution breaks, in a planner's words."""

    @abstractmethod
    def _objective(self, solution: Any) -> float:
        """The objective of a solution that breaks no rule."""

    @abstractmethod
    def _step(self) -> Fraction | None:
        """A number of which every objective is a multiple, if one is known."""

    @property
    def _sign(self) -> int:
        """-1 where the objective is maximised. A ledger counts in sign × objective, which is minimised."""
        return 1

    def _from_indices(self, indices: list[int]) -> Any:
        """The solution that an array stands for."""
        raise InputError("give an object or a dict, as its solutions are more than one sequence")

    def _fingerprint(self) -> str | None:
        """The same for instances that differ in name alone."""
        return self._digest

    @cached_property
    def _digest(self) -> str:
        return hashlib.sha256(self.problem.encode() + self._content()).hexdigest()[:24]

    def _content(self) -> bytes:
        # Without defaults, so that a later release's new keys change nothing.
        return self.model_dump_json(exclude={"name"}, exclude_defaults=True).encode()

    def _copy(self) -> Self:
        copied: Self = pickle.loads(pickle.dumps(self))
        return copied

    def _contradiction(self, message: str) -> FalseProof:
        return FalseProof(message)

    def violations(self, solution: object) -> list[str]:
        """Each rule that a solution (an object, or a dict in the JSON form) breaks."""
        return self._violations(as_solution(self, solution))

    def score(self, solution: object) -> float:
        """The objective of a solution. Raises InvalidSolution if it breaks a rule."""
        parsed = as_solution(self, solution)
        if violations := self._violations(parsed):
            raise InvalidSolution(violations)
        return float(self._objective(parsed))


def as_solution(instance: Instance, value: object) -> Any:
    """The problem's solution object, from such an object, its JSON form, or an array of indices."""
    kind = instance._solution_type
    try:
        if isinstance(value, np.ndarray | list | tuple | range):
            return instance._from_indices(_indices(value))
        return value if isinstance(value, kind) else kind.from_dict(value)
    except InputError as error:
        raise InvalidSolution([f"not a {instance.problem} solution: {error}"]) from None


def _indices(value: Any) -> list[int]:
    given = np.atleast_1d(value).tolist() if isinstance(value, np.ndarray) else value
    odd = (it for it in given if not isinstance(it, int | np.integer))
    if not all(isinstance(it, float) and it.is_integer() for it in odd):
        raise InputError("an array should be one row of whole numbers")
    return list(map(int, given))


def named_by(indices: list[int], names: Sequence[str]) -> tuple[str, ...]:
    for index in indices:
        if not 0 <= index < len(names):
            raise InputError(f"the index {index} is not from 0 to {len(names) - 1:,}")
    return tuple(names[index] for index in indices)
