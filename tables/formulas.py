"""Keeps text in a CSV file from being run as a formula by the spreadsheet that opens it."""

import re

from shopbound.tables.numbers import is_number

# Text that already starts with apostrophes gets one more, so that taking one off is always right.
_RISKY = re.compile(r"'*\s*[=+\-@＝＋－＠]")
_KEPT_AS_TEXT = re.compile(r'="(\d+)"')  # how some exports protect leading zeros


def guarded(text: str) -> str:
    is_harmless = text == "-" or is_number(text)
    return f"'{text}" if _RISKY.match(text) and not is_harmless else text


def unguarded(text: str) -> str:
    if kept := _KEPT_AS_TEXT.fullmatch(text):
        return kept[1]
    return text[1:] if text.startswith("'") and _RISKY.match(text) else text
