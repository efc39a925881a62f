"""The text of a file whose encoding is not declared."""

import re
from collections.abc import Callable
from functools import partial
from itertools import islice

from shopbound.core.errors import InputError
from shopbound.core.files import marked_encoding

_MEND = "Save it as UTF-8, or name its encoding with --encoding."
_SAMPLE = 100_000  # bytes: more changes no guess, and slows each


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
        fault = "is not UTF-8, and its encoding is unclear."
        raise InputError(f"{source}, row {line}: {fault} {_MEND}") from None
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


# A word, or a sign that stands apart from words, as in "20 °C" and "5 m²".
_TOKEN = re.compile(r"[^\x00-\x40\[-`{-\x7f\xa0’–—´‘“”„«»¡¿°²³µ€£®™№·×…]+")


def _is_latin(word: str) -> bool:
    """Accents stand among plain letters, and signs do not stand inside words."""
    is_dense = re.search(r"[^a-zA-Z]{4}|^[^a-zA-Z]{2,}$", word)
    return not is_dense and "\ufffd" not in word and (len(word) == 1 or word.isalpha())


def _is_in_alphabet(letters: str, word: str) -> bool:
    is_cased = word.isupper() or word[1:] == word[1:].lower()
    return is_cased and bool(re.fullmatch(f"[{letters}]+", word.lower()))


def _is_everyday(page: str, pairs: bytes, word: str) -> bool:
    """Each of these pages keeps its everyday characters in one range of leading bytes."""
    return bool(re.fullmatch(b"(?:[a-zA-Z]|%b)+" % pairs, word.encode(page, "replace")))


# The narrower test goes first: most Korean bytes are everyday Chinese too, but not the reverse.
_PAGES: dict[str, Callable[[str], bool]] = {
    "cp1252": _is_latin,
    "cp1250": _is_latin,
    "cp1251": partial(_is_in_alphabet, "а-яёіїєґў"),
    "cp1253": partial(_is_in_alphabet, "ά-ώ"),
    "cp949": partial(_is_everyday, "cp949", rb"[\xa1-\xa3\xa7\xb0-\xc8][\xa1-\xfe]"),
    "gb18030": partial(_is_everyday, "gb18030", rb"[\xa1-\xa3\xa8\xb0-\xd7][\xa1-\xfe]"),
    "cp932": partial(_is_everyday, "cp932", rb"[\x81-\x83\x88-\x98][\x40-\xfc]"),
    "big5": partial(_is_everyday, "big5", rb"[\xa1-\xc6][\x40-\xfe]"),
}


def fitting_pages(sample: bytes) -> list[str]:
    """Those under which the most words look right, if that is most of them."""
    shares = {page: _share(sample.decode(page, "replace"), is_word) for page, is_word in _PAGES.items()}
    best = max(shares.values())
    return [page for page in shares if shares[page] == best > 0.6]  # a name or two may be foreign


def _share(text: str, is_word: Callable[[str], bool]) -> float:
    words = [word for word in _TOKEN.findall(text) if not word.isascii()]
    return sum(map(is_word, words)) / len(words) if words else 1.0
