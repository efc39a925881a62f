"""Modules as text in a table's cell, such as `[roof, tow bar] + [radio]`, and back."""

import json
import re
from collections.abc import Iterable

_PLAIN = re.compile(r'[^\s\[\],;|+"]+( [^\s\[\],;|+"]+)*')


def module_text(components: Iterable[str]) -> str:
    """The brackets also keep a spreadsheet from reading a name as a number or a formula."""
    return "[" + ", ".join(name if _PLAIN.fullmatch(name) else json.dumps(name) for name in components) + "]"


def assembly_text(modules: Iterable[Iterable[str]]) -> str:
    return " + ".join(map(module_text, modules))
