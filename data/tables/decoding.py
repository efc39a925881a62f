"""The text of a file whose encoding is not declared."""

import re
import unicodedata
from collections.abc import Callable

from shopbound.data.errors import InputError
from shopbound.data.files import marked_encoding

_CODE_PAGES = ["cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp932", "gb18030", "cp949", "big5"]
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
        raise InputError(f"{source}, row {line}: is not valid {known or 'UTF-8'} text. {_MEND}")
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
    sample = b"\n".join(line for line in content.splitlines() if not line.isascii())[:_SAMPLE]
    if _looks_western(sample.decode("cp1252", "replace")):
        return "cp1252"  # a detector has too little to go on in a few accents
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return None if best is None else best.encoding


def _looks_western(text: str) -> bool:
    """Accents stand among plain letters, and signs do not stand inside words."""
    if "\ufffd" in text or re.search(r"[^\x00-\x7f\xa0]{4}", text):
        return False
    inside = re.findall(r"(?<=[^\W\d])[^\x00-\x7f\xa0’–—´](?=[^\W\d])", text)
    return all(unicodedata.category(letter) in ("Ll", "Lu") for letter in inside)
