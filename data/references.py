"""Instances that a Python file holds, named as `file.py:name`."""

import sys
from contextlib import redirect_stdout

from shopbound.core.errors import InputError
from shopbound.core.instance import Instance
from shopbound.core.user_code import call, load_named, split_reference


def instances_in(reference: str) -> list[Instance]:
    """The name may stand for one instance, a list of them, or a function that returns either."""
    file, name = split_reference(reference)
    with redirect_stdout(sys.stderr):  # standard output is for the answer
        found = load_named(reference)
        if callable(found):
            found = call(f"function {name}", found)
    listed = list(found) if isinstance(found, list | tuple) else [found]
    if not listed or not all(isinstance(it, Instance) for it in listed):
        raise InputError(
            f"{file} has no problem called {name!r}. "
            "Name a `shopbound.Custom`, a list of them, or a function that returns either."
        )
    return [it if it.name else it.replace(name=name) for it in listed]


def instance_in(reference: str) -> Instance:
    first, *others = instances_in(reference)
    if others:
        raise InputError(f"{reference}: holds {1 + len(others):,} problems. Name one, or use `compare`.")
    return first
