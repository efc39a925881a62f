"""The command line. Its modules import what is heavy inside their commands, to keep `--help` quick."""

import gc
import os
import shlex
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

from shopbound.core import backlog, interrupts
from shopbound.core.errors import InputError, MissingFlags
from shopbound.core.streams import guard_streams
from shopbound.core.threads import any_working

BAD_INPUT, INFEASIBLE, NO_SOLUTION, OUR_FAULT, INTERRUPTED = 2, 3, 4, 70, 130
_COMPILING_LATER = (
    "this first run left some compiling for later. "
    "That now goes on in the background, for a minute at most, so that later runs are quicker."
)


def exit_status(stop_reason: str, infeasible: bool, answered: bool) -> int:
    if stop_reason == "interrupt":
        return INTERRUPTED
    return INFEASIBLE if infeasible else 0 if answered else NO_SOLUTION


def execute(words: Sequence[str]) -> int:
    from shopbound.cli.app import build_app

    app, save = build_app(), None
    if any(word.startswith("--save-settings") for word in words) and words[0] != "run":
        from shopbound.cli.settings_files import saver

        save = saver(app, words)
    try:
        status = int(app(list(words)) or 0)
    except MissingFlags as error:
        raise InputError(f"{error} Try: {shlex.join(['shopbound', *words, *error.flags])}") from None
    if save is not None:
        save()
    return status


def run_command(words: Sequence[str]) -> int:
    """Runs one command line, and returns its exit status."""
    from cyclopts import CycloptsError, UnusedCliTokensError

    from shopbound.cli.terminal import answer_held, note

    try:
        with answer_held(), warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: note(str(message), "Warning")
            return execute(words)
    except InputError as error:
        note(str(error), "Error")
    except CycloptsError as error:
        said, command = str(error), " ".join(["shopbound", *(error.command_chain or ())])
        if isinstance(error, UnusedCliTokensError):
            unused = shlex.join(error.unused_tokens or ())
            said = f"Unexpected {unused}. Put quotes round a value with spaces."
        note(f"{said} See `{command} --help`.", "Error")
    return BAD_INPUT


def main() -> NoReturn:
    output = guard_streams()
    status = OUR_FAULT
    try:
        try:
            interrupts.listen()
            status = run_command(sys.argv[1:])
            sys.stdout.flush()
        finally:
            interrupts.ignore()  # nothing is left to stop
    except KeyboardInterrupt:
        status = INTERRUPTED
    except Exception:
        if not interrupts.heard:  # or else it struck inside an import, which turned it into another error
            sys.excepthook(*sys.exc_info())
            print("Error: this is a fault in shopbound. Please report it, with the input.", file=sys.stderr)
    if interrupts.heard and status != BAD_INPUT:
        status = INTERRUPTED
    # A reader that has left, such as `head`, has seen enough.
    if output.error is not None and not isinstance(output.error, ConnectionError):
        mend = "Any files asked for are not affected. Send it elsewhere."
        print(f"Error: standard output cannot be written ({output.error.strerror}). {mend}", file=sys.stderr)
        status = status or BAD_INPUT
    if backlog.compile_in_background():
        print(f"Note: {_COMPILING_LATER}", file=sys.stderr)
    # Neither a solver that overran nor a reader that has stalled may hold the process.
    if any_working() or output.waiting:
        sys.stderr.flush()
        os._exit(status)
    gc.freeze()  # or Python spends up to seconds on collecting a large model that it is about to drop
    sys.exit(status)
