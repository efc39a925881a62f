"""A user's heuristic, packed so that another process or machine can run it."""

import pickle
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from types import ModuleType

from shopbound.comparison.local_imports import ShippedModules, Source, local_imports
from shopbound.core import callables
from shopbound.core.files import read_bytes
from shopbound.core.fingerprints import fingerprint
from shopbound.core.user_code import load_function, split_reference
from shopbound.hybrid.user_methods import UserHeuristic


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
