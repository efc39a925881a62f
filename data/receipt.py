"""The account of a reading: what was read from where, what was passed over, and why."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple, Self

from shopbound.core.errors import Place

Kind = Literal["Read", "Note", "Warning"]
"""A warning is about something that could change the answer."""

_KINDS: tuple[Kind, ...] = ("Read", "Note", "Warning")


class Extent(NamedTuple):
    """Where a table was found, and what its columns were used for. Rows and columns count as in the file."""

    source: str
    header: int
    rows: Sequence[int]
    names: Mapping[int, str]
    roles: Mapping[int, str]


class Line(str):
    """A sentence of the receipt. It is text, so that any function of a message can listen to a reader."""

    kind: Kind
    details: Sequence[str]
    """What the full receipt adds, such as the use of each column."""
    about: Place | Extent | None

    def __new__(
        cls, text: str, kind: Kind = "Note", details: Sequence[str] = (), about: Place | Extent | None = None
    ) -> Self:
        line = super().__new__(cls, text)
        line.kind, line.details, line.about = kind, details, about
        return line


class Receipt:
    def __init__(self) -> None:
        self._lines: dict[str, Line] = {}

    def add(self, message: str) -> None:
        """Plain text is a note. What is said twice is kept once."""
        self._lines.setdefault(message, message if isinstance(message, Line) else Line(message))

    @property
    def lines(self) -> list[Line]:
        """The warnings come last, where a terminal leaves them in sight."""
        return sorted(self._lines.values(), key=lambda line: _KINDS.index(line.kind))
