"""The layout that TSPLIB instances and tours share: `KEY: value` lines, then sections of numbers."""

import itertools
import math
import re
import reprlib
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from shopbound.core.arrays import Floats
from shopbound.core.errors import InputError
from shopbound.core.files import marked_encoding, read_bytes

_KEYWORD = re.compile(
    r"\n[^\S\n]*+(?:(?P<section>[a-z_]{1,40}_SECTION)[^\S\n]*:?|(?P<key>[a-z_]{3,40})[^\S\n]*:(?P<value>.*)|EOF\b)",
    re.IGNORECASE,
)
_MOST_KEYWORDS = 10_000  # far more than a real file has; it bounds the time spent on any other
_CHUNK = re.compile(r".{1,1000000}\S*", re.DOTALL)


@dataclass(frozen=True)
class Section:
    first_line: int
    text: str

    @property
    def last_line(self) -> int:
        return self.first_line + self.text.count("\n")

    def numbers(self, most: int) -> Floats:
        """Read in chunks, so that a section far longer than `most` costs neither time nor memory."""
        parts = [np.zeros(0)]
        for chunk in _CHUNK.finditer(self.text):
            try:
                parts.append(np.array(chunk[0].split(), dtype=float))
            except ValueError:
                raise self._first_fault(chunk.start()) from None
            if not np.isfinite(parts[-1]).all():
                raise self._first_fault(chunk.start())
            if sum(map(len, parts)) > most:
                break
        return np.concatenate(parts)

    def _first_fault(self, start: int) -> InputError:
        word = next(word for word in re.compile(r"\S+").finditer(self.text, start) if not _is_number(word[0]))
        line = self.first_line + self.text.count("\n", 0, word.start())
        return InputError(f"line {line}: {reprlib.repr(word[0])} is not a number. Correct it.")


@dataclass
class TsplibFile:
    header: dict[str, str] = field(default_factory=dict)
    sections: dict[str, Section] = field(default_factory=dict)

    def word(self, key: str, default: str | None = None) -> str:
        words = self.header.get(key, default or "").upper().split()
        if not words:
            raise InputError(f"has no {key} line. Add one, or check that this is a TSPLIB file.")
        return words[0]

    def numbers(self, section: str, most: int = 1_000_000) -> Floats:
        """A section's numbers. Of one that has more than `most`, only a start that is longer than that."""
        if section not in self.sections:
            raise InputError(f"has no {section}. The file may be cut short; copy it again.")
        return self.sections[section].numbers(most)


def parse_tsplib(path: Path) -> TsplibFile:
    content = read_bytes(path)
    text = content.decode(marked_encoding(content) or "utf-8", errors="replace").rstrip("\0\x1a")
    text = "\n" + text.replace("\r\n", "\n").replace("\r", "\n")
    keywords = list(itertools.islice(_KEYWORD.finditer(text), _MOST_KEYWORDS))
    ends = [*(keyword.start() for keyword in keywords), len(text)][1:]
    parsed, line, counted_to = TsplibFile(), 0, 0
    for keyword, end in zip(keywords, ends, strict=True):
        line, counted_to = line + text.count("\n", counted_to, keyword.end()), keyword.end()
        if keyword["section"]:
            if keyword["section"].upper() in parsed.sections:
                raise InputError(f"{path}: line {line}: {keyword['section']} appears twice. Keep one.")
            numbers = text[keyword.end() : end].rstrip().removesuffix("EOF")
            parsed.sections[keyword["section"].upper()] = Section(line, numbers)
        elif keyword["key"]:
            parsed.header[keyword["key"].upper()] = keyword["value"].strip()
        else:
            break
    return parsed


def _is_number(word: str) -> bool:
    try:
        return math.isfinite(float(word))
    except ValueError:
        return False
