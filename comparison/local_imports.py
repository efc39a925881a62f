"""The modules that a heuristic's file imports from its own folder. They travel with it."""

import ast
import sys
import warnings
from collections.abc import Iterator
from importlib.abc import SourceLoader
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_file_location
from pathlib import Path
from typing import NamedTuple

from shopbound.core.files import read_bytes


class Source(NamedTuple):
    path: str
    content: bytes


def local_imports(folder: Path, content: bytes) -> dict[str, Source]:
    """By module name, following imports through those modules too."""
    found: dict[str, Source] = {}
    waiting = list(_imported(content, package=""))
    while waiting:
        name = waiting.pop()
        if name in found or name.partition(".")[0] in {*sys.stdlib_module_names, "shopbound", ""}:
            continue
        place, parent = folder.joinpath(*name.split(".")), name.rpartition(".")[0]
        for path, package in ((place / "__init__.py", name), (place.with_suffix(".py"), parent)):
            if path.is_file():
                found[name] = Source(str(path), read_bytes(path))
                waiting += _imported(found[name].content, package)
                break
        waiting.append(parent)
    for name in list(found):
        while name := name.rpartition(".")[0]:  # a folder may be a package without an __init__.py
            found.setdefault(name, Source(str(folder.joinpath(*name.split("."), "__init__.py")), b""))
    return dict(sorted(found.items()))


def _imported(content: bytes, package: str) -> Iterator[str]:
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(content)
    except (SyntaxError, ValueError, RecursionError):
        return  # loading it will say what is wrong
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package.rsplit(".", node.level - 1)[0] if node.level else ""
            yield from (".".join(filter(None, (base, node.module, alias.name))) for alias in node.names)


class _Loader(SourceLoader):
    def __init__(self, source: Source) -> None:
        self._source = source

    def get_filename(self, fullname: str) -> str:
        return self._source.path

    def get_data(self, path: str) -> bytes:
        return self._source.content if path == self._source.path else Path(path).read_bytes()


class ShippedModules:
    """An import finder that serves the sources as they were read."""

    def __init__(self, sources: dict[str, Source]) -> None:
        self._sources = sources
        self.served: set[str] = set()

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if (source := self._sources.get(name)) is None:
            return None
        self.served.add(name)
        return spec_from_file_location(name, source.path, loader=_Loader(source))
