"""What every problem's instance can do."""

from abc import abstractmethod
from fractions import Fraction
from typing import Any, ClassVar

from pydantic import field_validator

from shopbound.core.errors import InputError, InvalidSolution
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

    format: int = FORMAT
    problem: str
    name: str | None = None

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
    """The problem's solution object, from such an object or from its JSON form."""
    kind = instance._solution_type
    try:
        return value if isinstance(value, kind) else kind.from_dict(value)
    except InputError as error:
        raise InvalidSolution([f"not a {instance.problem} solution: {error}"]) from None
