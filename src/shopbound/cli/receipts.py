"""The receipt of the tables that a command reads: in the terminal, and in the files that it writes."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any

from cyclopts import Parameter

from shopbound.cli import terminal
from shopbound.cli.dry_run import DRY_RUN
from shopbound.cli.options import TABLES, TableOptions
from shopbound.data.receipt import Receipt
from shopbound.views.presentation import Presentation

if TYPE_CHECKING:
    from shopbound.tables import TableReader

CheckOnly = Annotated[
    bool,
    Parameter(group=TABLES, help="Only read the tables, and print in full what was read and passed over."),
]

_MOST_NOTES = 12  # more would push the warnings and the answer apart


@contextmanager
def reading(tables: TableOptions, check: bool) -> Iterator[tuple["TableReader", Receipt]]:
    """Shows the receipt once the reading ends, also in a refusal, which a note may explain."""
    if dry := DRY_RUN.get():
        yield replace(tables.reader(), note=dry.receipt.add, open=dry.open), dry.receipt
        return
    receipt = Receipt()
    try:
        yield replace(tables.reader(), note=receipt.add), receipt
    except BaseException:
        check = False
        raise
    finally:
        (_print_in_full if check else _print_briefly)(receipt)


def with_receipt(
    view: Callable[[Any, Any], Presentation], receipt: Receipt
) -> Callable[[Any, Any], Presentation]:
    return lambda instance, solution: replace(view(instance, solution), receipt=receipt.lines)


def _print_briefly(receipt: Receipt) -> None:
    notes = [line for line in receipt.lines if line.kind == "Note"]
    for line in receipt.lines:
        if line not in notes[_MOST_NOTES:]:
            terminal.note(line, line.kind)
    if len(notes) > _MOST_NOTES:
        terminal.note(f"--check prints {len(notes) - _MOST_NOTES:,} more.")


def _print_in_full(receipt: Receipt) -> None:
    for line in receipt.lines:
        terminal.say(f"{line.kind}: {line}")
        for detail in line.details:
            terminal.say(f"  {detail}", indent=4)
    terminal.say("The input can be used. Leave out --check to solve it.")
