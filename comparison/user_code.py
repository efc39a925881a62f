"""A user's heuristic, packed with the modules from its own folder, so that another machine can run it."""

import ast
import pickle
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib.abc import SourceLoader
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from shopbound.core import callables
from shopbound.core.files import read_bytes
from shopbound.core.fingerprints import fingerprint
from shopbound.core.user_code import load_function, split_reference
from shopbound.hybrid.user_methods import UserHeuristic


class Source(NamedTuple):
    path: str
    content: bytes


@dataclass(frozen=True, kw_only=True)
class UserCode:
    digest: str
    """Changes when the code does."""
    content: bytes
    """A file's source, or a pickled callable."""
    reference: str | None = None
    """`file.py:function`, for a file."""
    modules: dict[str, Source] = field(default_factory=dict)


def pack(heuristic: str | UserHeuristic) -> UserCode:
    """A file is read once, so an edit in mid-campaign cannot mix two versions of it."""
    if callable(heuristic):
        return UserCode(content=callables.pickled(heuristic), digest=fingerprint(heuristic))
    file, name = split_reference(heuristic)
    content = read_bytes(file)
    modules = local_imports(file.resolve().parent, content)
    sources = {module: source.content for module, source in modules.items()}
    return UserCode(
        content=content,
        reference=f"{file.resolve()}:{name}",
        modules=modules,
        digest=fingerprint((content, name, sources)),
    )


class Unpacked:
    """A heuristic in the process that runs it."""

    def __init__(self, code: UserCode) -> None:
        self._finder = ShippedModules(code.modules)
        self._modules: dict[str, ModuleType] = {}
        with self.with_local_imports():
            self.function: UserHeuristic = (
                load_function(code.reference, code.content) if code.reference else pickle.loads(code.content)
            )

    @contextmanager
    def with_local_imports(self) -> Iterator[None]:
        """Two heuristics may each import a `helpers.py` of their own."""
        sys.meta_path.insert(0, self._finder)
        sys.modules.update(self._modules)
        try:
            yield
        finally:
            sys.meta_path.remove(self._finder)
            self._modules = {
                name: sys.modules.pop(name) for name in self._finder.served if name in sys.modules
            }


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
