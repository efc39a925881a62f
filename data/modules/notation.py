"""Modules as text in a table's cell, such as `[roof, tow bar] + [radio]`, and back."""

import json
import re
from collections.abc import Iterable

ASSEMBLY_COLUMNS = ("modules needed", "put together from")

_PLAIN = re.compile(r'[^\s\[\],;|+"]+( [^\s\[\],;|+"]+)*')
_NAME = r'"(?:[^"\\]|\\.)*+"|[^\s\[\],"][^\[\],"]*+'
_MODULE = re.compile(rf"\[\s*+(?:(?:{_NAME})\s*+(?:,\s*+|(?=\])))*+\]")


def module_text(components: Iterable[str]) -> str:
    """The brackets also keep a spreadsheet from reading a name as a number or a formula."""
    return "[" + ", ".join(name if _PLAIN.fullmatch(name) else _quoted(name) for name in components) + "]"


def assembly_text(modules: Iterable[Iterable[str]]) -> str:
    return " + ".join(map(module_text, modules))


def parse_assembly(text: str) -> list[list[str]] | None:
    """The modules in a text as `assembly_text` writes it, or None where it is not one."""
    modules, place = [], 0
    while found := _MODULE.match(text, place):
        try:
            names = re.findall(_NAME, found[0])
            modules.append([json.loads(name) if name[0] == '"' else name.strip() for name in names])
        except ValueError:
            return None
        if found.end() == len(text):
            return modules
        place = len(text) - len(text[found.end() :].lstrip().removeprefix("+").lstrip())
    return None


def _quoted(name: str) -> str:
    return json.dumps(name, ensure_ascii=not name.isprintable())
