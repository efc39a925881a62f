"""Runs a command as a user would, for its time and its peak memory. Needs Linux."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass

SHOPBOUND = [sys.executable, "-m", "shopbound"]


@dataclass
class Ended:
    status: int
    output: str
    seconds: float
    megabytes: float


def measure(words: list[object], **variables: str) -> Ended:
    began = time.perf_counter()
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(list(map(str, words)), env=os.environ | variables, text=True, **streams) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    return Ended(
        os.waitstatus_to_exitcode(status), output, time.perf_counter() - began, usage.ru_maxrss / 1024
    )
