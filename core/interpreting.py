"""Runs a kernel that is not compiled yet as plain Python, for as long as that is the quicker way.

A small instance needs some tenths of a second of its kernels as plain Python, and they take twenty seconds
to compile. A call that overruns or fails is undone, and the compiled kernel then makes it again.
"""

import itertools
import os
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from types import FunctionType
from typing import Any

import numpy as np

from shopbound.core import clock

# What a kernel may take as plain Python: about half of what it takes to compile, with those that it calls.
_SECONDS_A_KERNEL, _SECONDS_A_LINE = 0.3, 0.006
_MOST_SECONDS = 4.0  # of all kernels together; past this the work is not small, and all of them are compiled
_MOST_BYTES = 2**23  # of a call's arrays, which are copied so that it can be undone
_LOOPS_A_CHECK = 64  # reading the processor's clock takes as long as a few rounds of a loop

_seconds: dict[FunctionType, float] = {}
_insisting: list[object] = []
_loops = itertools.count()
_call = threading.local()


class NeedsCompiling(Exception):
    """The arguments are as they were before the call."""


@contextmanager
def compiled_only() -> Iterator[None]:
    """For work that must repeat exactly, or that is timed: NumPy may round a sum or break a tie otherwise."""
    _insisting.append(None)
    try:
        yield
    finally:
        _insisting.pop()


def is_allowed() -> bool:
    is_switched_off = os.environ.get("SHOPBOUND_COMPILE_FIRST") == "1"
    return not (_insisting or is_switched_off) and seconds() < _MOST_SECONDS


def seconds() -> float:
    """The processor time that all kernels have taken as plain Python."""
    return sum(list(_seconds.values()))


def interpret(function: FunctionType, arguments: tuple[Any, ...]) -> Any:
    """The clock stands still meanwhile, as it does for the compiler, so a time limit buys no less."""
    if getattr(_call, "deadline", None) is not None:  # from a kernel that was handed this one as a value
        return _plain(function)(*arguments)
    parts = list(_parts(arguments))
    arrays = [it for it in parts if isinstance(it, np.ndarray) and it.flags.writeable]
    left = _allowance(function) - _seconds.get(function, 0.0)
    if left <= 0 or sum(it.nbytes for it in arrays) > _MOST_BYTES:
        raise NeedsCompiling
    began = time.thread_time()
    try:
        _call.deadline = began + left
        # Where NumPy overflows or divides by zero, the compiled kernel would widen, wrap or raise.
        strictly = np.errstate(all="ignore", over="raise", divide="raise")
        with clock.starting_up(), _undone_on_failure(arrays, parts), strictly:
            return _as_compiled_code_returns(_plain(function)(*arguments))
    finally:
        _call.deadline = None
        _seconds[function] = _seconds.get(function, 0.0) + time.thread_time() - began


@contextmanager
def _undone_on_failure(arrays: list[Any], parts: list[Any]) -> Iterator[None]:
    copies = [it.copy() for it in arrays]
    states = {it.bit_generator: it.bit_generator.state for it in parts if isinstance(it, np.random.Generator)}
    try:
        yield
    except Exception as error:
        for array, copy in zip(arrays, copies, strict=True):
            array[...] = copy
        for generator, state in states.items():
            generator.state = state
        raise NeedsCompiling from error


def _parts(value: object) -> Iterator[object]:
    if isinstance(value, tuple):
        for item in value:
            yield from _parts(item)
    else:
        yield value


def _as_compiled_code_returns(value: Any) -> Any:
    if isinstance(value, tuple):
        return getattr(type(value), "_make", tuple)(map(_as_compiled_code_returns, value))
    return value.item() if isinstance(value, np.generic) else value


def _callees(function: FunctionType) -> dict[str, FunctionType]:
    used = {name: function.__globals__.get(name) for name in function.__code__.co_names}
    return {name: it.py_func for name, it in used.items() if it is not None and hasattr(it, "py_func")}


@cache
def _allowance(function: FunctionType) -> float:
    reached = [function]
    for caller in reached:
        reached += set(_callees(caller).values()).difference(reached)
    lines = sum(len({line for _, _, line in it.__code__.co_lines()}) for it in reached)
    return _SECONDS_A_KERNEL + _SECONDS_A_LINE * lines


@cache
def _plain(function: FunctionType) -> Callable[..., Any]:
    """The function, calling other kernels as plain Python too, and with loops that watch the deadline."""
    callees = {name: _plain(it) for name, it in _callees(function).items() if it is not function}
    names = function.__globals__ | callees | {"range": _watched_range}
    return FunctionType(function.__code__, names, None, function.__defaults__, function.__closure__)


def _watched_range(*limits: int) -> Iterable[int]:
    numbers = range(*limits)
    if len(numbers) > _LOOPS_A_CHECK:
        starts = range(0, len(numbers), _LOOPS_A_CHECK)
        return itertools.chain.from_iterable(_in_time(numbers[k : k + _LOOPS_A_CHECK]) for k in starts)
    return numbers if next(_loops) % _LOOPS_A_CHECK else _in_time(numbers)


def _in_time(numbers: range) -> range:
    if time.thread_time() > _call.deadline:
        raise TimeoutError
    return numbers
