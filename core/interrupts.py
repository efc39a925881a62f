"""Ctrl-C, and the signals that the command line takes for it. A Python caller's process is left alone."""

import os
import signal
import time

# One request often arrives twice, as from `timeout` or a closing terminal. Files take less than this.
_ECHO_SECONDS = 10.0

taken: list[int] = []
"""The signals that `listen` took over."""
heard: list[float] = []
"""When each of them came."""
_put_off = False


def listen() -> None:
    """Makes SIGTERM and SIGHUP act as Ctrl-C. A signal that is ignored, as under `nohup`, stays so."""
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) in (signal.SIG_DFL, signal.default_int_handler):
            signal.signal(number, _hear)
            taken.append(number)
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=_release)


def put_off(wanted: bool) -> None:
    """While an answer is on its way to its files, only a second request ends the command."""
    global _put_off
    _put_off = wanted


def ignore() -> None:
    for number in taken:
        signal.signal(number, signal.SIG_IGN)


def _hear(number: int, _: object) -> None:
    heard.append(time.monotonic())
    if len(heard) == 1:
        if not _put_off:
            raise KeyboardInterrupt
    elif number == signal.SIGINT or heard[-1] - heard[0] > _ECHO_SECONDS:
        raise KeyboardInterrupt


def _release() -> None:
    """A heuristic's `multiprocessing.Pool` ends its processes with SIGTERM, and waits for them."""
    while taken:
        signal.signal(taken.pop(), signal.SIG_DFL)
