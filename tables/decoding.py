"""The text of a file whose encoding is not declared."""

import re
from collections.abc import Callable
from itertools import islice

from shopbound.core.errors import InputError
from shopbound.core.files import marked_encoding
from shopbound.tables.code_pages import fitting_pages

_MEND = "Save it as UTF-8, or name its encoding with --encoding."
_SAMPLE = 100_000


def decode(content: bytes, source: str, encoding: str | None, note: Callable[[str], None]) -> str:
    """A byte-order mark outranks `encoding`, which is given once for all of a command's files."""
    known = marked_encoding(content) or encoding
    try:
        return content.decode(known or "utf-8")
    except LookupError:
        raise InputError(f"--encoding: {known!r} is not known. Try utf-8, cp1252 or cp1250.") from None
    except ValueError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
    if known or _is_mostly_utf8(content):
        name = (known or "utf-8").upper().removesuffix("-SIG")
        raise InputError(f"{source}, row {line}: is not valid {name} text. {_MEND}")
    guess = _guess(content)
    try:
        text = content.decode(guess or "utf-8")
    except UnicodeError:
        raise InputError(
            f"{source}, row {line}: is not UTF-8, and its encoding is unclear. {_MEND}"
        ) from None
    word = next((word for word in re.split(r"[\s,;|\"]+", text) if not word.isascii()), "")
    note(f"{source}: is not UTF-8, and was read as {guess}. If {word[:30]!r} looks wrong, give --encoding.")
    return text


def _is_mostly_utf8(content: bytes) -> bool:
    text = content[:_SAMPLE].decode(errors="replace")
    faults = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - faults >= faults


def _guess(content: bytes) -> str | None:
    """A detector has too little to go on in a few words, so it only chooses among the pages that fit."""
    lines = (line for line in content.splitlines() if not line.isascii())
    sample = b"\n".join(islice(lines, 1_000))[:_SAMPLE]
    pages = fitting_pages(sample)
    if len(pages) < 2 or pages[0] == "cp1252":
        return next(iter(pages), None)
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=pages).best()
    return best.encoding if best is not None and best.coherence else pages[0]
