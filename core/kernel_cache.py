"""Keeps compiled kernels on disk. Whatever goes wrong here costs a compilation, and nothing else.

numba's own files will not do. A damaged one is an error for good, or is run as machine code; and on a full
disk its index can come to name the code of an older version.
"""

import hashlib
import pickle
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

from shopbound.core.files import writing

_SEAL_BYTES = hashlib.sha256().digest_size


def keep_on_disk(dispatcher: Any, stamp: str) -> None:
    """What was kept under another stamp is compiled again. Raises where no folder is writable."""
    dispatcher._cache = _Cache(dispatcher.py_func, stamp)


class _Cache(FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Any, stamp: str) -> None:
        super().__init__(function)
        self._cache_file = _SealedFiles(Path(self.cache_path, self._impl.filename_base), stamp)

    def holds(self, signature: Any, codegen: Any) -> bool:
        return self._cache_file.read(self._index_key(signature, codegen)) is not None

    def load_overload(self, signature: Any, context: Any) -> Any:
        """numba would first import all of its compiler, which takes longer than most small solves."""
        with suppress(Exception):
            from numba.core.runtime import rtsys
            from numba.cpython import hashing  # noqa: F401 (it and rtsys define all that machine code links to)

            rtsys.initialize(context)
            return self._load_overload(signature, context)
        with suppress(Exception):
            return super().load_overload(signature, context)

    def save_overload(self, *args: Any) -> None:
        with suppress(Exception):
            if Path(self.cache_path).is_dir():  # whoever deleted it meanwhile does not want it back
                super().save_overload(*args)


class _SealedFiles:
    """A file for each signature, which begins with a checksum of the stamp and of the rest."""

    def __init__(self, stem: Path, stamp: str) -> None:
        self._stem, self._stamp = stem, f"{numba.__version__} {stamp}".encode()

    def read(self, key: object) -> bytes | None:
        with suppress(OSError):
            content = self._path(key).read_bytes()
            if content[:_SEAL_BYTES] == self._seal(content[_SEAL_BYTES:]):
                return content[_SEAL_BYTES:]
        return None

    def load(self, key: object) -> object:
        if (content := self.read(key)) is None:
            return None
        kept_key, code = pickle.loads(content)
        return code if kept_key == key else None  # two types can have the same name

    def save(self, key: object, code: object) -> None:
        content = dumps((key, code))
        with writing(self._path(key)) as scratch:
            scratch.write_bytes(self._seal(content) + content)

    def _path(self, key: object) -> Path:
        return Path(f"{self._stem}.{hashlib.sha256(repr(key).encode()).hexdigest()[:12]}.nbc")

    def _seal(self, content: bytes) -> bytes:
        return hashlib.sha256(self._stamp + content).digest()
