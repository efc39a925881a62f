"""The errors and warnings that reach a caller."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager


class Place(str):
    """A place in a table, in words. It keeps its parts, so that a page can mark the cell."""

    source: str
    row: int | None
    column: int | None
    """Both count from 1, as in the file."""


class InputError(ValueError):
    """Bad input. The message names the place and the mend."""

    place: Place | None = None
    """The table, row and column at fault, where the input is a table."""

    def at(self, place: object) -> "InputError":
        """The error with a place before its message. It keeps the first cell that it is given."""
        error = InputError(f"{place}: {self}")
        error.place = self.place or (place if isinstance(place, Place) else None)
        return error


class InvalidSolution(InputError):
    """A solution that breaks rules of its instance."""

    def __init__(self, violations: list[str]) -> None:
        super().__init__(violations)
        self.violations = violations
        """Each rule that it breaks, in words."""

    def __str__(self) -> str:
        more = len(self.violations) - 3
        return "; ".join(self.violations[:3]) + (f"; and {more} more" if more > 0 else "")


class MissingFlags(InputError):
    """Input that needs more flags. The command line adds the likely ones to what was typed."""

    def __init__(self, message: str, flags: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.flags = flags


class FalseProof(AssertionError):
    """A bound, or a proof of infeasibility, that a checked solution contradicts. Always a bug."""


class ModelDisagrees(InputError, FalseProof):
    """A false proof that comes from a user's own model, and so is theirs to mend."""


class ObjectiveError(InputError):
    """A function of a user's own problem failed. A run that has a solution keeps it, and warns."""


class SolverWarning(UserWarning):
    """A solver or a method failed. The result holds the best answer found without it."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Puts a file's name, or another place, before the message of any InputError."""
    try:
        yield
    except InputError as error:
        raise error.at(place) from None
