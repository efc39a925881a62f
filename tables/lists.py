"""Cells that list names, such as `roof; tow bar`. A separator inside brackets or quotes is part of a name."""

import re
from functools import lru_cache

from shopbound.data.cells import fold, label_of
from shopbound.data.modules.notation import parse_assembly
from shopbound.tables.grid import Grid, Row
from shopbound.tables.names import Names

SEPARATORS = ",;|\n"

_NOTHING = {"", "-", "none", "n/a", "null", "nan", "()", "{}", "set()"}
_SET_OR_TUPLE = re.compile(r"\{([^{}]*)\}|\((['\"].*)\)")  # as Python and PostgreSQL print them
_LAST_RESORTS = {"+": "plus signs", "/": "slashes", " ": "spaces"}


def read_lists(grid: Grid, column: int, *, guess: bool = True) -> list[list[str]]:
    """Each row's names. With `guess`, a column without a usual separator is split at another."""
    texts = [_whole_text(grid, row, column) for row in grid.rows]
    separators = _separators(grid, column, set(texts), guess)
    names = {text: split_list(text, separators) for text in set(texts)}
    return [names[text] for text in texts]


def known_names(grid: Grid, row: Row, column: int, known: Names) -> list[str]:
    """A list of names that must be known, so spaces can part them too. A name may hold a separator itself."""
    if whole := known.find(row.cells[column]):
        return [whole]
    parts = split_list(_whole_text(grid, row, column))
    words = [word for part in parts for word in ([part] if known.find(part) else part.split())]
    for word in words:
        if not known.find(word):
            raise grid.error(known.not_found(word), row, column)
    return [known.spelt(word) for word in words]


def split_list(text: str, separators: str = SEPARATORS) -> list[str]:
    if modules := parse_assembly(text):
        # Python prints a list's names in single quotes.
        names = [it[1:-1] if it[:1] + it[-1:] == "''" else it for module in modules for it in module]
    else:
        names = ["".join(found) for found in _item(separators).findall(text)]
    return [label for label in map(label_of, names) if label]


@lru_cache
def _item(separators: str) -> re.Pattern[str]:
    """Quotes count only round a whole name, as 17" is a size."""
    signs = re.escape(separators)
    quoted = rf""" *(?:["“„]([^"“”]*)["”“]|'([^']*)') *(?=[{signs}]|$)"""
    return re.compile(rf"{quoted}|((?:\([^()]*\)|\[[^\[\]]*\]|\{{[^{{}}]*\}}|[^{signs}])++)")


def _whole_text(grid: Grid, row: Row, column: int) -> str:
    """With its line breaks, which part names too."""
    cell = row.cells[column]
    if fold(cell) in _NOTHING:
        return ""
    label = grid.label(row, column)
    if printed := _SET_OR_TUPLE.fullmatch(label):
        return f"[{printed[1] or printed[2] or ''}]"
    return cell.replace("\r", "\n") if isinstance(cell, str) else label


def _separators(grid: Grid, column: int, texts: set[str], guess: bool) -> str:
    plain = [text for text in texts if text[:1] + text[-1:] != "[]"]

    def parts(text: str, separators: str) -> int:
        return len(split_list(text, separators))

    if any(parts(text, SEPARATORS) > parts(text, ";|\n") and parts(text, ";|") > 1 for text in plain):
        grid.tell("split at ; and |, and read commas as part of a name.", None, column)
        return ";|\n"
    if guess and not any(parts(f"{text} .", SEPARATORS) > 1 for text in plain):
        for separator, name in _LAST_RESORTS.items():
            if any(parts(text, separator) > 1 for text in plain):
                grid.tell(f"split the lists at {name}, as none has a comma.", None, column)
                return separator
    return SEPARATORS
