"""The methods of a campaign, written as `NAME[@SOLVER][KEY=VALUE,...]`, a file's function or a callable."""

import functools
import re
import reprlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from shopbound.comparison.instances import numbered_apart
from shopbound.comparison.user_code import UserCode, pack
from shopbound.core.errors import InputError, located
from shopbound.core.key_values import key_values
from shopbound.core.method import is_model
from shopbound.core.user_code import names_a_file

_SETTINGS = ("guide", "guide_from", "guide_time", "iterations")
_NAME = "__name__"
_WITH_OPTIONS = re.compile(r"(.*?)\[((?:[^\[\]]|\[[^\[\]]*\])*)\]", re.DOTALL)


@dataclass(frozen=True)
class MethodSpec:
    name: str
    method: str | UserCode
    parameters: dict[str, Any]
    settings: dict[str, Any]
    """Those of the campaign's settings that this method has its own value for."""


def parse_methods(listing: object) -> list[MethodSpec]:
    """Takes one method, a list of them, or a mapping from names to methods. Text may list several."""
    if isinstance(listing, Mapping):
        return [replace(_parse_method(method), name=str(name)) for name, method in listing.items()]
    items = list(listing) if isinstance(listing, Iterable) and not isinstance(listing, str) else [listing]
    methods = [
        part for item in items for part in (split_at_commas(item) if isinstance(item, str) else [item])
    ]
    for k, method in enumerate(methods):
        if isinstance(method, str) and method in methods[:k]:
            raise InputError(f"The method {method} is listed twice. List it once, and raise the seeds.")
    specs = [_parse_method(method) for method in methods]
    names = numbered_apart(spec.name for spec in specs)
    return [replace(spec, name=name) for spec, name in zip(specs, names, strict=True)]


def split_at_commas(text: str) -> list[str]:
    """Commas inside brackets do not split."""
    parts, depth = [""], 0
    for character in text:
        depth += (character == "[") - (character == "]")
        if depth < 0:
            break
        if character == "," and not depth:
            parts.append("")
        else:
            parts[-1] += character
    if depth:
        raise InputError(f"{text}: its brackets do not pair up. Write a method as NAME[KEY=VALUE,KEY=VALUE].")
    return [part.strip() for part in parts if part.strip()]


def _parse_method(item: object) -> MethodSpec:
    method, options = item if isinstance(item, tuple) and len(item) == 2 else (item, {})
    if is_model(method):
        raise InputError(
            "A Pyomo model is not a method. Solve it with `solve`, or make it a `Custom` problem's."
        )
    if not (isinstance(method, str) or callable(method)) or not isinstance(options, Mapping):
        raise InputError(
            f"{reprlib.repr(item)} is not a method. Give a name, file.py:function or a function."
        )
    name = method if isinstance(method, str) else _name_of(method)
    if options:
        name += f"[{','.join(f'{key}={getattr(value, _NAME, value)}' for key, value in options.items())}]"
    if isinstance(method, str) and (match := _WITH_OPTIONS.fullmatch(method)):
        method, options = match[1].strip(), {**key_values(method, split_at_commas(match[2])), **options}
    options = dict(options)
    name = str(options.pop("name", name))
    settings = {key: options.pop(key) for key in _SETTINGS if key in options}
    with located(name):
        packed = {key: pack(it) if callable(it) or names_a_file(it) else it for key, it in options.items()}
        if callable(method):
            return MethodSpec(name, pack(method), packed, settings)
    return MethodSpec(name, pack(method) if names_a_file(method) else method, packed, settings)


def _name_of(function: object) -> str:
    if isinstance(function, functools.partial):
        keywords = ",".join(f"{key}={reprlib.repr(value)}" for key, value in function.keywords.items())
        return _name_of(function.func) + (f"[{keywords}]" if keywords else "")
    return str(getattr(function, "__name__", type(function).__name__)).strip("<>")
