"""Runs a command as a user would, for its time and its peak memory. Not for Windows."""

import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import shopbound
from shopbound.core.instance import Instance

SHOPBOUND = [sys.executable, "-m", "shopbound"]
_PEAK_UNITS_A_MEGABYTE = 2**20 if sys.platform == "darwin" else 2**10
# A process begins with its parent's peak as its own. So a bare Python, of under 10 MB, starts the command.
_LAUNCHER = """
import os, sys, time
began = time.perf_counter()
quiet = [(os.POSIX_SPAWN_OPEN, 2, os.devnull, os.O_WRONLY, 0)]
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ, file_actions=quiet), 0)
print(os.waitstatus_to_exitcode(status), time.perf_counter() - began, usage.ru_maxrss, file=sys.stderr)
"""


@dataclass
class Ended:
    status: int
    output: str
    seconds: float
    megabytes: float


def measure(words: list[object], **variables: str) -> Ended:
    line = [sys.executable, "-I", "-S", "-c", _LAUNCHER, *map(str, words)]
    done = subprocess.run(line, env=os.environ | variables, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{words[0]} could not be run. {done.stderr}")
    status, seconds, peak = done.stderr.split()
    return Ended(int(status), done.stdout, float(seconds), int(peak) / _PEAK_UNITS_A_MEGABYTE)


def solved_apart(instance: Instance, seconds: float) -> tuple[dict[str, Any], float]:
    """The result and the peak megabytes of `shopbound solve`, in a process of its own."""
    with tempfile.TemporaryDirectory() as folder:
        shopbound.write(instance, file := Path(folder, "instance.json"))
        ended = measure([*SHOPBOUND, "solve", file, "--json", f"--time-limit={seconds}"])
    if not ended.output:
        raise SystemExit(f"Solving {instance.name} ended with status {ended.status}, and no result.")
    return json.loads(ended.output), ended.megabytes
