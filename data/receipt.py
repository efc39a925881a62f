"""The account of a reading: what was read from where, what was passed over, and why."""

from collections.abc import Sequence
from typing import Literal, Self

Kind = Literal["Read", "Note", "Warning"]
"""A warning is about something that could change the answer."""

_KINDS: tuple[Kind, ...] = ("Read", "Note", "Warning")


class Line(str):
    """A sentence of the receipt. It is text, so that any function of a message can listen to a reader."""

    kind: Kind
    details: Sequence[str]
    """What the full receipt adds, such as the use of each column."""

    def __new__(cls, text: str, kind: Kind = "Note", details: Sequence[str] = ()) -> Self:
        line = super().__new__(cls, text)
        line.kind, line.details = kind, details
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
