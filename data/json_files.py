"""JSON in and out."""

import json
import re
from pathlib import Path
from typing import Any

from shopbound.core.errors import InputError, located
from shopbound.core.files import marked_encoding, read_bytes, write_text

MOST_VALUES, MOST_LISTS_AND_OBJECTS = 20_000_000, 2_000_000  # about a gigabyte, once parsed


def read_json(path: Path) -> Any:
    content = read_bytes(path)
    with located(path):
        _check_size(content)
        try:
            text = content.decode(marked_encoding(content) or "utf-8")
            value = json.loads(text, object_pairs_hook=_unique)
            if re.search(r"\\u[dD]", text):
                json.dumps(value, ensure_ascii=False).encode()  # an escaped lone surrogate is not text
        except UnicodeError as error:
            line = 1 + content.count(b"\n", 0, error.start) if isinstance(error, UnicodeDecodeError) else None
            place = "" if line is None else f"line {line}: "
            raise InputError(f"{place}is not valid UTF-8 text. Save it as UTF-8.") from None
        except json.JSONDecodeError as error:
            place = f"line {error.lineno}, column {error.colno}"
            raise InputError(f"{place}: not valid JSON ({error.msg}). {_mend(error)}") from None
        except InputError:
            raise
        except (RecursionError, ValueError):
            raise InputError("is nested too deeply, or holds a number too long, to be read.") from None
    return value


def _mend(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :].lstrip()
    if not after or error.msg.startswith("Unterminated"):
        return "The file ends early; copy or save it again."
    if after.startswith(("//", "/*", "#", "`")):
        return "JSON has no comments; remove this one."
    if (before.endswith(",") and after[0] in "]}") or "trailing comma" in error.msg:
        return "Remove the comma after the last item."
    return "Mend it there."


def _check_size(content: bytes) -> None:
    """Parsed, a value takes tens of times the room that it takes in the file."""
    for what, count, most in (
        ("values", content.count(b","), MOST_VALUES),
        ("lists and objects", content.count(b"[") + content.count(b"{"), MOST_LISTS_AND_OBJECTS),
    ):
        if count > most:
            raise InputError(f"holds about {count:,} {what}, and the limit is {most:,}. Split the plan.")


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for key, value in pairs:
        if key in values:
            raise InputError(f"the key {key!r} appears twice in one object. Keep one.")
        values[key] = value
    return values


def write_json(path: Path, values: dict[str, Any]) -> None:
    write_text(path, json_text(values))


def json_text(values: dict[str, Any], *, ascii_only: bool = False) -> str:
    """A key to a line, and a line to each object in a list: short enough to read and to edit."""

    def compact(value: object) -> str:
        return json.dumps(value, ensure_ascii=ascii_only, allow_nan=False)

    def spread(value: object) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n  " + ",\n  ".join(map(compact, value)) + "]"
        return compact(value)

    return "{" + ",\n ".join(f"{compact(key)}: {spread(value)}" for key, value in values.items()) + "}\n"
