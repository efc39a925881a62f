"""The command line. Its modules import what is heavy inside their commands, to keep `--help` quick."""

import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from shopbound.data.errors import InputError
from shopbound.data.threads import any_working

BAD_INPUT, INFEASIBLE, NO_SOLUTION, INTERRUPTED = 2, 3, 4, 130


def run_command(words: Sequence[str]) -> int:
    """Runs one command line, and returns its exit status."""
    import warnings

    from cyclopts import CycloptsError

    from shopbound.cli.app import build_app
    from shopbound.cli.terminal import complain, note

    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: note(str(message), "Warning")
            return int(build_app()(list(words)) or 0)
    except InputError as error:
        complain(str(error))
    except CycloptsError as error:
        complain(f"{error} See `{' '.join(['shopbound', *(error.command_chain or ())])} --help`.")
    return BAD_INPUT


def main() -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a legacy console cannot show every name
    try:
        status = run_command(sys.argv[1:])
        sys.stdout.flush()
    except KeyboardInterrupt:
        status = INTERRUPTED
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os._exit(0)
    if any_working():  # a solver that overran must not hold the process
        sys.stderr.flush()
        os._exit(status)
    sys.exit(status)
