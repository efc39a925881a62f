"""A column whose cells list components, such as `roof; tow bar`."""

import re

from shopbound.data.cells import label_of
from shopbound.data.modules.notation import parse_assembly
from shopbound.tables import Row, Table, fold

_NOTHING = {"", "-", "none", "n/a", "null", "nan", "()", "{}", "set()"}
_SET_OR_TUPLE = re.compile(r"\{([^{}]*)\}|\((['\"].*)\)")  # as Python and PostgreSQL print them
_LAST_RESORTS = {"+": "plus signs", "/": "slashes", " ": "spaces"}


def read_lists(table: Table, column: int, *, guess: bool = True) -> list[list[str]]:
    """Each row's components. With `guess`, a column without a usual separator is split at another."""
    texts = [
        "" if fold(row.cells[column]) in _NOTHING else _whole_text(table, row, column) for row in table.rows
    ]
    separators = _separators(table, column, texts, guess)
    names = {text: _split(text, separators) for text in set(texts)}
    return [names[text] for text in texts]


def _whole_text(table: Table, row: Row, column: int) -> str:
    """With its line breaks, which part components too."""
    label, cell = table.label(row, column), row.cells[column]
    if printed := _SET_OR_TUPLE.fullmatch(label):
        return f"[{printed[1] or printed[2] or ''}]"
    return cell.replace("\r", "\n") if isinstance(cell, str) else label


def _separators(table: Table, column: int, texts: list[str], guess: bool) -> str:
    plain = [text for text in set(texts) if text[:1] + text[-1:] != "[]"]
    if any("," in text and re.search("[;|]", text) for text in plain):
        table.note(f"{table.place(None, column)}: split at ; and |, and read commas as part of a name.")
        return ";|\n"
    if guess and not any(re.search("[,;|\n]", text) for text in plain):
        for separator, name in _LAST_RESORTS.items():
            if any(separator in text.strip(separator) for text in plain):
                table.note(f"{table.place(None, column)}: split the lists at {name}, as none has a comma.")
                return separator
    return ",;|\n"


def _split(text: str, separators: str) -> list[str]:
    if modules := parse_assembly(text):
        names = [name for module in modules for name in module]
    else:
        names = re.split(f"[{re.escape(separators)}]", text)
    # Python prints a list's names in single quotes.
    labels = (label_of(name[1:-1] if modules and name[:1] + name[-1:] == "''" else name) for name in names)
    return [label for label in labels if label]
