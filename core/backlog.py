"""The kernels that have run as plain Python, and are still to be compiled.

A process that ends leaves them to one of the lowest priority, so that later ones find them on disk.
"""

import atexit
import os
import pickle
import pkgutil
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

_kernels: dict[tuple[Any, Any], None] = {}  # each with a signature, in the order of first use
_LOCK = "shopbound.lock"


def add(kernel: Any, signature: Any) -> None:
    _kernels[kernel, signature] = None


def holds(kernel: Any, signature: Any) -> bool:
    return (kernel, signature) in _kernels


@atexit.register
def compile_in_background() -> bool:
    """Whether a process was started. There is one at most for each cache, and none where nothing is kept."""
    with suppress(Exception):
        left = [
            (f"{kernel.__module__}:{kernel.__name__}", signature)
            for kernel, signature in list(_kernels)
            if signature not in kernel.overloads
        ]
        _kernels.clear()
        if left:
            _start(left)
            return True
    return False


def _start(kernels: list[tuple[str, Any]]) -> None:
    import fcntl  # not on Windows, where small instances stay with plain Python

    from shopbound.core.kernels import below

    path = Path(below._cache.cache_path, _LOCK)  # type: ignore[attr-defined]
    with path.open("ab") as lock, tempfile.TemporaryFile() as listing:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)  # the new process holds it until it ends
        pickle.dump(kernels, listing)
        listing.seek(0)
        # In a group of its own it hears no Ctrl-C. In a session of its own, Linux would ignore its priority.
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(path.resolve())],
            stdin=listing,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=[lock.fileno()],
            process_group=0,
        )
    process.returncode = 0  # nobody is to wait for it, or to warn that it still runs


def _serve(lock: Path) -> None:
    """Ends early if the cache is deleted, which it would otherwise make anew."""
    os.nice(19)
    for name, signature in pickle.load(sys.stdin.buffer) if lock.exists() else ():
        if lock.exists():
            pkgutil.resolve_name(name).compile(signature)


if __name__ == "__main__":
    _serve(Path(sys.argv[1]))
