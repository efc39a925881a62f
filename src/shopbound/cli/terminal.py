"""What the terminal shows. Answers go to standard output; notes, progress and errors to standard error."""

import os
import shutil
import sys
import textwrap
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from typing import Any, TextIO

from shopbound.cli.dry_run import DRY_RUN
from shopbound.core import interrupts
from shopbound.core.wording import Cell, show_cell
from shopbound.views.presentation import Presentation, Sheet

_MOST_ROWS = 400  # so that the start of a plan stays within a terminal's scrollback
_WIDEST = 60  # of a cell: one long name must not push the figures off the screen

_held: list[tuple[TextIO, str]] = []


@contextmanager
def answer_held() -> Iterator[None]:
    """Prints the answer once the command has ended, so that no file waits on a reader of the terminal."""
    try:
        yield
    finally:
        lines = _held.copy()
        _held.clear()
        interrupts.put_off(False)
        for stream, text in lines:
            stream.write(text)


def _answer(text: str = "", end: str = "\n") -> None:
    _held.append((sys.stdout, text + end))


def printable(text: str) -> str:
    """Users' text without the control characters that would steer the terminal."""
    if text.isprintable():
        return text
    return "".join(c if unicodedata.category(c) != "Cc" else " " if c.isspace() else "?" for c in text)


def note(message: str, label: str = "Note") -> None:
    line = f"{label}: {printable(message)}\n"
    if dry := DRY_RUN.get():
        dry.receipt.add(message)
    elif _held:  # it keeps its place after the answer
        _held.append((sys.stderr, line))
    else:
        sys.stderr.write(line)


def say(text: str = "", indent: int = 2) -> None:
    """A line of the answer, wrapped at spaces to fit a terminal."""
    text = printable(text)
    if sys.stdout.isatty():
        width = shutil.get_terminal_size().columns
        text = textwrap.fill(
            text, width, subsequent_indent=" " * indent, break_long_words=False, break_on_hyphens=False
        )
    _answer(text)


@contextmanager
def output_diverted() -> Iterator[None]:
    """Sends to standard error what a user's heuristic prints, and what a program that it starts does."""
    sys.stdout.flush()
    kept = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)


def print_json(values: dict[str, Any]) -> None:
    from shopbound.data.json_files import json_text

    _answer(json_text(values, ascii_only=True), end="")


def print_presentation(shown: Presentation) -> None:
    for sheet in shown.sheets:
        print_sheet(sheet)
    for label, value in shown.facts:
        say(f"{label}: {show_cell(value)}")


def print_sheet(sheet: Sheet) -> None:
    """Text to the left, figures to the right. A long table loses its middle."""
    from rich.cells import cell_len, set_cell_size

    def shown(row: Sequence[Cell]) -> list[str]:
        texts = [printable(show_cell(cell)) for cell in row]
        cut = [it if cell_len(it) <= _WIDEST else set_cell_size(it, _WIDEST - 1) + "…" for it in texts]
        return cut[:-1] + texts[-1:]  # nothing is aligned after the last

    hidden = max(0, len(sheet.rows) - _MOST_ROWS)
    rows = [*sheet.rows[: _MOST_ROWS - 5], *sheet.rows[-5:]] if hidden else sheet.rows
    lines = [shown(row) for row in [sheet.columns, *rows]]
    widths = [min(_WIDEST, max(map(cell_len, column))) for column in zip(*lines, strict=True)]
    figures = [any(isinstance(row[k], int | float) for row in rows) for k in range(len(widths))]
    lines.insert(1, ["-" * width for width in widths])
    if sheet.title:
        say(sheet.title)
    for number, line in enumerate(lines):
        if hidden and number == len(lines) - 5:
            _answer(f"… {hidden:,} more rows: write them all with -o …")
        pads = [" " * (width - cell_len(text)) for text, width in zip(line, widths, strict=True)]
        cells = zip(line, pads, figures, strict=True)
        _answer("  ".join(pad + text if right else text + pad for text, pad, right in cells).rstrip())
    _answer()
