"""Loading a user's Python file, and saying where their code failed."""

import hashlib
import sys
import traceback
import types
from collections.abc import Callable
from pathlib import Path
from typing import Any

from shopbound.core.errors import InputError, ObjectiveError
from shopbound.core.files import read_bytes


def names_a_file(reference: object) -> bool:
    return isinstance(reference, str) and (".py:" in reference or reference.endswith(".py"))


def split_reference(reference: str) -> tuple[Path, str]:
    file, _, name = reference.rpartition(":")
    if not file.endswith(".py"):
        raise InputError(f"{reference}: name the function too, or the problem, as in {reference}:NAME.")
    return Path(file), name


def load_named(reference: str, source: bytes | None = None) -> Any:
    """Runs the file of `file.py:name` afresh, or the source given for it. None if it has no such name."""
    file, name = split_reference(reference)
    path = file.resolve()
    source = read_bytes(file) if source is None else source
    module = types.ModuleType(f"_users_{hashlib.sha256(source).hexdigest()[:12]}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))  # so that it can import its neighbours
    try:
        exec(compile(source, path, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(f"{file}: loading it raised {describe(error)}") from error
    return getattr(module, name, None)


def load_function(reference: str, source: bytes | None = None) -> Callable[..., Any]:
    function: Callable[..., Any] | None = load_named(reference, source)
    if not callable(function):
        file, name = split_reference(reference)
        raise InputError(f"{file} has no function {name!r}. Define it there with `def {name}`.")
    return function


def call(role: str, function: Callable[..., Any], *arguments: object) -> Any:
    """Calls a function of a user's problem. `role` names it if it raises."""
    try:
        return function(*arguments)
    except (Exception, SystemExit) as error:
        raise ObjectiveError(f"The {role} raised {describe(error)}.") from error


def describe(error: BaseException) -> str:
    """The exception, and the last line that it passed in the user's own file."""
    walked = traceback.walk_tb(error.__traceback__)
    frames = [(it.f_code, line) for it, line in walked if not _is_ours(it.f_globals.get("__name__"))]
    said = f"{type(error).__name__}: {error}"
    if not frames:
        return said
    code, line = [(code, line) for code, line in frames if code.co_filename == frames[0][0].co_filename][-1]
    file = Path(code.co_filename).name  # a function that was pickled no longer knows its file
    return f"{said} ({file if file.endswith('.py') else code.co_name}, line {line})"


def _is_ours(module_name: object) -> bool:
    return str(module_name).startswith("shopbound.")
