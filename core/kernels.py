"""How hot loops are compiled. A kernel ignores Ctrl-C, so each call should last milliseconds."""

import hashlib
import inspect
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import is_jitted

from shopbound.core import clock

Function = TypeVar("Function", bound=Callable[..., Any])

_MOST_INLINED_LINES = 12  # a longer body outweighs its call, and each copy compiles again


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
    """All but `njit` rests on numba's internals, and only saves time. So whatever fails is done without."""

    def plain() -> Any:
        return _cached(numba.njit(function, nogil=True))

    if numba.config.DISABLE_JIT:
        return np.errstate(invalid="ignore", divide="ignore")(function)  # as quiet as compiled code
    with suppress(Exception):
        from shopbound.core.dispatchers import Dispatcher

        return cast(Function, _cached(Dispatcher(function, options, plain)))
    return cast(Function, plain())


def _cached(dispatcher: Any) -> Any:
    with suppress(Exception):
        from shopbound.core.kernel_cache import keep_on_disk

        keep_on_disk(dispatcher, _fingerprint(dispatcher.py_func.__module__))
    return dispatcher


@cache
def _fingerprint(module_name: str) -> str:
    """Covers the kernels that a module imports too: numba's own stamp misses edits to those."""
    module = sys.modules[module_name]
    imported = {value.py_func.__module__ for value in vars(module).values() if is_jitted(value)}
    digest = hashlib.sha256(Path(inspect.getfile(module)).read_bytes() + Path(__file__).read_bytes())
    for name in sorted(imported - {module_name}):
        digest.update(_fingerprint(name).encode())
    return digest.hexdigest()


def _on_event(kind: str, start: Callable[[], None], end: Callable[[], None]) -> None:
    from numba.core import event

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            start()

        def on_end(self, _: object) -> None:
            end()

    event.register(kind, Listener())


with suppress(Exception):  # without these events, compiling counts against the time limit
    _on_event("numba:compiler_lock", clock.pause, clock.resume)
    _on_event("numba:compile", clock.compiling.set, lambda: None)


@lean_kernel
def below(rng: np.random.Generator, limit: int) -> int:
    """A random integer from 0 to limit - 1; far quicker in a kernel than `rng.integers`."""
    return int(rng.random() * limit)
