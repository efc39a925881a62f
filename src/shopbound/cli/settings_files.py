"""A command line as a TOML file, and back. Its keys are the flags, and its paths are relative to itself."""

import inspect
import os
import re
import tomllib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass
from itertools import takewhile
from pathlib import Path
from typing import Any

from cyclopts import App

from shopbound.cli.sequence_words import stage_files
from shopbound.core.errors import InputError
from shopbound.core.files import check_outputs, check_suffix, read_bytes, split_sheet, write_text
from shopbound.core.records import did_you_mean
from shopbound.tables import TABLE_SUFFIXES

FORMAT = 1

_NOT_SAVED = ("save-settings", "check", "json", "template")  # they say how one call answers
_PATHS = frozenset({"products", "rates", "warm-start", "import", "best-known"})
_PATHS |= {"output", "out", "plot", "save-instance", "save-best"}
# These hold a file only where its name shows it.
_PERHAPS_PATHS = frozenset({"lines", "shifts", "closed", "guide-from"})
_FILE = re.compile(rf"(.+?(?:{'|'.join(map(re.escape, (*TABLE_SUFFIXES, '.json')))}))(:.+)?", re.I)
_CODE = re.compile(r"[^,\s][^,]*?\.py(?=:)")


def saver(app: App, words: Sequence[str]) -> Callable[[], None]:
    """Checks the path at once. The file is written later, so that a refused command is not saved."""
    command, bound, _ = app.parse_args(list(words))
    path = getattr(bound.arguments.get("tables"), "save_settings", None)
    if path is None:
        return lambda: None
    check_suffix(path, [".toml"])
    check_outputs([path])
    keys, inputs = _keys(app[words[0]])
    defaults = dict(_flat({name: it.default for name, it in inspect.signature(command).parameters.items()}))
    values: dict[str, Any] = {"format": FORMAT, "command": words[0]}
    for name, value in _flat(bound.arguments):
        if (key := keys[name]) not in _NOT_SAVED and value != defaults[name]:
            values[key] = _moved(key, value, inputs, lambda file: _relative(file, path.parent))

    def save() -> None:
        import tomli_w

        write_text(path, f"# Repeat this with `shopbound run`. Each key is a flag.\n{tomli_w.dumps(values)}")

    return save


def stored_words(app: App, path: Path, further: Sequence[str]) -> list[str]:
    """The command line. A further flag replaces the stored one, and so does a file named before them."""
    values = read_settings(path)
    name = values.pop("command", None)
    keys, inputs = _keys(app[name]) if name in list(app) else ({}, [])
    if "save_settings" not in keys:
        raise InputError(
            f"{path}: 'command' should be one that reads tables, such as schedule, not {name!r}."
        )
    for key, value in values.items():
        if key not in keys.values():
            mend = f"Each is a flag of `shopbound {name}`.{did_you_mean(key, keys.values())}"
            raise InputError(f"{path}: there is no setting {key!r}. {mend}")
        if any(isinstance(item, dict | list) for item in _items(value)):
            raise InputError(f"{path}: {key!r} should be text, a number, true, false or a list of them.")
    values = {
        key: _moved(key, it, inputs, lambda file: str(path.parent / file)) for key, it in values.items()
    }
    files = list(takewhile(lambda word: not word.startswith("-"), further))
    flags = further[len(files) :]
    given = {word[2:].partition("=")[0] for word in flags if word.startswith("--")}
    given |= {"output", "out"} if "-o" in flags else set()
    stored = [str(item) for key in inputs for item in _items(values.pop(key, []))]
    words = [name, *files, *stored[len(files) if len(inputs) > 1 or not files else len(stored) :]]
    words += [f"--{key}={item}" for key, it in values.items() if key not in given for item in _items(it)]
    return [*words, *flags]


def read_settings(path: Path) -> dict[str, Any]:
    try:
        values = tomllib.loads(read_bytes(path).decode("utf-8-sig"))
    except (UnicodeDecodeError, tomllib.TOMLDecodeError) as error:
        mend = "Correct it, or write it again with --save-settings."
        raise InputError(f"{path}: is not a settings file in TOML and UTF-8 ({error}). {mend}") from None
    if (version := values.pop("format", None)) != FORMAT:
        is_newer = isinstance(version, int) and version > FORMAT
        mend = "Upgrade shopbound to read it." if is_newer else f"Begin it with: format = {FORMAT}"
        raise InputError(f"{path}: this release reads format {FORMAT}, not format {version}. {mend}")
    return values


def _items(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _flat(arguments: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for name, value in arguments.items():
        if is_dataclass(value):
            yield from _flat({it.name: getattr(value, it.name) for it in fields(value)})
        else:
            yield name, value


def _keys(command: App) -> tuple[dict[str, str], list[str]]:
    """Each parameter's key, and the keys of those that are given without a flag."""
    arguments = command.assemble_argument_collection() if command.default_command else []
    names = {it.field_info.name: it.name for it in arguments if it.name != "*"}
    keys = {parameter: name.removeprefix("--").lower() for parameter, name in names.items()}
    return keys, [name.lower() for name in names.values() if not name.startswith("-")]


def _moved(key: str, value: Any, inputs: Sequence[str], move: Callable[[str], str]) -> Any:
    """The value in TOML's types, with each file in it moved."""
    if key == "changeovers":
        pairs = [pair for word in _items(value) for pair in stage_files(str(word))]
        return [f"{stage}=" * bool(stage) + move(file) for stage, file in pairs]
    if isinstance(value, list | tuple):
        return [_moved(key, item, inputs, move) for item in value]
    if key in _PATHS or isinstance(value, Path) or (key in inputs and not str(value).startswith("suite:")):
        return move(str(value))
    if key in _PERHAPS_PATHS and (found := _FILE.fullmatch(str(value))):
        return move(found[1]) + (found[2] or "")
    return _CODE.sub(lambda code: move(code[0]), str(value)) if key in ("method", "methods") else value


def _relative(file: str, folder: Path) -> str:
    path, sheet = split_sheet(Path(file))
    try:
        path = Path(os.path.relpath(path.parent.resolve() / path.name, folder.resolve()))
    except ValueError:  # on another drive
        path = path.resolve()
    return path.as_posix() + (f":{sheet}" if sheet else "")
