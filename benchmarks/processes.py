"""Runs a command as a user would, for its time and its peak memory. Not for Windows."""

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import shopbound
from shopbound.data.instance import Instance

SHOPBOUND = [sys.executable, "-m", "shopbound"]
_PEAK_UNITS_A_MEGABYTE = 2**20 if sys.platform == "darwin" else 2**10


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
    megabytes = usage.ru_maxrss / _PEAK_UNITS_A_MEGABYTE
    return Ended(os.waitstatus_to_exitcode(status), output, time.perf_counter() - began, megabytes)


def solved_apart(instance: Instance, seconds: float) -> tuple[dict[str, Any], float]:
    """The result and the peak megabytes of `shopbound solve`, in a process of its own."""
    with tempfile.TemporaryDirectory() as folder:
        shopbound.write(instance, file := Path(folder, "instance.json"))
        ended = measure([*SHOPBOUND, "solve", file, "--json", f"--time-limit={seconds}"])
    if not ended.output:
        raise SystemExit(f"Solving {instance.name} ended with status {ended.status}, and no result.")
    return json.loads(ended.output), ended.megabytes
