"""The live line of a run."""

import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from shopbound.cli.terminal import note, output_diverted
from shopbound.core import clock, interrupts
from shopbound.core.run import Run
from shopbound.views.notebook import progress_line


@contextmanager
def live_line() -> Iterator[Callable[[Run], None]]:
    """Yields a function that redraws the line. Off a terminal it only says when kernels compile.

    Whatever a solver or a heuristic prints meanwhile goes to standard error, and not into the answer.
    """
    on_terminal = sys.stderr.isatty()
    width, said_compiling = 0, False
    clock.compiling.clear()

    def draw(text: str) -> None:
        nonlocal width
        if on_terminal and (text or width):
            text = text[: shutil.get_terminal_size().columns - 1]
            sys.stderr.write(f"\r{text.ljust(width)}\r")
            sys.stderr.flush()
            width = len(text)

    def update(run: Run) -> None:
        nonlocal said_compiling
        if clock.compiling.is_set() and not said_compiling:
            said_compiling = True
            draw("")
            note("compiling on first use. This time does not count against the limit.")
        draw(progress_line(run))

    try:
        with output_diverted():
            yield update
            interrupts.put_off(True)  # the run has ended, and its answer is yet to be written
    finally:
        draw("")
