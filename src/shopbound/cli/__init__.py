"""The command line. Its modules import what is heavy inside their commands, to keep `--help` quick."""

import gc
import os
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

from shopbound.data.errors import InputError
from shopbound.data.threads import any_working

BAD_INPUT, INFEASIBLE, NO_SOLUTION, OUR_FAULT, INTERRUPTED = 2, 3, 4, 70, 130


def exit_status(stop_reason: str, infeasible: bool, answered: bool) -> int:
    if stop_reason == "interrupt":
        return INTERRUPTED
    return INFEASIBLE if infeasible else 0 if answered else NO_SOLUTION


def run_command(words: Sequence[str]) -> int:
    """Runs one command line, and returns its exit status."""
    import shlex
    import warnings

    from cyclopts import CycloptsError, UnusedCliTokensError

    from shopbound.cli.app import build_app
    from shopbound.cli.terminal import complain, note

    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: note(str(message), "Warning")
            return int(build_app()(list(words)) or 0)
    except InputError as error:
        complain(str(error))
    except CycloptsError as error:
        said = str(error)
        if isinstance(error, UnusedCliTokensError):
            said = (
                f"Unexpected {shlex.join(error.unused_tokens or ())}. Put quotes round a value with spaces."
            )
        complain(f"{said} See `{' '.join(['shopbound', *(error.command_chain or ())])} --help`.")
    return BAD_INPUT


def main() -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a legacy console cannot show every name
    pressed = _note_ctrl_c()
    try:
        status = run_command(sys.argv[1:])
        sys.stdout.flush()
    except KeyboardInterrupt:
        status = INTERRUPTED
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os._exit(0)
    except Exception:
        if not pressed:  # or else it struck inside an import, which turned it into another error
            sys.excepthook(*sys.exc_info())
            print("Error: this is a fault in shopbound. Please report it, with the input.", file=sys.stderr)
        status = INTERRUPTED if pressed else OUR_FAULT
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # all is written, so a second press has nothing to stop
    if any_working():  # a solver that overran must not hold the process
        sys.stderr.flush()
        os._exit(status)
    gc.freeze()  # or Python spends up to seconds on collecting a large model that it is about to drop
    sys.exit(status)


def _note_ctrl_c() -> list[int]:
    """Returns a list that grows with each Ctrl-C."""
    presses: list[int] = []

    def interrupt(number: int, _: object) -> NoReturn:
        presses.append(number)
        raise KeyboardInterrupt

    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, interrupt)
    return presses
