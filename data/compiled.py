"""How hot loops are compiled. A kernel ignores Ctrl-C, so each call should last milliseconds."""

import contextlib
import hashlib
import inspect
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from numba.core import event
from numba.extending import is_jitted

from shopbound.data import clock
from shopbound.data.dispatchers import Dispatcher

Function = TypeVar("Function", bound=Callable[..., Any])

_MOST_INLINED_LINES = 12
_OPTIONS = {"nopython": True, "nogil": True, "no_cfunc_wrapper": True, "_nrt": True}


def kernel(function: Function) -> Function:
    """Compiles a function that may allocate and return arrays."""
    return _compile(function)


def lean_kernel(function: Function) -> Function:
    """Compiles a function that allocates nothing and returns no array.

    It counts no references, which makes tuples of arrays free to pass and compiles faster.
    A short one is inlined: LLVM declines to, and a call with a tuple of arrays costs ten look-ups.
    """
    lines = {line for _, _, line in function.__code__.co_lines()}
    return _compile(function, _nrt=False, forceinline=len(lines) <= _MOST_INLINED_LINES)


def _compile(function: Function, **options: bool) -> Function:
    dispatcher = Dispatcher(function, {**_OPTIONS, **options})
    # Where no folder is writable numba raises, and each process compiles for itself.
    with contextlib.suppress(RuntimeError, AttributeError, OSError):
        dispatcher.enable_caching()
        dispatcher._cache._cache_file._source_stamp = _fingerprint(function.__module__)
    return cast(Function, dispatcher)


@cache
def _fingerprint(module_name: str) -> str:
    """Covers the kernels that a module imports too: numba's own stamp misses edits to those."""
    module = sys.modules[module_name]
    imported = {value.py_func.__module__ for value in vars(module).values() if is_jitted(value)}
    digest = hashlib.sha256(Path(inspect.getfile(module)).read_bytes() + Path(__file__).read_bytes())
    for name in sorted(imported - {module_name}):
        digest.update(_fingerprint(name).encode())
    return digest.hexdigest()


class _Listener(event.Listener):  # type: ignore[misc]
    def __init__(self, start: Callable[[], None], end: Callable[[], None]) -> None:
        self._start, self._end = start, end

    def on_start(self, _: object) -> None:
        self._start()

    def on_end(self, _: object) -> None:
        self._end()


event.register("numba:compiler_lock", _Listener(clock.pause, clock.resume))
event.register("numba:compile", _Listener(clock.compiling.set, lambda: None))


@lean_kernel
def below(rng: np.random.Generator, limit: int) -> int:
    """A random integer from 0 to limit - 1; far quicker in a kernel than `rng.integers`."""
    return int(rng.random() * limit)
