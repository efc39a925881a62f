"""What a spreadsheet demands of a file: a limited size, and text that cannot be run as a formula."""

import re

from shopbound.data.cells import is_number

MOST_ROWS, MOST_COLUMNS = 1_048_576, 16_384  # as in Excel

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
