"""Standard output and standard error that never raise, for the processes that are our own."""

import io
import os
import sys
import time
from typing import Any

_RETRY_SECONDS = 0.01  # a full pipe is waited for without spinning


class Outlet(io.RawIOBase):
    """Drops what cannot be written, and remembers why."""

    def __init__(self, raw: Any) -> None:
        self._raw = raw
        self.error: OSError | None = None
        self.waiting = False
        """Stays set if Ctrl-C ends a write."""

    def write(self, content: Any) -> int:
        self.waiting = True
        try:
            while (written := self._raw.write(content)) is None:  # a full pipe that does not block
                time.sleep(_RETRY_SECONDS)
        except OSError as error:
            self.error, written = error, len(content)
        self.waiting = False
        return int(written)

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return int(self._raw.fileno())

    def isatty(self) -> bool:
        return bool(self._raw.isatty())


def guard_streams() -> Outlet:
    """Returns the outlet of standard output."""
    # A closed standard descriptor would go to the next file opened, and what is printed with it.
    while (spare := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(spare, True)
    os.close(spare)
    _guard("stderr", 2)
    return _guard("stdout", 1)


def _guard(name: str, descriptor: int) -> Outlet:
    stream = getattr(sys, f"__{name}__")  # None, if the descriptor was closed
    binary = stream.buffer if stream else io.FileIO(descriptor, "w", closefd=False)
    outlet = Outlet(getattr(binary, "raw", binary))
    if getattr(sys, name) is stream:  # or else a caller has redirected it
        encoding = stream.encoding if stream else "utf-8"
        # Characters are replaced, as a legacy console cannot show every name.
        text = io.TextIOWrapper(io.BufferedWriter(outlet), encoding, "replace", line_buffering=True)
        setattr(sys, name, text)
    return outlet
