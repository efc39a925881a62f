"""A command's flag as a question on the page."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from shopbound.app.uploads import Uploads

Flags = dict[str, list[str]]
"""Each flag's values, by its key in a settings file."""

_TITLES = {
    "schedule": "Schedule lines",
    "sequence": "Sequence one line",
    "level": "Level a mixed line",
    "modules": "Choose modules",
    "plan": "Plan production",
}


@dataclass(frozen=True)
class Field:
    key: str
    label: str
    kind: Literal[
        "table", "plant", "lines", "column", "columns", "hours", "text", "number", "choice", "switch"
    ]
    hint: str = ""
    blank: str = "none"
    """What holds if it is left empty."""
    choices: Mapping[str, str] = field(default_factory=dict)
    each: Literal["stage", "heading"] | Mapping[str, str] | None = None
    """Its values are PART=VALUE, and it is asked once for each part. The label then has a {} for that."""
    role: str | None = None
    """What the receipt calls such a column, where the reader finds one by itself."""
    place: Literal["main", "more", "if set", "solve"] = "main"
    is_required: bool = False

    def split(self, item: str) -> tuple[str, str]:
        """The part and its value. `--column` has them the other way round."""
        first, _, second = (it.strip() for it in item.partition("="))
        return (second, first) if self.each == "heading" else (first, second)

    def join(self, part: str, value: str) -> str:
        return f"{value}={part}" if self.each == "heading" else f"{part}={value}"

    def label_for(self, part: str) -> str:
        if not isinstance(self.each, Mapping):
            return self.label.replace("{}", part)
        return self.label.replace("{}", self.each.get(part, part))

    @property
    def names_tables(self) -> bool:
        return self.kind in ("table", "plant", "lines", "hours")


@dataclass
class Suggestion:
    columns: Sequence[str] = ()
    """Those to choose from."""
    likely: Flags = field(default_factory=dict)
    """Given to the command, unless the planner says otherwise."""
    found: Flags = field(default_factory=dict)
    """What the command finds by itself, as in a template."""


@dataclass(frozen=True, kw_only=True)
class Form:
    command: str
    question: str
    needs: str
    """What the planner's files should hold."""
    groups: Mapping[str, Sequence[Field]]
    """By their headings. The very first field is the command's input."""
    suggest: Callable[[Uploads, Flags, Suggestion], None]
    """Fills in the suggestion as far as it gets, given what the planner has chosen."""
    example: tuple[str, Callable[[], bytes]]
    example_flags: Flags = field(default_factory=dict)

    @property
    def title(self) -> str:
        return _TITLES[self.command]

    @property
    def fields(self) -> dict[str, Field]:
        return {it.key: it for group in self.groups.values() for it in group}

    @property
    def input(self) -> Field:
        return next(iter(self.fields.values()))

    def reworded(self, message: str) -> str:
        """A command's message, with the page's labels in place of its flags and commands."""

        def label(match: re.Match[str]) -> str:
            if (own := self.fields.get(match[1])) is None:
                return match[0]
            if own.each == "heading":
                return f"“What the columns hold”{match[2] or ''}"
            if match[3] and own.each:
                return f"“{own.label_for(match[3])}” = "
            return f"“{own.label_for('…')}”{match[2] or ''}"

        for command, title in _TITLES.items():
            message = re.sub(f"`(shopbound )?{command}`", f"“{title}”", message)
        message = re.sub(r"(?<==)([\d.]+) (?=--)", r"\1 and ", message)
        return re.sub(r"(?<![\w-])--([a-z][a-z-]*)( (\w+)=)?", label, message)
