"""A digest of data or code that is the same in every process. A pickle's bytes are not."""

import dis
import hashlib
from collections.abc import Iterator
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

from shopbound.core.callables import CachedFunction, is_users_own
from shopbound.core.records import Record

_PLAIN = (str, int, float, complex, type(None), type(...))
_CLASS_BOOKKEEPING = {"__dict__", "__weakref__", "__doc__", "__firstlineno__", "__slotnames__", "_abc_impl"}


def fingerprint(value: object, within: frozenset[int] = frozenset()) -> str:
    """Covers a function's code, defaults, closure and the globals it uses, but not its line numbers.

    `within` holds the ids of the sets around the value, which it may lead back to.
    """
    digest = hashlib.sha256()
    seen: dict[int, tuple[int, object]] = {}  # holds the objects, so that no id is used twice
    waiting: list[Any] = [value]
    while waiting:
        item = waiting.pop()
        if isinstance(item, bytes):
            digest.update(b"%d:%b" % (len(item), item))
        elif type(item) in _PLAIN:
            digest.update(f"{item!a},".encode())
        elif id(item) in seen:
            digest.update(b"again %d," % seen[id(item)][0])
        else:
            if not isinstance(item, tuple | frozenset):  # whether equal constants are shared is chance
                seen[id(item)] = len(seen), item
            parts = _parts(item, within)
            waiting += [*parts, len(parts), type(item).__name__]
    return digest.hexdigest()[:24]


def _parts(item: Any, within: frozenset[int]) -> list[Any]:
    if isinstance(item, list | tuple):
        return list(item)
    if isinstance(item, dict):
        return list(item.items())
    if isinstance(item, set | frozenset):
        return [] if id(item) in within else sorted(fingerprint(it, within | {id(item)}) for it in item)
    if isinstance(item, Record):
        # A problem of the user's own holds code, and has no JSON.
        return [item._fields() if getattr(item, "_has_users_model", False) else item.model_dump_json()]
    if isinstance(item, CodeType):
        return [item.co_code, item.co_consts, item.co_names]
    if isinstance(item, FunctionType):
        return _function_parts(item)
    if isinstance(item, MethodType):
        return [item.__func__, item.__self__]
    if isinstance(item, ModuleType):
        names = vars(item) if is_users_own(item.__name__) else {}
        return [pair for pair in names.items() if not pair[0].startswith("__")] or [item.__name__]
    if isinstance(item, type):
        if not is_users_own(item.__module__):
            return [item.__module__, item.__qualname__]
        return [item.__bases__, *(pair for pair in vars(item).items() if pair[0] not in _CLASS_BOOKKEEPING)]
    if isinstance(item, property):
        return [item.fget, item.fset]
    if isinstance(item, CachedFunction | staticmethod | classmethod) or hasattr(type(item), "py_func"):
        return [item.__wrapped__]
    return _pickled_parts(item)


def _function_parts(function: FunctionType) -> list[Any]:
    scope = function.__globals__
    code = [function.__code__, function.__defaults__, function.__kwdefaults__]
    closure = [cell.cell_contents for cell in function.__closure__ or () if cell != type(cell)()]
    if not is_users_own(scope.get("__name__")):  # a library's decorator may close over the user's code
        return [function.__module__, function.__qualname__, *filter(callable, closure)]
    return [*code, closure, [scope[name] for name in _globals_read(function.__code__) if name in scope]]


def _globals_read(code: CodeType) -> Iterator[str]:
    yield from (
        step.argval for step in dis.get_instructions(code) if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")
    )
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _globals_read(constant)


def _pickled_parts(item: Any) -> list[Any]:
    try:
        recipe = item.__reduce_ex__(4)
    except Exception:  # a lock or an open file has no content to compare
        return []
    if isinstance(recipe, str):
        return [recipe]
    return [list(part) if isinstance(part, Iterator) else part for part in recipe]
